// Runs the solver's elimination over a monoid of formulas.
#include <algorithm>
#include <utility>

#include "nestflow/solver/detail/elimination.hpp"
#include "nestflow/solver/flow_cover.hpp"

namespace nestflow {
namespace {

struct Formulas {
  struct Formula {
    enum Op : std::uint8_t { one, arc, then, meet, star } op = one;
    std::uint32_t first = 0, second = 0;
  };
  // A map applied to the value of an equation.
  struct Applied {
    std::uint32_t term, equation;
  };

  std::vector<Formula> terms{1};
  std::vector<std::vector<Applied>> equations;

  std::uint32_t add(Formula term) {
    terms.push_back(term);
    return static_cast<std::uint32_t>(terms.size() - 1);
  }
  std::uint32_t add_equation(std::vector<Applied> right) {
    equations.push_back(std::move(right));
    return static_cast<std::uint32_t>(equations.size() - 1);
  }
};

// A value is the equation that defines it. Meeting adds to that equation and leaves the value what it was,
// so a dense core comes to rest at once, as equations that name one another.
struct FormulaDomain {
  using Map = std::uint32_t;
  using Value = std::uint32_t;
  using Formula = Formulas::Formula;
  static constexpr bool forward = true;
  static constexpr bool idempotent = false;

  Formulas& made;

  static Map identity() { return 0; }
  void append(Map& f, Map g) const { f = f == 0 ? g : g == 0 ? f : made.add({Formula::then, f, g}); }
  bool meet_maps(Map& f, Map g) const {
    if (f != g) f = made.add({Formula::meet, f, g});
    return true;
  }
  bool star(Map& f) const {
    if (f != 0) f = made.add({Formula::star, f});
    return true;
  }
  void apply(Map f, Value& x) const { x = made.add_equation({{f, x}}); }
  bool meet(Value& x, Value y) const {
    made.equations[x].push_back(made.equations[y].front());
    return false;
  }
};

// Writes terms from the leaves up. One that is used twice, or is long, gets a name.
class FormulaWriter {
  using Formula = Formulas::Formula;

 public:
  FormulaWriter(const NamedGraph& graph, const Formulas& made)
      : graph_(graph),
        terms_(made.terms),
        texts_(terms_.size()),
        uses_(terms_.size()),
        names_(terms_.size()) {}

  void use(std::uint32_t term) { ++uses_[term]; }
  // Other formulas will use this symbol for the term. False if it has one.
  bool name(std::uint32_t term, const std::string& symbol) {
    if (terms_[term].op <= Formula::arc || !names_[term].empty()) return false;
    names_[term] = symbol;
    return true;
  }

  // Returns the equations of the names that it made up.
  std::vector<FlowCover::Equation> write() {
    constexpr std::size_t longest = 90;
    for (std::size_t k = terms_.size(); k-- > 0;) {
      if (uses_[k] == 0 || terms_[k].op <= Formula::arc) continue;
      use(terms_[k].first);
      if (terms_[k].op != Formula::star) use(terms_[k].second);
    }
    std::vector<FlowCover::Equation> shared;
    for (std::uint32_t k = 0; k < terms_.size(); ++k) {
      if (uses_[k] == 0) continue;
      texts_[k] = spell(terms_[k]);
      if ((uses_[k] > 1 || texts_[k].size() > longest) && name(k, "t" + std::to_string(shared.size() + 1))) {
        shared.push_back({"", names_[k], texts_[k]});
      }
    }
    return shared;
  }

  const std::string& definition(std::uint32_t term) const { return texts_[term]; }
  // As an operand of `outer`.
  std::string operand(std::uint32_t term, Formula::Op outer) const {
    if (!names_[term].empty()) return names_[term];
    const Formula::Op op = terms_[term].op;
    const bool bare = op <= Formula::arc || (outer != Formula::star && op != Formula::star && op <= outer);
    return bare ? texts_[term] : "(" + texts_[term] + ")";
  }

 private:
  std::string spell(const Formula& term) const {
    switch (term.op) {
      case Formula::one: return "1";
      case Formula::arc: return graph_.arcs[term.first].name;
      case Formula::then: return operand(term.second, term.op) + "∘" + operand(term.first, term.op);
      case Formula::meet: return operand(term.first, term.op) + " ∧ " + operand(term.second, term.op);
      default: return "1 @ " + operand(term.first, term.op);
    }
  }

