#include "nestflow/analyses/live.hpp"
#include "driver/builtin.hpp"
#include "nestflow/driver/entries.hpp"

namespace nestflow::driver {

void add_live(Catalog& catalog) {
  const auto make = [](const Procedure& procedure, const Request& request) {
    return Live(procedure.effects, request.variables_live_at_exit(procedure));
  };
  add_sets(catalog, set_analysis<Live>("live", "variables that may be read before they are assigned", make),
           "live", "reads")
      .reads_c = true;
}

}  // namespace nestflow::driver
