#include "nestflow/analyses/dominators.hpp"
#include "driver/builtin.hpp"
#include "nestflow/driver/entries.hpp"

namespace nestflow::driver {

void add_dominators(Catalog& catalog) {
  add_sets(catalog, set_analysis<Dominators>("dominators", "statements begun on every path"), "surely begun",
           "begins")
      .reads_c = true;
}

}  // namespace nestflow::driver