  const NamedGraph& graph_;
  const std::vector<Formula>& terms_;
  std::vector<std::string> texts_;
  std::vector<std::uint32_t> uses_;
  std::vector<std::string> names_;
};

// Each node's equation, if it is reached. `symbols` gets a name for each entry's, with none for `entering`.
std::vector<detail::MaybeReachable<std::uint32_t>> eliminate_symbolically(const NamedGraph& graph,
                                                                          Formulas& made,
                                                                          std::vector<std::string>& symbols) {
  const FormulaDomain domain{made};
  const std::vector<Statement> owners(graph.nodes.size());
  detail::Elimination<FormulaDomain> elimination(domain, owners);
  for (std::uint32_t k = 0; k < graph.arcs.size(); ++k) {
    const NamedGraph::Arc& arc = graph.arcs[k];
    elimination.add_arc(arc.from, arc.to, arc.name.empty() ? 0 : made.add({Formulas::Formula::arc, k}));
  }
  std::vector<detail::MaybeReachable<std::uint32_t>> values;
  for (std::uint32_t node = 0; node < graph.nodes.size(); ++node) {
    if (!graph.nodes[node].entry) continue;
    const std::uint32_t door = elimination.add_terminal();
    elimination.add_arc(door, node, 0);
    values.resize(elimination.size());
    values[door] = made.add_equation({});
    symbols.push_back(node == 0 ? "" : "x" + std::to_string(symbols.size()));
  }
  elimination.eliminate();
  elimination.substitute(values);
  return values;
}

}  // namespace

FlowCover derived_cover(const NamedGraph& graph) {
  using Formula = Formulas::Formula;
  Formulas made;
  std::vector<std::string> symbols;
  const auto values = eliminate_symbolically(graph, made, symbols);
  FlowCover cover{.expected = false, .equations = {}};

  // In execution order, `leaving` after the parts.
  std::vector<std::uint32_t> nodes{0};
  for (std::uint32_t node = 2; node < graph.nodes.size(); ++node) nodes.push_back(node);
  nodes.insert(std::ranges::find_if(nodes, [&](std::uint32_t node) { return graph.nodes[node].exit; }), 1);
  for (std::uint32_t node = 1, k = 1; node < graph.nodes.size(); ++node) {
    if (!graph.nodes[node].entry) continue;
    cover.equations.push_back(
        {"", symbols[k++], "what a jump from outside brings to '" + graph.nodes[node].name + "'"});
  }

  symbols.resize(made.equations.size());
  FormulaWriter writer(graph, made);
  std::vector<bool> names_term(graph.nodes.size());
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    if (!values[nodes[k]]) continue;
    const std::uint32_t equation = *values[nodes[k]];
    const auto& right = made.equations[equation];
    symbols[equation] = "p" + std::to_string(k);
    for (const Formulas::Applied applied : right) {
      writer.use(applied.term);
      cover.recursive |= applied.equation >= equation;
    }
    names_term[nodes[k]] =
        right.size() == 1 && right[0].equation == 0 && writer.name(right[0].term, symbols[equation]);
  }
  const std::vector<FlowCover::Equation> shared = writer.write();

  for (const std::uint32_t node : nodes) {
    if (!values[node]) {
      cover.equations.push_back({graph.nodes[node].name, "", "⊤"});
      continue;
    }
    std::string formula;
    for (const auto [term, equation] : made.equations[*values[node]]) {
      const std::string& from = symbols[equation];
      if (!formula.empty()) formula += " ∧ ";
      formula += names_term[node] ? writer.definition(term)
                 : from.empty()   ? writer.operand(term, Formula::meet)
                 : term == 0      ? from
                                  : writer.operand(term, Formula::then) + "∘" + from;
    }
    cover.equations.push_back({graph.nodes[node].name, symbols[*values[node]], std::move(formula)});
  }
  cover.equations.insert(cover.equations.end(), shared.begin(), shared.end());
  return cover;
}

}  // namespace nestflow
