#include "optimize/text/printer.hpp"

#include <algorithm>
#include <set>
#include <vector>

#include "optimize/expressions.hpp"
#include "optimize/text/spelling.hpp"

namespace nestflow::optimize {
namespace {

// A `Statement` is one of the rewritten tree, unless it is called written.
class Printer {
 public:
  Printer(const Program& program, const Draft& draft, const Source& source, Writer& writer)
      : program_(program),
        draft_(draft),
        written_(draft.written),
        tree_(draft.procedure.tree),
        effects_(draft.procedure.effects),
        source_(source),
        writer_(writer) {
    find_labels();
  }

  void procedure() {
    writer_.keep(writer_.next(), first_label(1));
    tree_.size() == 1 ? writer_.insert(first_label(1), "skip") : list(0);
    Statement last = 1;
    while (written_.tree.end(last) != written_.tree.size()) last = written_.tree.end(last);
    if (source_.is(end(last), ";")) separator();
    // Only `main` can lose its last statement, and nothing follows it.
    if (writer_.next() < end(last)) writer_.move_to(source_.last());
  }

 private:
  Piece first(Statement written) const { return source_.at(written_.statements[written].start); }
  Piece end(Statement written) const { return source_.at(written_.statements[written].end); }
  Piece first_label(Statement written) const {
    return first(written) - (2 * static_cast<Piece>(written_.labels_of(written).size()));
  }
  const Origin& origin(Statement s) const { return draft_.origins[tree_.action(s)]; }
  std::string_view kind(Statement s) const { return draft_.procedure.statements[s].kind; }
  std::string text(Expression e) const { return spell(program_, draft_, e); }

  Piece label_named_by(Statement written) const {
    Piece label = first_label(written_.tree.target(written).statement);
    while (source_[label] != source_[first(written) + 1]) label += 2;
    return label;
  }

  // A label stands where its jumps aim. One that no jump ever named stays with its statement.
  void find_labels() {
    std::set<Piece> named;
    for (Statement written = 1; written < written_.tree.size(); ++written) {
      const std::string_view word = written_.statements[written].kind;
      if (word == "goto" || word == "leave") named.insert(label_named_by(written));
    }
    for (Statement s = 1; s < tree_.size(); ++s) {
      const Origin& own = origin(s);
      if (own.named_by != none) labels_.emplace(tree_.target(s).statement, label_named_by(own.named_by));
      if (own.named_by != none && tree_.target(s).side == Side::out) left_.insert(tree_.target(s).statement);
      if (own.placement == Origin::Placement::beside || is_emptied(s) ||
          written_.labels_of(own.source).empty())
        continue;
      for (Piece label = first_label(own.source); label < first(own.source); label += 2) {
        if (named.insert(label).second) labels_.emplace(s, label);
      }
    }
  }

  bool has_labels(Statement s) const {
    const auto found = labels_.lower_bound({s, 0});
    return found != labels_.end() && found->first == s;
  }
  // Whether it is a `skip` that stands for statements which are gone, and no jump needs it.
  bool is_emptied(Statement s) const {
    return !origin(s).is_written() && kind(s) == "skip" && !has_labels(s);
  }
  // Whether it is a block that needs no `begin` and `end` where a list of statements may stand.
  bool is_bare(Statement s) const {
    return kind(s) == "block" && (!origin(s).is_written() || origin(s).lifted_from != none) &&
           !left_.contains(s) && tree_.end(s) > s + 1;
  }
  // The statement that bare blocks round it come down to, or the bare block that has several.
  Statement unwrapped(Statement s) const {
    while (is_bare(s) && tree_.end(s + 1) == tree_.end(s)) ++s;
    return s;
  }

  Statement second_arm(Statement s) const {
    return tree_.end(s + 1) < tree_.end(s) ? tree_.end(s + 1) : none;
  }
  // That is done where the opposite condition takes no more operations.
  bool swaps_arms(Statement s) const {
    const Op op = effects_.terms()[effects_[tree_.action(s)].value].op;
    return second_arm(s) != none && is_emptied(s + 1) && !is_emptied(second_arm(s)) &&
           (is_comparison(op) || op == Op::logical_not);
  }
  bool has_both_arms(Statement s) const {
    return second_arm(s) != none && !is_emptied(second_arm(s)) && !swaps_arms(s);
  }

