#include "driver/analyses/messages.hpp"

namespace nestflow::driver {

void add_values(Catalog& catalog) {
  AnalysisInfo info{"values", "variables that hold one of a few integers or channels"};
  info.on_request = true;
  add_value_flow<concurrent::ValueSetFlow>(catalog, info,
                                           [](const Program& program, const concurrent::ValueSet& set) {
                                             Data::List members;
                                             for (const Datum& datum : set.values())
                                               members.push_back(datum_data(program, datum));
                                             return Data{std::move(members)};
                                           });
}

}  // namespace nestflow::driver
