#include "nestflow/analyses/busy.hpp"
#include "driver/builtin.hpp"
#include "nestflow/driver/entries.hpp"

namespace nestflow::driver {

void add_busy(Catalog& catalog) {
  add_sets(catalog, set_analysis<Busy>("busy", "expressions that every path computes before they change"),
           "very busy", "computes")
      .reads_c = true;
}

}  // namespace nestflow::driver
