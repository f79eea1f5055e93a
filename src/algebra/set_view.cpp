#include "nestflow/algebra/detail/set_view.hpp"

#include <string>

#include "nestflow/basics.hpp"

namespace nestflow::detail {

void fail_beyond_size(Fact first, Fact end, Fact size) {
  const bool one = end == first + 1;
  if (!one && first > end) fail("a range of facts ends before it starts");
  fail("the analysis uses fact " + std::to_string(one ? first : end - 1) + ", but its size() is " +
       std::to_string(size));
}

}  // namespace nestflow::detail