  // Whether an `else` after this arm would be taken for that of an `if` inside it.
  bool ends_in_open_if(Statement s) const {
    for (s = unwrapped(s); kind(s) == "if" || kind(s) == "while" || kind(s) == "for";) {
      if (kind(s) == "if" && !has_both_arms(s)) return true;
      s = unwrapped(kind(s) == "if" ? second_arm(s) : s + 1);
    }
    return false;
  }

  void separator() { source_.is(writer_.next(), ";") ? writer_.keep(writer_.next()) : writer_.append(";"); }

  void list(Statement sequence) {
    for (Statement s = sequence + 1; s < tree_.end(sequence); s = tree_.end(s)) {
      statement(s);
      if (tree_.end(s) < tree_.end(sequence)) separator();
    }
  }

  // Writes new text where a written statement stands, or after it if that has been written.
  void put(Statement written, std::string_view made) {
    if (writer_.next() <= first(written))
      return writer_.insert(std::max(writer_.next(), first_label(written)), made);
    if (source_.starts_line(first_label(written))) return writer_.append_line(first(written), made);
    writer_.append(" ");
    writer_.append(made);
  }

  void labels(Statement s) {
    for (auto at = labels_.lower_bound({s, 0}); at != labels_.end() && at->first == s; ++at) {
      const Piece label = at->second;
      if (writer_.next() <= label && label < first(origin(s).source)) {
        writer_.keep(label, label + 2);
      } else {
        writer_.append(std::string(" ").append(source_[label]).append(":"));
      }
      writer_.join();
    }
  }

  // Writes between a new `begin` and `end`. The `end` is indented like the piece `head`.
  template <class Write>
  void enclose(Statement s, Piece head, Write write) {
    const bool own_line =
        source_.starts_line(first_label(origin(tree_.kind(s) == Kind::sequence ? s + 1 : s).source));
    writer_.append(" begin");
    write();
    own_line ? writer_.append_line(head, "end") : writer_.append(" end");
  }

  // An arm or a loop's body: exactly one statement.
  void arm(Statement s, Piece head, bool before_else = false) {
    writer_.join();
    if (!is_bare(unwrapped(s)) && !(before_else && ends_in_open_if(s))) return statement(s);
    enclose(s, head, [&] { statement(s); });
  }

  // Writes up to the end of the expressions of an action, of which the first starts at `at`, and returns the
  // piece after them.
  Piece expressions(Action action, Piece at, Piece limit) {
    const auto now = written_expressions(effects_, action);
    const auto then = written_expressions(effects_, draft_.origins[action].first);
    const auto same = [](const Term& x, const Term& y) {
      return x.op == y.op && x.value == y.value && x.size == y.size;
    };
    Piece after = at - 1;
    for (std::size_t k = 0; k < now.size(); ++k) {
      const Piece start = after + (source_.is(after, "]") ? 2 : 1);
      after = source_.after_expression(start, limit);
      writer_.keep(writer_.next(), start);
      if (std::ranges::equal(effects_.terms(now[k]), effects_.terms(then[k]), same)) {
        writer_.keep(start, after);
      } else {
        writer_.replace(start, after, text(now[k]));
      }
    }
    return after;
  }

  // On one line. Nothing in it is written, and nothing jumps.
  std::string made_up(Statement s) const {
    const Effect& effect = effects_[tree_.action(s)];
    if (kind(s) == "if") return "if " + text(effect.value) + " then " + made_up(s + 1);
    if (kind(s) == "assign") return draft_.name(effect.target) + " := " + text(effect.value);
    if (kind(s) != "block") return kind(s) == "call" ? text(effect.value) : "skip";
    std::string parts = "begin ";
    for (Statement part = s + 1; part < tree_.end(s); part = tree_.end(part))
      parts.append(made_up(part)).append(tree_.end(part) < tree_.end(s) ? "; " : " ");
    return parts + "end";
  }

