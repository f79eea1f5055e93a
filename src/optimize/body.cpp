// Loads a procedure, and keeps the indexes over its statements.
#include "optimize/body.hpp"

#include <algorithm>

#include "nestflow/tree/builder.hpp"

namespace nestflow::optimize {

class Body::Loader {
 public:
  explicit Loader(Body& body)
      : body_(body),
        written_(body.written_),
        groups_(written_.tree.size(), none),
        spans_(written_.tree.size()) {}

  Tree load() {
    for (std::uint32_t k = 0; k < written_.labels.size(); ++k) {
      numbers_.emplace(written_.labels[k], k);
      builder_.label();
    }
    body_.nodes_.emplace_back();
    groups_[0] = root;
    for (Statement s = 0; s < written_.tree.size(); ++s) {
      if (written_.statements[s].kind == "goto") note_span(s, written_.tree.target(s).statement);
    }
    parts(0, root);
    for (Node& node : body_.nodes_) {
      if (node.is_jump()) node.target = groups_[written_.tree.target(node.source).statement];
    }
    return builder_.finish();
  }

  // Both are in preorder, but the tree has the spans too.
  Statement in_tree(Id id) const { return id + spans_before_[id]; }

 private:
  // The tree gets a sequence round the parts that a short goto spans. An edit costs the induced graph of the
  // statement that holds a goto and its label, which would otherwise be the whole list that they stand in.
  void note_span(Statement jump, Statement target) {
    constexpr Statement longest = 64;
    const Tree& tree = written_.tree;
    Statement first = std::min(jump, target), last = std::max(jump, target);
    if (last == first || last - first > longest) return;
    while (tree.parent(last) > first) last = tree.parent(last);
    const Statement list = tree.parent(last);
    if (list == first || tree.kind(list) != Kind::sequence) return;
    while (tree.parent(first) != list) first = tree.parent(first);
    spans_[first] = std::max(spans_[first], tree.end(last));
  }

  static Form form_of(std::string_view kind) {
    constexpr std::pair<std::string_view, Form> forms[] = {
        {"assign", Form::assign},  {"block", Form::block}, {"if", Form::if_},       {"store", Form::store},
        {"call", Form::call},      {"skip", Form::skip},   {"leave", Form::leave},  {"goto", Form::goto_},
        {"return", Form::return_}, {"case", Form::case_},  {"while", Form::while_}, {"until", Form::until},
        {"for", Form::for_}};
    for (const auto& [name, form] : forms) {
      if (name == kind) return form;
    }
    return Form::other;
  }

  Id add(const Node& node, Id parent) {
    body_.nodes_.push_back(node);
    spans_before_.push_back(spans_opened_);
    body_.link(body_.size() - 1, parent, none);
    return body_.size() - 1;
  }

  // A negative number becomes one term, and the cell of a store counts as not written: it is not a read.
  Action copy(Action action, Form form) {
    Effect effect = written_.effects[action];
    effect.same_definition = none;
    Terms terms = rebuild(written_.effects.terms(effect), [](std::size_t /*index*/, Terms& copy) {
      if (copy.back().op != Op::negate || copy.back().size != 2 || copy[copy.size() - 2].op != Op::integer)
        return;
      replace_last(copy, integer_term(*compute(Op::subtract, {0}, {copy[copy.size() - 2].value})));
    });
    if (form == Form::store) terms[terms.size() - 1 - terms.back().size].hidden = true;
    return body_.add_action(effect, terms);
  }

  void parts(Statement s, Id parent) {
    Statement span_end = 0;
    for (Statement part = s + 1; part < written_.tree.end(s); part = written_.tree.end(part)) {
      if (span_end <= part && spans_[part] != 0) {
        builder_.begin_sequence(0);
        ++spans_opened_;
      }
      span_end = std::max(span_end, spans_[part]);
      const StatementSource& source = written_.statements[part];
      const bool labelled = source.first_label != source.end_label;
      const bool needs_list = !body_[parent].is_sequence() && (labelled || source.kind != "block");
      Id around = parent;
      if (needs_list) {
        around = add({.before_labels = true, .source = part}, around);
        builder_.begin_sequence(0);
      }
      if (labelled) {
        around = groups_[part] = add({.labelled = true, .before_labels = true, .source = part}, around);
        for (auto k = source.first_label; k < source.end_label; ++k) builder_.place(Label{k});
        builder_.begin_sequence(0);
      }
      statement(part, around);
      if (labelled) builder_.end();
      if (needs_list) builder_.end();
      if (span_end == written_.tree.end(part)) builder_.end();
    }
  }

