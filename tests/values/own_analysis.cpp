// Analyses as a user writes them.
#include <doctest/doctest.h>

#include <fstream>
#include <sstream>

#include "nestflow/algebra/laws.hpp"
#include "nestflow/nest/reader.hpp"
#include "nestflow/solver/rosen.hpp"
#include "parity.hpp"
#include "solving.hpp"

namespace nestflow::testing {
namespace {

// The most assignments on any path: it descends for ever in a loop that assigns.
struct MostAssignments {
  struct Value {
    std::int64_t count = -1;
    static Value top() { return {}; }
    bool meet(const Value& other) { return other.count > std::exchange(count, std::max(count, other.count)); }
    bool operator==(const Value&) const = default;
  };
  static constexpr Direction direction = Direction::forward;
  const Effects& effects;

  static Value boundary() { return {0}; }
  void transfer(Action action, Value& x) const { x.count += effects[action].target != none ? 1 : 0; }
};

TEST_CASE("the example analysis finds parities and obeys the laws") {
  const Program program =
      nest::read("a := 1; b := 0; c := 0; while p do begin a := a + 2; b := a - 1; c := c + a end", "test");
  const Procedure& main = program.procedures.back();
  const Parity parity{main.effects};
  const auto solution = solve(main.tree, parity);
  CHECK((*solution.exit())[0] == Parity::Odd(true));
  CHECK((*solution.exit())[1] == Parity::Odd(false));
  CHECK((*solution.exit())[2] == Parity::Odd::bottom());
  CHECK(check_laws(parity, {{1}, {6}, {7}, {8}}, {*solution.in(4), *solution.out(3), *solution.out(1)})
            .lawful());
}

TEST_CASE("the manual quotes the example as it is") {
  const auto text = [](const std::string& path) {
    std::ostringstream all;
    all << std::ifstream(NESTFLOW_ROOT "/" + path).rdbuf();
    return "```cpp\n" + all.str() + "```";
  };
  CHECK(text("docs/analyses.md").find(text("examples/parity.hpp")) != std::string::npos);
}

TEST_CASE("an analysis that does not converge names the loop") {
  for (const char* text : {"while p do skip; while q do guilty: while r do x := 1",
                           "skip; guilty: x := 1; if p then goto guilty"}) {
    const Program program = nest::read(text, "test");
    const Procedure& main = program.procedures.back();
    for (const LoopProduct product : all_products) {
      Statement named = none;
      try {
        solve(main.tree, MostAssignments{main.effects}, {.products = {product}});
      } catch (const NoConvergence& error) {
        named = error.loop();
      }
      CHECK(named == labelled(main, "guilty"));
    }
  }
}

}  // namespace
}  // namespace nestflow::testing
