#include "nestflow/analyses/reaching.hpp"
#include "driver/builtin.hpp"
#include "nestflow/driver/entries.hpp"

namespace nestflow::driver {

void add_reaching(Catalog& catalog) {
  add_sets(catalog, set_analysis<Reaching>("reaching", "definitions that may still be in force"), "in force",
           "defines")
      .reads_c = true;
}

}  // namespace nestflow::driver
