// One procedure while it is rewritten. Each edit keeps the statements, the indexes over them and the facts in
// step, and notes the statements near it at which another rewrite may now apply.
#pragma once

#include <boost/container/static_vector.hpp>
#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "nestflow/analyses/program.hpp"
#include "nestflow/optimize/optimize.hpp"
#include "optimize/facts.hpp"
#include "optimize/node.hpp"
#include "optimize/shapes.hpp"
#include "optimize/text/source.hpp"

namespace nestflow::optimize {

class Body {
 public:
  static constexpr Id root = 0;

  // Remarks are made only if there is a place for them. Recurses as statements nest.
  Body(const Program& program, const Procedure& written, const Source& source, std::vector<Remark>* remarks);
  Body(const Body&) = delete;
  Body& operator=(const Body&) = delete;

  const Program& program() const { return program_; }
  const Procedure& written() const { return written_; }
  const Effects& effects() const { return effects_; }

  // Statements and their actions. References and spans last until the next edit.
  const Node& operator[](Id id) const { return nodes_[id]; }
  Id size() const { return static_cast<Id>(nodes_.size()); }
  // The arm or loop body that a statement is in, or the root; and the choice or loop of that, or none.
  Id arm_of(Id id) const;
  Id owner_of(Id id) const { return nodes_[arm_of(id)].parent; }
  boost::container::static_vector<Site, 3> sites(Id id) const;
  Action action(Site site) const { return nodes_[site.id].actions[site.index()]; }
  const Effect& effect(Site site) const { return effects_[action(site)]; }
  TermSpan terms(Site site) const { return effects_.terms(effect(site)); }
  TermSpan written_terms(Site site) const {
    return effects_.terms(effects_[nodes_[site.id].written[site.index()]]);
  }
  ShapeId shape_at(Site site, std::size_t term) const {
    return shapes_.of(effect(site).first_term + static_cast<Expression>(term));
  }
  const Shape& shape(ShapeId shape) const { return shapes_[shape]; }
  bool exhaustive(Id choice) const { return written_.tree.exhaustive(nodes_[choice].source); }
  bool label_stays(std::uint32_t label) const { return label_uses_[label] != 0; }
  bool is_temporary(Variable variable) const { return variable >= written_.effects.variables(); }
  const std::string& name(Variable variable) const { return names_[variable]; }

  // Indexes.
  const Statements& assignments(Variable variable) const { return variables_[variable].assignments; }
  const Statements& copies(Variable variable) const { return variables_[variable].copies; }
  const Statements& jumps() const { return jumps_; }
  const Statements& goto_targets() const { return goto_targets_; }
  const Statements& gotos_to(Id group) const { return gotos_.at(group); }
  bool has_goto_target(Id id) const { return goto_targets_.any_in(nodes_[id].order, nodes_[id].end); }

  // Facts.
  Facts& facts() { return *facts_; }
  Where at(Id id, Side side = Side::in) const { return {handles_[id], side}; }
  // Where a site's terms are about to be evaluated.
  Where before(Site site) const;

  // Run-time errors (safety.cpp).
  bool may_be_channel(const Term& top) const;
  // Whether the terms make no call and cannot fail.
  bool is_safe(TermSpan terms) const;
  bool is_safe_integer(TermSpan expression) const {
    return !may_be_channel(expression.back()) && is_safe(expression);
  }
  // Works out again which variables may hold a channel, and the purpose of each action.
  void begin_round();

  // Edits (edits.cpp).
  void set_terms(Site site, const Terms& terms);
  Variable new_temporary();
  // Hands the temporaries' names out again in the order of the text, also in the remarks.
  void sort_temporaries();
  // Puts `target := terms` before a statement, or the call `terms` if there is no target.
  Id insert_before(Id anchor, Variable target, const Terms& terms);
  // No goto may aim into it. Sequences that it leaves empty go too.
  void erase(Id id);
  // Replaces a choice or loop by one of its parts. No goto may aim into the others.
  void lift(Id part);
  // Makes a goto aim where another does.
  void aim_like(Id jump, Id model);

  // The statements near the edits since the last call, perhaps several times each, and perhaps erased.
  std::vector<Id> take_disturbed() { return std::exchange(disturbed_, {}); }
  void look_again(Id id) { disturbed_.push_back(id); }
  std::size_t edits() const { return edits_; }

  // `describe` returns what is done and why.
  template <class Describe>
  void remark(Id id, Describe describe) {
    if (remarks_ == nullptr) return;
    auto [what, why] = std::pair<std::string, std::string>(describe());
    remarks_->push_back(
        {written_.statements[nodes_[id].source].start, pass, std::move(what), std::move(why)});
  }
  std::string_view pass;

 private:
  struct VariableIndex {
    explicit VariableIndex(const std::vector<Node>& nodes)
        : assignments(nodes), copies(nodes), readers(nodes) {}
    Statements assignments, copies, readers;
    bool may_be_channel = false;
  };
  class Loader;

  Action add_action(Effect effect, TermSpan terms);
  ShapeId held_shape(const Effect& effect) const;
  void hand_to_tree(Site site);
  void link(Id id, Id parent, Id next);
  void unlink(Id id);
  void number(Id id, Order& order, Order gap);
  void number_all();
  void index(Id id, bool present);
  void index_jump(Id id, bool present);
  Variable add_variable(std::string name);
  void find_channel_variables();
  void note_purposes(Id id);
  std::uint32_t note_levels(Id id, std::uint32_t level);
  void forget(Id id);
  void drop(Id id);
  void prune(Id id);
  void disturb_near(Id id, Variable variable);

  const Program& program_;
  const Procedure& written_;
  const Source& source_;
  std::vector<Remark>* remarks_;
  std::size_t first_remark_ = remarks_ == nullptr ? 0 : remarks_->size();

  std::vector<Node> nodes_;
  Effects effects_;
  Shapes shapes_{nodes_};
  HoldsTable holds_{written_.effects};
  std::vector<Purpose> purposes_{1};  // by action
  std::optional<Facts> facts_;
  std::vector<Handle> handles_;

  std::deque<VariableIndex> variables_;
  std::vector<std::string> names_;
  Statements jumps_{nodes_}, goto_targets_{nodes_};
  std::unordered_map<Id, Statements> gotos_;
  std::vector<std::uint32_t> label_uses_;  // one that no jump ever named counts 1

  std::vector<Id> disturbed_;
  std::vector<Id> unaimed_;  // groups that lost their last jump
  std::size_t edits_ = 0;
  std::uint32_t temporaries_ = 0;
};

}  // namespace nestflow::optimize
