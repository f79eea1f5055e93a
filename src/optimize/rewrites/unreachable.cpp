// Removes the statements that control never comes to.
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {

void remove_unreachable(Editor& editor) {
  const Values& values = editor.values();
  const Outline& outline = editor.outline();
  const Tree& tree = outline.tree();
  for (Statement s = 1; s < outline.size(); ++s) {
    // The gotos into a statement may be unreachable too. Then it goes in the next round.
    if (values.is_reached(tree.action(s)) || !editor.exists(s) || outline.is_entered(s)) continue;
    const bool must_stay = outline.is_goto_target(s) || tree.kind(tree.parent(s)) != Kind::sequence ||
                           !editor.draft.origins[tree.action(s)].is_written();
    if (!must_stay || editor.kind(s) != "skip")
      remove_because(editor, s, "no path that can be taken leads to it");
  }
}

}  // namespace nestflow::optimize
