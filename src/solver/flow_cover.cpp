#include "nestflow/solver/flow_cover.hpp"

#include <algorithm>
#include <map>

#include "nestflow/solver/detail/covers.hpp"

namespace nestflow {
namespace {

namespace covers = detail::cover;

class ExpectedCover {
 public:
  ExpectedCover(const NamedTree& named, Statement s) : named_(named), tree_(named.tree), s_(s) {}

  FlowCover make() && {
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
      cover_.equations.push_back({"exit to " + named_.target(target), "", terms.substr(meet.size())});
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
            summary_name(tree_, s_, k, "", named_.target(exits[j])) + "∘p" + number;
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

  const NamedTree& named_;
  const Tree& tree_;
  Statement s_;
  FlowCover cover_;
  std::string leaving_;
  std::map<Point, std::string> escapes_;
};

}  // namespace

std::string NamedTree::target(Point point) const {
  if (point.statement == none) return "outside";
  if (point == procedure_exit) return "return";
  return (point.side == Side::out ? "end of " : "") + name(point.statement);
}

FlowCover flow_cover(const NamedTree& named, Statement s) {
  const Tree& tree = named.tree;
  const Kind kind = tree.kind(s);
  if (kind == Kind::simple) return {.equations = {{"leaving", "", "f"}}};
  if (!tree.jump_bearing(s) && kind != Kind::jump && kind != Kind::endless_loop && kind != Kind::custom) {
    return ExpectedCover(named, s).make();
  }
  // These operators are known by their graphs alone.
  FlowCover cover = derived_cover(named_induced_graph(named, s));
  cover.expected =
      !tree.jump_bearing(s) && (kind != Kind::custom || tree.custom_operator(s)->has_expected_cover());
  return cover;
}

}  // namespace nestflow
