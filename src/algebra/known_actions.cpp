#include "nestflow/algebra/detail/known_actions.hpp"

#include <string>

namespace nestflow::detail {

void fail_for_unknown_action(Action action, std::size_t known) {
  fail("the procedure has action " + std::to_string(action) + ", but the analysis knows only the first " +
       std::to_string(known) + ": add it, call Effects::seal, and then make the analysis");
}

}  // namespace nestflow::detail
