#include <algorithm>

#include "optimize/body.hpp"

namespace nestflow::optimize {

void Body::set_terms(Site site, const Terms& terms) {
  ++edits_;
  const Action action = add_action(effect(site), terms);
  index(site.id, false);
  nodes_[site.id].actions[site.index()] = action;
  index(site.id, true);
  hand_to_tree(site);
  disturbed_.push_back(site.id);
}

Id Body::insert_before(Id anchor, Variable target, const Terms& terms) {
  ++edits_;
  // A label that only leaves name stays with its statement.
  for (Id group = nodes_[anchor].parent;
       nodes_[group].labelled && nodes_[group].first == anchor && !goto_targets_.contains(group);
       group = nodes_[group].parent) {
    anchor = group;
  }
  const Action action = add_action({.value = 0, .target = target}, terms);
  const auto lower = [&] {
    const Node& next = nodes_[anchor];
    return next.previous == none ? nodes_[next.parent].order : nodes_[next.previous].end;
  };
  if (nodes_[anchor].order - lower() < 4) number_all();
  // Most new statements come last before their anchor, so each takes little of the room there.
  const Order step = std::min((nodes_[anchor].order - lower()) / 3, Order{1} << 20);
  const Id id = size();
  nodes_.push_back({.form = target == none ? Form::call : Form::assign,
                    .made_up = true,
                    .before_labels = nodes_[anchor].before_labels,
                    .order = lower() + step,
                    .end = lower() + step + 1,
                    .level = nodes_[anchor].level,
                    .actions = {action, none, none},
                    .source = nodes_[anchor].source});
  link(id, nodes_[anchor].parent, anchor);
  handles_.push_back(facts_->tree.insert(Place::before(handles_[anchor]), action));
  index(id, true);
  disturbed_.push_back(id);
  return id;
}

void Body::forget(Id id) {
  for (Id part = nodes_[id].first; part != none; part = nodes_[part].next) forget(part);
  index(id, false);
  nodes_[id].alive = false;
}

// Removes a sequence that has become empty, unless it is an arm, a body or a goto's target.
void Body::prune(Id id) {
  while (id != root && nodes_[id].alive && nodes_[id].first == none) {
    const Id parent = nodes_[id].parent;
    disturbed_.push_back(parent);
    const bool whole_body = id == 1 &&
                            source_.at(written_.position) < source_.at(written_.statements[1].start) &&
                            nodes_[id].form == Form::block;
    if (!nodes_[parent].is_sequence() || goto_targets_.contains(id) || whole_body) return;
    if (nodes_[id].previous != none) disturbed_.push_back(nodes_[id].previous);
    facts_->tree.remove(handles_[id]);
    unlink(id);
    nodes_[id].alive = false;
    id = parent;
  }
}

void Body::erase(Id id) {
  facts_->tree.remove(handles_[id]);
  drop(id);
}

// Takes out a statement that the tree has lost already.
void Body::drop(Id id) {
  ++edits_;
  // A jump that comes last in the statement before may have become needless.
  for (Id before = nodes_[id].previous, k = 0; before != none && k < 8; before = nodes_[before].last, ++k) {
    disturbed_.push_back(before);
  }
  forget(id);
  unlink(id);
  prune(nodes_[id].parent);
  for (const Id group : std::exchange(unaimed_, {})) prune(group);
}

void Body::lift(Id part) {
  const Id whole = nodes_[part].parent;
  facts_->tree.replace(handles_[whole], handles_[part]);
  if (nodes_[part].first != none) disturbed_.push_back(nodes_[part].first);
  unlink(part);
  link(part, nodes_[whole].parent, whole);
  nodes_[part].form = Form::group;
  nodes_[part].lifted_from = nodes_[whole].source;
  drop(whole);
  prune(part);
}

void Body::aim_like(Id jump, Id model) {
  ++edits_;
  const Id target = nodes_[model].target;
  const std::uint32_t label = nodes_[model].label;
  index_jump(jump, false);
  nodes_[jump].made_up = true;
  nodes_[jump].target = target;
  nodes_[jump].label = label;
  index_jump(jump, true);
  facts_->tree.retarget(handles_[jump], {handles_[target]});
  disturbed_.push_back(jump);
  for (const Id group : std::exchange(unaimed_, {})) prune(group);
}

}  // namespace nestflow::optimize