  void choice(Statement s, Piece start, Piece limit) {
    if (swaps_arms(s)) {
      const auto condition = effects_.terms(effects_[tree_.action(s)].value);
      std::vector<Term> opposite(condition.begin(), condition.end());
      opposite.back().op == Op::logical_not ? opposite.pop_back()
                                            : void(opposite.back().op = negated(opposite.back().op));
      const Piece then = source_.after_expression(start + 1, limit);
      writer_.replace(start + 1, then, spell(program_, draft_, opposite));
      writer_.keep(then);
      return arm(second_arm(s), start);
    }
    writer_.keep(expressions(tree_.action(s), start + 1, limit));
    arm(s + 1, start, has_both_arms(s));
    if (!has_both_arms(s)) return;
    const Piece word = end(origin(s).source + 1);
    writer_.keep(word);
    arm(second_arm(s), word);
  }

  void selection(Statement s, Piece start, Piece limit) {
    Piece header = expressions(tree_.action(s), start + 1, limit) + 1;
    writer_.keep(header - 1);
    Statement last = s + 1;
    while (tree_.end(last) < tree_.end(s)) last = tree_.end(last);
    // An emptied arm is dropped, unless its values would then go to `otherwise`.
    const bool drop = !tree_.exhaustive(s) || is_emptied(last);
    bool any = false;
    Statement written = origin(s).source + 1;
    for (Statement part = s + 1; part <= last; part = tree_.end(part), written = written_.tree.end(written)) {
      if (!drop || !is_emptied(part) || (!any && part == last)) {
        if (std::exchange(any, true)) separator();
        writer_.keep(header, first_label(written));
        arm(part, header);
      }
      header = end(written) + 1;
    }
    close(limit - 1);
  }

  // Keeps an `end`, and a `;` before it if there was one.
  void close(Piece word) {
    if (source_.is(word - 1, ";")) separator();
    writer_.keep(word);
  }

  void statement(Statement s) {
    const Origin& own = origin(s);
    const std::size_t outdent = writer_.outdent;
    if (own.lifted_from != none) {
      const Statement inner = own.is_written() && is_bare(s) ? own.source + 1 : own.source;
      const std::size_t outer = source_.indent(first(own.lifted_from)).size();
      writer_.outdent += std::max(source_.indent(first_label(inner)).size(), outer) - outer;
    }
    labels(s);
    if (is_bare(s)) {
      list(s);
    } else if (own.is_written()) {
      written_statement(s, first(own.source), end(own.source));
    } else if (kind(s) == "block") {
      enclose(s, first(own.source), [&] { list(s); });
    } else {
      put(own.source, made_up(s));
    }
    writer_.outdent = outdent;
  }

  void written_statement(Statement s, Piece start, Piece limit) {
    const Action action = tree_.action(s);
    const Origin& own = origin(s);
    if (kind(s) == "call") {
      writer_.move_to(start);
      expressions(action, start, limit);
      return;
    }
    writer_.keep(start);
    if (kind(s) == "if") return choice(s, start, limit);
    if (kind(s) == "case") return selection(s, start, limit);
    switch (tree_.kind(s)) {
      case Kind::sequence: list(s); return tree_.end(s) == s + 1 ? writer_.keep(limit - 1) : close(limit - 1);
      case Kind::while_loop: writer_.keep(expressions(action, start + 1, limit)); return arm(s + 1, start);
      case Kind::until_loop:
        arm(s + 1, start);
        writer_.keep(end(own.source + 1));
        expressions(tree_.test(s), end(own.source + 1) + 1, limit);
        return;
      case Kind::for_loop: {
        Piece after = expressions(action, start + 3, limit);
        after = expressions(tree_.test(s), after + 1, limit);
        writer_.keep(expressions(tree_.step(s), after + 1, limit));
        return arm(s + 1, start);
      }
      default:
        if (own.named_by != none && own.named_by != own.source)
          return writer_.replace(start + 1, limit, source_[first(own.named_by) + 1]);
        expressions(action, start + (kind(s) == "assign" || kind(s) == "store" ? 2 : 1), limit);
        writer_.keep(writer_.next(), limit);
    }
  }

  const Program& program_;
  const Draft& draft_;
  const Procedure& written_;
  const Tree& tree_;
  const Effects& effects_;
  const Source& source_;
  Writer& writer_;
  std::set<std::pair<Statement, Piece>> labels_;
  std::set<Statement> left_;
};

}  // namespace

void print(const Program& program, const Draft& draft, const Source& source, Writer& writer) {
  Printer(program, draft, source, writer).procedure();
}

}  // namespace nestflow::optimize
