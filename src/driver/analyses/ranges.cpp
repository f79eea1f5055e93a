#include "driver/analyses/messages.hpp"

namespace nestflow::driver {

void add_ranges(Catalog& catalog) {
  add_value_flow<concurrent::RangeFlow>(
      catalog, {"ranges", "the least and the greatest value that each variable may hold"},
      [](const Program&, const Range& range) { return Data{Data::List{{range.low()}, {range.high()}}}; });
}

}  // namespace nestflow::driver
