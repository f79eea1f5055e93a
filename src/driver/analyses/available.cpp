#include "nestflow/analyses/available.hpp"
#include "driver/builtin.hpp"
#include "nestflow/driver/entries.hpp"

namespace nestflow::driver {

void add_available(Catalog& catalog) {
  add_sets(catalog,
           set_analysis<Available>("available", "expressions computed on every path, and unchanged since"),
           "available", "computes")
      .reads_c = true;
}

}  // namespace nestflow::driver
