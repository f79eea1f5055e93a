// Hoists an expression out of a choice before which it is very busy: every arm evaluates it before any of
// its variables changes.
#include <algorithm>
#include <map>

#include "optimize/rewrites/motion.hpp"

namespace nestflow::optimize {
namespace {

class BusyHoister {
 public:
  explicit BusyHoister(Editor& editor)
      : editor_(editor),
        outline_(editor.outline()),
        tree_(outline_.tree()),
        evaluations_(evaluations_of(editor)) {
    for (const Evaluation& evaluation : evaluations_) {
      const bool in_arm =
          outline_.owner(evaluation.statement) != none && is_fork(outline_.owner(evaluation.statement));
      if (in_arm && editor.expressions().is_safe(evaluation.expression))
        add({evaluation.statement, evaluation.statement, evaluation.expression});
    }
    for (Statement s = 0; s < tree_.size(); ++s) has_gotos_ |= outline_.is_goto_target(s);
  }

  void run() {
    const std::size_t evaluated = nodes_.size();
    // From the inside out, so a chain of `else if` is climbed in one go.
    for (Statement s = tree_.size(); s-- > 0;) {
      if (is_fork(s)) join_arms(s);
    }
    Temporaries temporaries(editor_);
    for (std::size_t k = nodes_.size(); k-- > 0;) {
      Node& node = nodes_[k];
      if (node.joined_in != none) node.temporary = nodes_[node.joined_in].temporary;
      if (node.temporary == none && k >= evaluated && !temporaries.is_taken(node.expression) && pays(node)) {
        node.temporary = temporaries.save(node.first, node.expression, node.statement,
                                          " is hoisted out of the arms into ", "it is very busy before them");
        temporaries.use({node.first}, node.expression, node.temporary);
      }
      if (node.temporary != none && k < evaluated)
        temporaries.use({node.first}, node.expression, node.temporary);
    }
    temporaries.replace_uses();
  }

 private:
  // A statement that evaluates an expression, or a choice all of whose arms do.
  struct Node {
    Statement statement;
    // Its first evaluation.
    Statement first;
    Expression expression;
    std::uint32_t joined_in = none;
    Variable temporary = none;
  };
  using Key = std::pair<std::uint32_t, ValueNumber>;  // a region, and what is evaluated in it

  bool is_fork(Statement s) const {
    return tree_.kind(s) == Kind::choice && tree_.exhaustive(s) && tree_.end(s + 1) < tree_.end(s);
  }
  Key key_of(const Node& node) const {
    return {outline_.region({node.statement}), editor_.expressions().numbers()[node.expression]};
  }

  void add(const Node& node) {
    const auto number = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back(node);
    std::uint32_t& earliest = earliest_.try_emplace(key_of(node), number).first->second;
    if (node.statement < nodes_[earliest].statement) earliest = number;
  }

  void join_arms(Statement choice) {
    const std::uint32_t region = Outline::region_of_arm(choice + 1);
    // An operand's number is below its operator's, so `run` comes to the larger expression first.
    for (auto at = earliest_.lower_bound({region, 0}); at != earliest_.end() && at->first.first == region;
         ++at) {
      const Node model = nodes_[at->second];
      std::vector<std::uint32_t> arms;
      Statement arm = choice + 1;
      for (; arm < tree_.end(choice); arm = tree_.end(arm)) {
        const auto found = earliest_.find({Outline::region_of_arm(arm), at->first.second});
        if (found == earliest_.end() ||
            outline_.changes(model.expression, arm, nodes_[found->second].statement))
          break;
        arms.push_back(found->second);
      }
      if (arm < tree_.end(choice)) continue;
      for (const std::uint32_t node : arms)
        nodes_[node].joined_in = static_cast<std::uint32_t>(nodes_.size());
      add({choice, model.first, model.expression});
    }
  }

  // Hoisting adds an assignment to each run of the choice. So the value must serve elsewhere too, or be about
  // to leave a loop, or the choice must run only once.
  bool pays(const Node& node) const {
    const auto [region, number] = key_of(node);
    const Statement choice = node.statement, loop = outline_.loop(choice);
    const auto later = std::ranges::lower_bound(evaluations_, Evaluation{region, number, choice, 0});
    if (later != evaluations_.end() && later->region == region && later->number == number &&
        !outline_.changes(node.expression, choice, later->statement)) {
      return true;
    }
    if (loop == none) return editor_.draft.procedure.process && !has_gotos_;
    return outline_.runs_every_round(choice) && !outline_.changes(node.expression, loop, tree_.end(loop)) &&
           pays_before(editor_, loop, node.expression);
  }

  Editor& editor_;
  const Outline& outline_;
  const Tree& tree_;
  std::vector<Evaluation> evaluations_;
  std::vector<Node> nodes_;
  std::map<Key, std::uint32_t> earliest_;
  bool has_gotos_ = false;
};

}  // namespace

void hoist_busy_expressions(Editor& editor) { BusyHoister(editor).run(); }

}  // namespace nestflow::optimize
