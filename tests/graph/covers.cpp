// Reads the printed covers back, as sets of short paths, and holds them against the induced graph's paths.
#include <doctest/doctest.h>

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>

#include "nestflow/solver/flow_cover.hpp"
#include "support/random_tree.hpp"

namespace nestflow::testing {
namespace {

// A path is a string with one letter for each named arc, and one for an entry other than `entering`.
using Words = std::set<std::u16string>;

class CoverReader {
 public:
  CoverReader(const NamedGraph& graph, std::size_t longest) : graph_(graph), longest_(longest) {
    for (const NamedGraph::Arc& arc : graph.arcs) {
      if (!arc.name.empty()) meanings_.emplace(arc.name, letter());
    }
    meanings_[""] = meanings_["1"] = {u""};
    meanings_["⊤"] = {};
    paths_.resize(graph.nodes.size());
    paths_[0] = {u""};
    for (std::size_t node = 1, k = 1; node < graph.nodes.size(); ++node) {
      if (graph.nodes[node].entry) paths_[node] = meanings_["x" + std::to_string(k++)] = letter();
    }
    for (bool grew = true; std::exchange(grew, false);) {
      for (const auto& [from, to, name] : graph.arcs)
        grew |= unite(paths_[to], join(paths_[from], meanings_[name]));
    }
  }

  void require_paths(const FlowCover& cover) {
    for (const FlowCover::Equation& equation : cover.equations) meanings_[equation.symbol];
    for (bool grew = true; std::exchange(grew, false);) {
      for (const auto& [point, symbol, formula] : cover.equations) {
        if (!symbol.empty() && symbol[0] != 'x') grew |= unite(meanings_[symbol], read(formula));
      }
    }
    std::map<std::string, Words> covered;
    for (const auto& [point, symbol, formula] : cover.equations) {
      if (!point.empty()) covered[point] = read(formula);
    }
    for (std::size_t node = 0; node < graph_.nodes.size(); ++node) {
      const NamedGraph::Node& point = graph_.nodes[node];
      CAPTURE(point.name);
      REQUIRE((covered.contains(point.name) || (cover.expected && !point.exit)));
      if (covered.contains(point.name)) REQUIRE((covered[point.name] == paths_[node]));
    }
  }

 private:
  Words letter() { return {std::u16string(1, ++letters_)}; }

  static bool unite(Words& words, const Words& more) {
    const std::size_t before = words.size();
    words.insert(more.begin(), more.end());
    return words.size() != before;
  }

  Words join(const Words& first, const Words& second) const {
    Words joined;
    for (const auto& x : first) {
      for (const auto& y : second) {
        if (x.size() + y.size() <= longest_) joined.insert(x + y);
      }
    }
    return joined;
  }

  bool take(std::string_view sign) {
    const bool found = rest_.starts_with(sign);
    if (found) rest_.remove_prefix(sign.size());
    return found;
  }

  Words read(std::string_view formula) {
    rest_ = formula;
    Words words = meet();
    REQUIRE(rest_.empty());
    return words;
  }

  Words meet() {
    Words words = product();
    while (take(" ∧ ")) unite(words, product());
    return words;
  }

  Words product() {
    Words words = composition();
    if (!take(" @ ")) return words;
    const Words round = composition();
    while (unite(words, join(round, words))) {
    }
    return words;
  }

  Words composition() {
    Words words = operand();
    while (take("∘")) words = join(operand(), words);
    return words;
  }

  Words operand() {
    if (take("(")) {
      Words words = meet();
      REQUIRE(take(")"));
      return words;
    }
    std::size_t end = std::min({rest_.find_first_of(" )["), rest_.find("∘"), rest_.size()});
    if (rest_.substr(end).starts_with('[')) end = rest_.find(']') + 1;
    const std::string name(rest_.substr(0, end));
    rest_.remove_prefix(end);
    // A summary whose path bit is 0 has no arc.
    return name.starts_with('q') ? meanings_[name] : meanings_.at(name);
  }

  const NamedGraph& graph_;
  std::size_t longest_;
  std::map<std::string, Words> meanings_;
  std::vector<Words> paths_;
  std::string_view rest_;
  char16_t letters_ = 0;
};

TEST_CASE("a printed cover stands for exactly the paths of the induced graph") {
  unsigned derived = 0;
  for (std::uint32_t seed = 0; seed < 150; ++seed) {
    const Tree tree = random_procedure(seed, {.gotos = seed % 3 != 0, .doors = seed % 4 == 0}).tree;
    const NamedTree named{tree, [](Statement s) { return "#" + std::to_string(s); }};
    for (Statement s = 0; s < tree.size(); ++s) {
      CAPTURE(seed);
      CAPTURE(s);
      const FlowCover cover = flow_cover(named, s);
      CoverReader(named_induced_graph(named, s), 9).require_paths(cover);
      derived += !cover.expected;
    }
  }
  CHECK(derived > 100);
}

TEST_CASE("a graph too dense to eliminate gets equations that name one another") {
  constexpr std::uint32_t size = 24;
  NamedGraph graph;
  for (std::uint32_t from = 0; from < size; ++from) {
    graph.nodes.push_back({.name = std::to_string(from), .entry = from == 0});
    for (std::uint32_t to = 0; to < size; ++to)
      graph.arcs.push_back({from, to, "b" + std::to_string(graph.arcs.size())});
  }
  const FlowCover cover = derived_cover(graph);
  CHECK(cover.recursive);
  CoverReader(graph, 2).require_paths(cover);
}

}  // namespace
}  // namespace nestflow::testing
