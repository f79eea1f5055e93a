// The covers against all short paths. A value is the set of paths that lead to a point, each spelt out, so
// the monoid is free: an operand in the wrong place, or a path too many or too few, changes the answer.
#include <doctest/doctest.h>

#include <set>
#include <string>

#include "nestflow/solver/rosen.hpp"
#include "support/plain_solver.hpp"
#include "support/random_tree.hpp"

namespace nestflow::testing {
namespace {

constexpr std::size_t longest_path = 14;

// A letter for each action and each arm of a test, in the order in which a value meets them.
struct Paths {
  std::set<std::u16string> words;

  static Paths top() { return {}; }
  static Paths of(Action action, std::uint32_t arm = none) {
    return {{{static_cast<char16_t>((action * 8) + arm + 1)}}};
  }
  bool meet(const Paths& other) {
    const std::size_t before = words.size();
    words.insert(other.words.begin(), other.words.end());
    return words.size() != before;
  }
  Paths then(const Paths& rest) const {
    Paths joined;
    for (const auto& first : words) {
      for (const auto& second : rest.words) {
        if (first.size() + second.size() <= longest_path) joined.words.insert(first + second);
      }
    }
    return joined;
  }
  bool operator==(const Paths&) const = default;
};

template <Direction way>
struct Spelling {
  using Value = Paths;
  static constexpr Direction direction = way;

  static Paths boundary() { return {{u""}}; }
  static void transfer(Action action, Paths& x) { x = x.then(Paths::of(action)); }
  static bool assume(Action test, std::uint32_t arm, Paths& x) {
    x = x.then(Paths::of(test, arm));
    return true;
  }
};

template <Direction way>
struct ClosedSpelling : Spelling<way> {
  using Map = Paths;

  static Paths identity() { return {{u""}}; }
  static Paths map(Action action, std::uint32_t arm = none) { return Paths::of(action, arm); }
  static Paths compose(const Paths& g, const Paths& f) { return f.then(g); }
  static void apply(const Paths& f, Paths& x) { x = x.then(f); }
};

// Follows each path by itself.
template <Direction way>
std::vector<Paths> enumerate_paths(const Tree& tree) {
  constexpr bool forward = way == Direction::forward;
  const PlainGraph graph(tree);
  const Spelling<way> spelling;
  const PlainLattice lattice(spelling);
  std::vector<Paths> found(graph.nodes);
  std::vector<std::pair<std::uint32_t, Paths>> work{
      {forward ? 0 : PlainGraph::node(procedure_exit), {{u""}}}};
  while (!work.empty()) {
    const auto [node, path] = std::move(work.back());
    work.pop_back();
    found[node].meet(path);
    for (const PlainGraph::Arc& arc : graph.arcs) {
      if ((forward ? arc.from : arc.to) != node) continue;
      Paths longer = path;
      lattice.along(arc, longer);
      if (!longer.words.empty()) work.emplace_back(forward ? arc.to : arc.from, longer);
    }
  }
  return found;
}

template <class A>
void require_all_paths(const Tree& tree, LoopProduct product) {
  const std::vector<Paths> expected = enumerate_paths<A::direction>(tree);
  CAPTURE(A::direction);
  CAPTURE(ClosedFormAnalysis<A>);
  std::set<Point> seen;
  const auto check = [&](Point point, const Paths* paths) {
    REQUIRE(seen.insert(point).second);
    const bool after_jump = point.side == Side::out && tree.kind(point.statement) == Kind::jump;
    const bool same = after_jump ? paths == nullptr
                                 : (paths == nullptr ? Paths{} : *paths) == expected[PlainGraph::node(point)];
    REQUIRE_MESSAGE(same, "statement ", point.statement, " side ", static_cast<int>(point.side));
  };
  sweep(tree, A{}, check, {.products = {product}});
  std::size_t points = 0;
  for (Statement s = 0; s < tree.size(); ++s) points += tree.has_test_point(s) ? 3U : 2U;
  REQUIRE(seen.size() == points);
}

TEST_CASE("every cover yields exactly the paths, and each point is visited once") {
  for (std::uint32_t seed = 0; seed < 1200; ++seed) {
    CAPTURE(seed);
    const Tree tree = random_procedure(seed, {.statements = 2 + (seed % 7), .gotos = seed % 2 == 0}).tree;
    const auto product = static_cast<LoopProduct>(seed % 3);
    require_all_paths<Spelling<Direction::forward>>(tree, product);
    require_all_paths<Spelling<Direction::backward>>(tree, product);
    require_all_paths<ClosedSpelling<Direction::forward>>(tree, product);
    require_all_paths<ClosedSpelling<Direction::backward>>(tree, product);
  }
}

}  // namespace
}  // namespace nestflow::testing