  void statement(Statement s, Id parent) {
    const Tree& tree = written_.tree;
    Node node{.form = form_of(written_.statements[s].kind), .source = s};
    auto& [start, test, step] = node.actions;
    if (node.form != Form::block) start = copy(tree.action(s), node.form);
    if (tree.has_test_point(s)) test = copy(tree.test(s), node.form);
    if (node.form == Form::for_) step = copy(tree.step(s), node.form);
    node.written = node.actions;
    if (node.form == Form::goto_ || node.form == Form::leave) {
      node.label = numbers_.at(body_.source_[body_.source_.at(written_.statements[s].start) + 1]);
    }
    switch (node.form) {
      case Form::block: builder_.begin_sequence(0); break;
      case Form::if_:
      case Form::case_:
        builder_.begin_choice(start);
        if (tree.exhaustive(s)) builder_.make_exhaustive();
        break;
      case Form::while_: builder_.begin_while(start); break;
      case Form::until: builder_.begin_until(start, test); break;
      case Form::for_: builder_.begin_for(start, test, step); break;
      case Form::goto_: builder_.go_to(start, Label{node.label}); break;
      case Form::leave:
      case Form::return_: builder_.leave(start, in_tree(groups_[tree.target(s).statement])); break;
      default: builder_.simple(start);
    }
    const Id id = add(node, parent);
    if (node.is_sequence() || node.is_choice() || node.is_loop()) {
      parts(s, id);
      builder_.end();
    }
  }

