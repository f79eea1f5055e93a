#include "optimize/text/printer.hpp"

#include <algorithm>
#include <optional>

#include "optimize/text/spelling.hpp"

namespace nestflow::optimize {
namespace {

// The opposite of a condition, if that takes no more operations.
std::optional<Terms> opposite_of(TermSpan condition) {
  Terms terms(condition.begin(), condition.end());
  Op& op = terms.back().op;
  switch (op) {
    case Op::equal: op = Op::unequal; break;
    case Op::unequal: op = Op::equal; break;
    case Op::less: op = Op::greater_equal; break;
    case Op::less_equal: op = Op::greater; break;
    case Op::greater: op = Op::less_equal; break;
    case Op::greater_equal: op = Op::less; break;
    case Op::logical_not: terms.pop_back(); break;
    default: return std::nullopt;
  }
  return terms;
}

class Printer {
 public:
  Printer(const Body& body, const Source& source, Writer& writer)
      : body_(body), written_(body.written()), source_(source), writer_(writer) {}

  void procedure() {
    if (written_.tree.size() == 1) return;
    writer_.keep(writer_.next(), first_label(1));
    body_[Body::root].first == none ? writer_.insert(first_label(1), "skip") : list(Body::root);
    Statement last = 1;
    while (written_.tree.end(last) != written_.tree.size()) last = written_.tree.end(last);
    const bool closed = source_.is(end(last), ";");
    if (closed) separator();
    // Only `main` can lose its last statement, and nothing follows it.
    if (writer_.next() < end(last)) writer_.move_to(source_.last());
  }

 private:
  Piece first(Statement s) const { return source_.at(written_.statements[s].start); }
  Piece end(Statement s) const { return source_.at(written_.statements[s].end); }
  Piece first_label(Statement s) const {
    return first(s) - 2 * static_cast<Piece>(written_.labels_of(s).size());
  }
  // Where a node stood, or for a new one, the place of the statement that it was put before.
  Piece place(Id id) const {
    return body_[id].before_labels ? first_label(body_[id].source) : first(body_[id].source);
  }
  std::string text(TermSpan expression) const { return spell(expression, body_); }

  // Whether the rewrites took all statements out of an arm.
  bool emptied(Id id) const {
    const Node& node = body_[id];
    return node.first == none &&
           (node.form == Form::group || written_.tree.end(node.source) > node.source + 1);
  }

  // A label stays while jumps name it, and also if none ever did.
  bool shows_labels(Id id) const {
    if (!body_[id].labelled) return false;
    const StatementSource& source = written_.statements[body_[id].source];
    for (std::uint32_t label = source.first_label; label < source.end_label; ++label) {
      if (body_.label_stays(label)) return true;
    }
    return false;
  }

  // The one statement that a group comes down to, or none if it has several or none.
  Id only_statement(Id id) const {
    while (body_[id].form == Form::group) {
      if (body_[id].first == none || body_[id].first != body_[id].last) return none;
      id = body_[id].first;
    }
    return id;
  }

  // Whether an `else` after this arm would be taken for that of an `if` inside it.
  bool ends_in_open_if(Id arm) const {
    for (Id id = arm; !emptied(id) && (id = only_statement(id)) != none; id = body_[id].last) {
      const Form form = body_[id].form;
      if (form == Form::if_ && !has_both_arms(id)) return true;
      if (form != Form::if_ && form != Form::while_ && form != Form::for_) break;
    }
    return false;
  }

  bool swaps_arms(Id id) const {
    const Node& node = body_[id];
    return node.first != node.last && emptied(node.first) && !emptied(node.last) &&
           opposite_of(body_.terms({id}));
  }
  bool has_both_arms(Id id) const {
    return body_[id].first != body_[id].last && !emptied(body_[id].last) && !swaps_arms(id);
  }

  void separator() { source_.is(writer_.next(), ";") ? writer_.keep(writer_.next()) : writer_.append(";"); }

  void list(Id sequence) {
    for (Id id = body_[sequence].first; id != none; id = body_[id].next) {
      statement(id);
      if (body_[id].next != none) separator();
    }
  }

  void labels(Id id) {
    const Statement s = body_[id].source;
    Piece piece = first_label(s);
    for (std::uint32_t label = written_.statements[s].first_label; piece < first(s); ++label, piece += 2) {
      if (body_.label_stays(label)) writer_.keep(piece, piece + 2);
    }
    writer_.join();
  }

  // The statements of a group, as part of the list around it.
  void group(Id id) {
    const Node& node = body_[id];
    const std::size_t outdent = writer_.outdent;
    if (node.lifted_from != none && node.first != none) {
      const std::size_t outer = source_.indent(first(node.lifted_from)).size();
      writer_.outdent += std::max(source_.indent(place(node.first)).size(), outer) - outer;
    }
    if (shows_labels(id)) labels(id);
    if (node.first == none) {
      writer_.insert(first(node.source), "skip");
    } else if (node.leaves > 0 &&
               (only_statement(id) == none || body_[only_statement(id)].form == Form::leave)) {
      enclose(id, first(node.source));
    } else {
      list(id);
    }
    writer_.outdent = outdent;
  }

