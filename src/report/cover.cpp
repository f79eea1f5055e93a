#include "report/cover.hpp"

#include <algorithm>
#include <map>

#include "nestflow/solver/detail/covers.hpp"
#include "report/escape.hpp"

namespace nestflow::report {
namespace {

namespace covers = detail::cover;

class ExpectedCover {
 public:
  ExpectedCover(const Captions& captions, Statement s)
      : captions_(captions), tree_(captions.procedure.tree), s_(s) {}

  Cover make() && {
    switch (tree_.kind(s_)) {
      case Kind::sequence: sequence(); break;
      case Kind::choice: choice(); break;
      case Kind::while_loop: loop<covers::While>("entering"); break;
      case Kind::for_loop: loop<covers::For>("testing"); break;
      default: loop<covers::Until>("testing");
    }
    cover_.equations.push_back({"leaving", "", leaving_ + escapes_[{s_, Side::out}]});
    for (const auto& [target, terms] : escapes_) {
      if (target.statement == s_) continue;
      cover_.equations.push_back({"exit to " + captions_.target(target), "", terms.substr(meet.size())});
    }
    return std::move(cover_);
  }

 private:
  static constexpr std::string_view meet = " ∧ ";

  // Arcs b, a and q get the part's number, and `earlier` the given text.
  static std::string text(auto expression, const std::string& number = "", const std::string& earlier = "") {
    return covers::formula(expression, [&](char arc) {
      return arc == 'p' ? earlier : arc == 's' || arc == 'e' ? std::string(1, arc) : arc + number;
    });
  }

  // Adds the equation of entering a part, and notes the jumps out of it. Returns the equation's symbol.
  std::string enter(Statement part, std::uint32_t k, std::string formula) {
    const std::string number = std::to_string(k + 1);
    cover_.equations.push_back({"entering part " + number, "p" + number, std::move(formula)});
    if (tree_.layout().nodes[part].has(detail::Node::escapes)) {
      const std::vector<Point> exits = tree_.exits(part);
      for (std::size_t j = 1; j < exits.size(); ++j) {
        escapes_[exits[j]].append(meet) +=
            summary_name(captions_, s_, k, "", captions_.target(exits[j])) + "∘p" + number;
      }
    }
    return "p" + number;
  }

  void sequence() {
    leaving_ = "s";
    std::uint32_t k = 0;
    for (Statement part = s_ + 1; part < tree_.end(s_); part = tree_.end(part), ++k) {
      const std::string before = enter(part, k, text(covers::Sequence::entering_part, "", leaving_));
      leaving_ = text(covers::Sequence::with_part, std::to_string(k + 1), before);
    }
  }

  void choice() {
    std::uint32_t k = 0;
    for (Statement part = s_ + 1; part < tree_.end(s_); part = tree_.end(part), ++k) {
      enter(part, k, text(covers::Choice::entering_part, std::to_string(k + 1)));
      leaving_ += text(covers::Choice::with_part, std::to_string(k + 1));
    }
    if (!tree_.exhaustive(s_)) leaving_ += text(covers::Choice::with_no_part);
    leaving_.erase(0, meet.size());
  }

  template <class Operator>
  void loop(const char* tested) {
    cover_.equations.push_back({tested, "", text(Operator::testing)});
    enter(s_ + 1, 0, text(Operator::entering_body));
    leaving_ = text(Operator::leaving);
    if (tree_.kind(s_) == Kind::while_loop && escapes_.contains({s_, Side::out}))
      leaving_ = "(" + leaving_ + ")";
  }

  const Captions& captions_;
  const Tree& tree_;
  Statement s_;
  Cover cover_;
  std::string leaving_;
  std::map<Point, std::string> escapes_;
};

std::string_view own_arcs_legend(Kind kind) {
  switch (kind) {
    case Kind::simple:
    case Kind::jump: return "f is what the statement does.";
    case Kind::sequence: return "s begins the statement.";
    case Kind::choice: return "bK tests and takes arm K, aK leaves that arm, and e takes no arm.";
    case Kind::while_loop: return "b tests and goes on, a returns to the test, and e tests and ends.";
    case Kind::for_loop: return "s starts the loop, b tests and goes on, a steps, and e tests and ends.";
    case Kind::until_loop:
      return "s starts the loop, a goes to the test, b tests and goes on, and e tests and ends.";
    case Kind::endless_loop: return "b starts a round, and a ends it.";
    default: return "s begins the statement, and bK is the operator's arc K.";
  }
}

}  // namespace

Cover flow_cover(const Captions& captions, Statement s) {
  const Tree& tree = captions.procedure.tree;
  const Kind kind = tree.kind(s);
  if (kind == Kind::simple) return {.equations = {{"leaving", "", "f"}}};
  if (!tree.jump_bearing(s) && kind != Kind::jump && kind != Kind::endless_loop && kind != Kind::custom) {
    return ExpectedCover(captions, s).make();
  }
  // These operators are known by their graphs alone.
  Cover cover = derived_cover(induced_graph(captions, s));
  cover.expected =
      !tree.jump_bearing(s) && (kind != Kind::custom || tree.custom_operator(s)->has_expected_cover());
  return cover;
}

void write_cover(Output& out, const Captions& captions, Statement s) {
  const Tree& tree = captions.procedure.tree;
  const Cover cover = flow_cover(captions, s);
  styled(out, Style::bold, captions.statement(s));
  out << (cover.expected         ? "\nThe expected cover:\n\n"
          : tree.jump_bearing(s) ? "\nIt is jump-bearing. The cover, derived by elimination:\n\n"
                                 : "\nThe cover, derived by elimination:\n\n");
  std::size_t point_width = 0;
  std::size_t symbol_width = 0;
  for (const Cover::Equation& equation : cover.equations) {
    point_width = std::max(point_width, display_width(equation.point));
    symbol_width = std::max(symbol_width, equation.symbol.size());
  }
  for (const auto& [point, symbol, formula] : cover.equations) {
    (out << "  " << point).repeat(' ', point_width - display_width(point) + 2 + symbol_width - symbol.size());
    out << symbol << " = " << formula << '\n';
  }
  out << '\n' << own_arcs_legend(tree.kind(s)) << '\n';
  if (cover.recursive) out << "Symbols that depend on one another stand for the greatest solution.\n";
  if (tree.end(s) == s + 1) return;
  out << "q is a part's summary, or ⊤ if no path leads through; q[A→B] is that from its entry A to its exit "
         "B.\n\n";
  std::uint32_t k = 0;
  for (Statement part = s + 1; part < tree.end(s); part = tree.end(part)) {
    out << "  " << summary_name(captions, s, k++) << "  " << captions.statement(part) << '\n';
  }
}

}  // namespace nestflow::report
