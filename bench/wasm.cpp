// examples/wasm against a tuned worklist: from wabt's expression trees to the number of dead writes.
#include "harness.hpp"

#ifdef NESTFLOW_OLM
#include <stdexcept>

#include "wasm/liveness.hpp"
#include "wasm/read_module.hpp"
#include "wasm_worklist.hpp"

namespace nestflow::bench::webassembly {
namespace {

void run(benchmark::State& state) {
  wabt::Module module;
  if (!wasm::read_module(NESTFLOW_OLM, module)) throw std::runtime_error("cannot read olm.wasm");
  WasmWorklist worklist;
  std::size_t ours = 0;
  std::size_t theirs = 0;
  const auto in_place = [&] {
    for (const wabt::Func* function : module.funcs) {
      wasm::find_dead_writes(*function, [&](const wabt::Expr&, wabt::Index) { ++ours; });
    }
  };
  const auto on_graph = [&] {
    for (const wabt::Func* function : module.funcs) theirs += worklist.count_dead_writes(*function);
  };
  race(state, 101,
       {{"rosen", [&] { return seconds_of(in_place); }}, {"worklist", [&] { return seconds_of(on_graph); }}});
  if (ours != theirs) throw std::runtime_error("the two solvers find different dead writes");
}

const bool registered = (add_case("wasm/olm", run), true);

}  // namespace
}  // namespace nestflow::bench::webassembly
#else
const bool wasm_skipped =
    (nestflow::bench::add_case(
         "wasm/olm",
         [](benchmark::State& state) { state.SkipWithError("skipped: it needs wabt and libjs-olm"); }),
     true);
#endif