  // Writes a group between a new `begin` and `end`. The `end` is indented like the piece `head`.
  void enclose(Id id, Piece head) {
    const bool own_line = source_.starts_line(place(body_[id].first));
    writer_.append(" begin");
    list(id);
    own_line ? writer_.append_line(head, "end") : writer_.append(" end");
  }

  // An arm or a loop's body: exactly one statement.
  void arm(Id id, Piece head, bool before_else = false) {
    writer_.join();
    if (emptied(id)) return writer_.insert(place(id), "skip");
    if (body_[id].form == Form::block) return statement(id);
    Id inner = id;
    while (body_[inner].form == Form::group && body_[inner].leaves == 0 && body_[inner].first != none &&
           body_[inner].first == body_[inner].last) {
      inner = body_[inner].first;
    }
    const Node& found = body_[inner];
    const bool several = found.form == Form::group && found.leaves == 0 && found.first != none;
    several || (before_else && ends_in_open_if(id)) ? enclose(id, head) : list(id);
  }

  // Writes up to the end of the expressions of a site, of which the first starts at `at`, and returns the
  // piece after them.
  Piece expressions(Site site, Piece at, Piece limit) {
    const std::vector<TermSpan> now = written_expressions(body_.terms(site));
    const std::vector<TermSpan> then = written_expressions(body_.written_terms(site));
    Piece after = at - 1;
    for (std::size_t k = 0; k < now.size(); ++k) {
      const Piece start = after + (source_.is(after, "]") ? 2 : 1);
      after = source_.after_expression(start, limit);
      writer_.keep(writer_.next(), start);
      same_terms(now[k], then[k]) ? writer_.keep(start, after) : writer_.replace(start, after, text(now[k]));
    }
    return after;
  }

  void new_statement(Id id) {
    const Node& node = body_[id];
    if (node.form == Form::goto_) return writer_.insert(place(id), "goto " + written_.labels[node.label]);
    const Variable target = body_.effect({id}).target;
    writer_.insert(place(id), (target == none ? "" : body_.name(target) + " := ") + text(body_.terms({id})));
  }

  void choice(Id id, Piece start, Piece limit) {
    const Node& node = body_[id];
    if (swaps_arms(id)) {
      const Piece then = source_.after_expression(start + 1, limit);
      writer_.replace(start + 1, then, text(*opposite_of(body_.terms({id}))));
      writer_.keep(then);
      return arm(node.last, start);
    }
    writer_.keep(expressions({id}, start + 1, limit));
    const bool both = has_both_arms(id);
    arm(node.first, start, both);
    if (!both) return;
    const Piece word = place(node.last) - 1;
    writer_.keep(word);
    arm(node.last, word);
  }

  void selection(Id id, Piece start, Piece limit) {
    const Node& node = body_[id];
    Piece header = expressions({id}, start + 1, limit) + 1;
    writer_.keep(header - 1);
    // An emptied arm is dropped, unless its values would then go to `otherwise`.
    const bool drop = !written_.tree.exhaustive(node.source) || emptied(node.last);
    bool any = false;
    for (Id part = node.first; part != none; part = body_[part].next) {
      if (!drop || !emptied(part) || (!any && part == node.last)) {
        if (std::exchange(any, true)) separator();
        writer_.keep(header, place(part));
        arm(part, header);
      }
      header = end(body_[part].source) + 1;
    }
    close(limit - 1);
  }

  // Keeps an `end`, and a `;` before it if there was one.
  void close(Piece word) {
    if (source_.is(word - 1, ";")) separator();
    writer_.keep(word);
  }

  void statement(Id id) {
    const Node& node = body_[id];
    if (node.form == Form::group) return group(id);
    if (node.made_up) return new_statement(id);
    const Piece start = first(node.source), limit = end(node.source);
    if (node.form != Form::call) writer_.keep(start);
    switch (node.form) {
      case Form::block: list(id); return node.first == none ? writer_.keep(limit - 1) : close(limit - 1);
      case Form::if_: return choice(id, start, limit);
      case Form::case_: return selection(id, start, limit);
      case Form::while_: writer_.keep(expressions({id}, start + 1, limit)); return arm(node.first, start);
      case Form::until: {
        arm(node.first, start);
        const Piece word = end(body_[node.first].source);
        writer_.keep(word);
        expressions({id, Part::test}, word + 1, limit);
        return;
      }
      case Form::for_: {
        Piece after = expressions({id}, start + 3, limit);
        after = expressions({id, Part::test}, after + 1, limit);
        writer_.keep(expressions({id, Part::step}, after + 1, limit));
        return arm(node.first, start);
      }
      case Form::call:
        if (same_terms(body_.terms({id}), body_.written_terms({id}))) return writer_.keep(start, limit);
        return writer_.replace(start, limit, text(body_.terms({id})));
      default:
        expressions({id}, start + (node.form == Form::assign || node.form == Form::store ? 2 : 1), limit);
        writer_.keep(writer_.next(), limit);
    }
  }

  const Body& body_;
  const Procedure& written_;
  const Source& source_;
  Writer& writer_;
};

}  // namespace

void print(const Body& body, const Source& source, Writer& writer) {
  Printer(body, source, writer).procedure();
}

}  // namespace nestflow::optimize
