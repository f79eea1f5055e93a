#include "driver/analyses/messages.hpp"

namespace nestflow::driver {

void add_ranges(Catalog& catalog) {
  AnalysisInfo info{"ranges", "the least and the greatest value that each variable may hold"};
  info.reads_c = true;
  add_value_flow<concurrent::RangeFlow>(catalog, info, [](const Program&, const Range& range) {
    return Data{Data::List{{range.low()}, {range.high()}}};
  });
}

}  // namespace nestflow::driver
