// Lists the writes to locals that nothing reads, each with the offset at which its instruction ends.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <utility>
#include <vector>

#include "liveness.hpp"
#include "read_module.hpp"

int main(int count, char** arguments) {
  nestflow::set_error_handler([](const nestflow::Error& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    std::exit(2);
  });
  if (count != 2) {
    std::fputs("usage: dead_writes MODULE.wasm\n", stderr);
    return 2;
  }
  wabt::Module module;
  if (!wasm::read_module(arguments[1], module)) return 2;

  for (std::size_t k = module.num_func_imports; k < module.funcs.size(); ++k) {
    std::vector<std::pair<std::size_t, wabt::Index>> dead;
    wasm::find_dead_writes(*module.funcs[k], [&](const wabt::Expr& write, wabt::Index local) {
      dead.emplace_back(write.loc.offset, local);
    });
    std::ranges::sort(dead);
    for (const auto& [offset, local] : dead) {
      std::printf("%06zx: function %zu writes local %u, and nothing reads it\n", offset, k, local);
    }
  }
}
