#include "nestflow/analyses/copies.hpp"
#include "driver/builtin.hpp"
#include "nestflow/driver/entries.hpp"

namespace nestflow::driver {

void add_copies(Catalog& catalog) {
  add_sets(catalog, set_analysis<Copies>("copies", "copies made on every path, and unchanged since"),
           "in force", "makes the copy")
      .reads_c = true;
}

}  // namespace nestflow::driver