  Body& body_;
  const Procedure& written_;
  TreeBuilder builder_;
  std::vector<Id> groups_;                      // that carry a written statement's labels
  std::vector<Statement> spans_;                // where the one ends that begins at a written statement, or 0
  std::vector<std::uint32_t> spans_before_{0};  // by node
  std::uint32_t spans_opened_ = 0;
  std::unordered_map<std::string_view, std::uint32_t> numbers_;
};

Body::Body(const Program& program, const Procedure& written, const Source& source,
           std::vector<Remark>* remarks)
    : program_(program),
      written_(written),
      source_(source),
      remarks_(remarks),
      label_uses_(written.labels.size()) {
  // Room that is never touched costs nothing, and growing would copy all.
  effects_.reserve(written.effects.variables(), std::size_t{2} * written.effects.actions(),
                   2 * written.effects.terms().size());
  nodes_.reserve(std::size_t{2} * written.tree.size());
  for (Variable v = 0; v < written.effects.variables(); ++v) add_variable(written.effects.name(v));
  for (const Case& selector : written.effects.cases()) effects_.add_case(selector);
  Loader loader(*this);
  const Tree tree = loader.load();
  number_all();
  for (Id id = 0; id < size(); ++id) index(id, true);
  for (std::uint32_t& uses : label_uses_) uses = std::max(uses, 1U);
  effects_.seal();
  facts_.emplace(tree, effects_, holds_, purposes_);
  for (Id id = 0; id < size(); ++id) handles_.push_back(facts_->tree.original(loader.in_tree(id)));
}

Variable Body::add_variable(std::string name) {
  names_.push_back(std::move(name));
  variables_.emplace_back(nodes_);
  return effects_.add_variable({});
}

// Blocks may nest deeply. Edits only ever join an arm to the one round it, so shortcuts stay true.
Id Body::arm_of(Id id) const {
  const auto up = [&](Id from) {
    return nodes_[from].shortcut != none ? nodes_[from].shortcut : nodes_[from].parent;
  };
  Id arm = id;
  while (arm != root && nodes_[nodes_[arm].parent].is_sequence()) arm = up(arm);
  while (id != arm) nodes_[std::exchange(id, up(id))].shortcut = arm;
  return arm;
}

boost::container::static_vector<Site, 3> Body::sites(Id id) const {
  boost::container::static_vector<Site, 3> found;
  for (const Part part : {Part::start, Part::test, Part::step}) {
    if (action({id, part}) != none && !terms({id, part}).empty()) found.push_back({id, part});
  }
  return found;
}

Where Body::before(Site site) const {
  if (site.part == Part::step) return at(nodes_[site.id].first, Side::out);
  return at(site.id, site.part == Part::test ? Side::test : Side::in);
}

// The shape that an action leaves in its target, if that is a variable or worth reusing.
ShapeId Body::held_shape(const Effect& effect) const {
  if (effect.target == none || effect.value == none) return none;
  const ShapeId held = shapes_.of(effect.value);
  return held == none || shapes_[held].variables.empty() || shapes_[held].mentions(effect.target) ? none
                                                                                                  : held;
}

// The channel is the first expression, and the value the last.
Action Body::add_action(Effect effect, TermSpan terms) {
  effect.first_term = static_cast<std::uint32_t>(effects_.terms().size());
  effect.end_term = effect.first_term + static_cast<std::uint32_t>(terms.size());
  for (const Term& term : terms) effects_.add_term(term);
  if (effect.value != none) effect.value = effect.end_term - 1;
  if (effect.channel != none)
    effect.channel = effect.end_term - 1 - (effect.value == none ? 0 : terms.back().size);
  const Action action = effects_.add(effect);
  shapes_.catch_up(effects_.terms());
  purposes_.emplace_back();
  for (const Variable grown : holds_.add(action, effect.target, held_shape(effect), shapes_)) {
    for (const Id id : assignments(grown)) {
      hand_to_tree({id});
      if (nodes_[id].form == Form::for_) hand_to_tree({id, Part::step});
    }
  }
  return action;
}

void Body::hand_to_tree(Site site) {
  const Handle statement = handles_[site.id];
  switch (site.part) {
    case Part::start: return facts_->tree.set_action(statement, action(site));
    case Part::test: return facts_->tree.set_test(statement, action(site));
    case Part::step: return facts_->tree.set_step(statement, action(site));
  }
}

void Body::link(Id id, Id parent, Id next) {
  Node& node = nodes_[id];
  node.parent = parent;
  node.next = next;
  node.previous = std::exchange(next == none ? nodes_[parent].last : nodes_[next].previous, id);
  (node.previous == none ? nodes_[parent].first : nodes_[node.previous].next) = id;
}

void Body::unlink(Id id) {
  const Node& node = nodes_[id];
  (node.previous == none ? nodes_[node.parent].first : nodes_[node.previous].next) = node.next;
  (node.next == none ? nodes_[node.parent].last : nodes_[node.next].previous) = node.previous;
}

void Body::number(Id id, Order& order, Order gap) {
  nodes_[id].order = order += gap;
  for (Id part = nodes_[id].first; part != none; part = nodes_[part].next) number(part, order, gap);
  nodes_[id].end = order += gap;
}

// Spreads the statements evenly, which leaves the indexes sorted.
void Body::number_all() {
  Order order = 0;
  number(root, order, (Order{1} << 62) / nodes_.size());
}

// Enters a statement in the indexes, or takes it out.
void Body::index(Id id, bool present) {
  const auto note = [&](Statements& statements) { return statements.note(id, present); };
  if (nodes_[id].is_sequence()) return;
  if (present && facts_) note_purposes(id);
  if (nodes_[id].is_jump()) index_jump(id, present);
  for (const Site site : sites(id)) {
    const TermSpan own = terms(site);
    for (std::size_t k = 0; k < own.size(); ++k) {
      if (own[k].op == Op::variable && note(variables_[variable_of(own[k])].readers))
        disturb_near(id, variable_of(own[k]));
      const ShapeId found = shape_at(site, k);
      if (found != none && shapes_[found].reusable()) note(shapes_[found].evaluations);
    }
  }
  const Effect& start = effect({id});
  if (start.target == none) return;
  note(variables_[start.target].assignments);
  disturb_near(id, start.target);
  if (nodes_[id].form != Form::assign) return;
  if (const ShapeId held = held_shape(start); held != none) {
    note(shapes_[held].reusable() ? shapes_[held].holders : variables_[start.target].copies);
  }
}

void Body::index_jump(Id id, bool present) {
  const Node& jump = nodes_[id];
  jumps_.note(id, present);
  if (jump.form == Form::return_) return;
  const std::uint32_t change = present ? 1 : ~0U;
  label_uses_[jump.label] += change;
  if (!present) unaimed_.push_back(jump.target);
  if (jump.form == Form::leave) {
    nodes_[jump.target].leaves += change;
    return;
  }
  Statements& gotos = gotos_.try_emplace(jump.target, nodes_).first->second;
  gotos.note(id, present);
  goto_targets_.note(jump.target, !gotos.empty());
}

// A few statements on either side are enough: if one of them is rewritten, it passes the news on.
void Body::disturb_near(Id id, Variable variable) {
  if (!facts_) return;
  const auto disturb = [&](Id near) { return disturbed_.push_back(near), false; };
  const VariableIndex& uses = variables_[variable];
  uses.assignments.find_near(nodes_[id].order, 2, 2, disturb);
  uses.readers.find_near(nodes_[id].order, 2, 3, [&](Id reader) {
    // What the reader assigns may now last longer.
    const Variable holder = effect({reader}).target;
    if (holder != none) variables_[holder].readers.find_near(nodes_[reader].end, 0, 2, disturb);
    return disturb(reader);
  });
}

}  // namespace nestflow::optimize
