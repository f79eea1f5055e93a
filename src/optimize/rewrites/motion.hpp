// What the rewrites share that compute an expression once, and keep it in a temporary.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "optimize/editor.hpp"

namespace nestflow::optimize {

// The reusable expressions that an action surely evaluates, each before those inside it.
std::vector<Expression> sure_expressions(const Editor& editor, Action action);

// One that a statement surely evaluates, once each time that control comes to it.
struct Evaluation {
  std::uint32_t region;
  ValueNumber number;
  Statement statement;
  Expression expression;
  auto operator<=>(const Evaluation&) const = default;
};
// Sorted.
std::vector<Evaluation> evaluations_of(const Editor& editor);

// Whether the text shows that a loop has fewer rounds than these.
bool is_brief(const Editor& editor, Statement loop, std::uint64_t rounds);
// Whether it pays to evaluate a safe expression before a loop, each of whose rounds evaluates it alike.
bool pays_before(const Editor& editor, Statement loop, Expression e);

class Temporaries {
 public:
  explicit Temporaries(Editor& editor) : editor_(editor), taken_(editor.effects.terms().size()) {}

  // Puts `t := e` before `anchor`. The remark, at `s`, reads e, `done`, t.
  Variable save(Statement s, Expression e, Statement anchor, const char* done, const char* why);
  // Notes that a site is to read a temporary in place of one of its expressions.
  void use(Site site, Expression e, Variable temporary);
  // Whether an expression is, or is part of, one that is to be replaced.
  bool is_taken(Expression e) const { return taken_[e]; }
  void replace_uses();

 private:
  Editor& editor_;
  std::vector<bool> taken_;  // by term
  std::unordered_map<Expression, Variable> uses_;
  std::vector<Site> sites_;
};

}  // namespace nestflow::optimize
