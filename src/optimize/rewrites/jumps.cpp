// Removes a jump to where control would go anyway, and aims a goto past the gotos that it lands on.
#include "optimize/rewrites/jumps.hpp"

#include <unordered_set>

#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// Follows control from a point for as long as it does nothing, but not past `goal`. Returns where it stopped.
JumpTarget drift(const Editor& editor, JumpTarget at, JumpTarget goal = {}) {
  const EditableTree& tree = editor.tree();
  while (at != goal) {
    if (at.side == Side::in) {
      if (tree.kind(at.statement) != Kind::sequence && !editor.is_skip(at.statement)) break;
      const Handle first = tree.first_part(at.statement);
      at = first ? JumpTarget{first, Side::in} : JumpTarget{at.statement, Side::out};
    } else {
      const Handle parent = tree.parent(at.statement);
      if (!parent || (tree.kind(parent) != Kind::sequence && tree.kind(parent) != Kind::choice)) break;
      const Handle next = tree.kind(parent) == Kind::sequence ? tree.next(at.statement) : Handle{};
      at = next ? JumpTarget{next, Side::in} : JumpTarget{parent, Side::out};
    }
  }
  return at;
}

bool is_goto(const EditableTree& tree, Handle statement) {
  return tree.kind(statement) == Kind::jump && tree.target(statement).side == Side::in;
}

// All gotos of a chain are aimed at its end at once. Those of a cycle come to aim at one of its labels.
void shorten_chain(Editor& editor, Handle jump) {
  const EditableTree& tree = editor.tree();
  std::vector<Handle> chain{jump};
  for (std::unordered_set<std::uint32_t> seen{jump.index};;) {
    const auto [next, side] = drift(editor, tree.target(chain.back()));
    if (side != Side::in || !is_goto(tree, next) || !seen.insert(next.index).second) break;
    chain.push_back(next);
  }
  const auto label = [&](Handle link) {
    const Source& source = *editor.context.source;
    const Statement written = editor.draft.origins[tree.action(link)].named_by;
    return std::string(source[source.at(editor.draft.written.statements[written].start) + 1]);
  };
  for (const Handle link : chain) {
    if (tree.target(link) == tree.target(chain.back())) continue;
    editor.remark(link, [&] {
      return std::pair("'goto " + label(link) + "' becomes 'goto " + label(chain.back()) + "'",
                       label(link) + " only jumps on");
    });
    editor.aim_like(link, chain.back());
  }
}

}  // namespace

bool falls_to_target(const Editor& editor, Handle jump) {
  const JumpTarget target = editor.tree().target(jump);
  return editor.effects[editor.tree().action(jump)].value == none &&
         drift(editor, {jump, Side::out}, target) == target;
}

void simplify_jumps(Editor& editor) {
  const Outline& outline = editor.outline();
  for (Statement s = outline.size(); s-- > 0;) {
    if (outline.tree().kind(s) != Kind::jump) continue;
    if (falls_to_target(editor, outline.handle(s))) {
      remove_because(editor, s, "control goes there anyway");
    } else if (is_goto(editor.tree(), outline.handle(s))) {
      shorten_chain(editor, outline.handle(s));
    }
  }
}

}  // namespace nestflow::optimize
