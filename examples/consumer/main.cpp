// Finds work that is done without its lock, repairs the script, and asks again.
#include <iostream>
#include <nestflow/solver/incremental.hpp>

#include "held.hpp"

int main() try {
  using enum Verb;
  // lock; loop { work; maybe { unlock }; maybe { stop_loop } }; unlock
  const Script body{block, {}, {{work}, {maybe, {}, {{unlock}}}, {maybe, {}, {{stop_loop}}}}};
  const Script script{block, {}, {{lock}, {loop, {}, {body}}, {unlock}}};
  // Statements are numbered in the order of adding, after the root.
  const nestflow::Statement the_work = 5;

  Steps steps;
  nestflow::TreeBuilder builder;
  lower(script, steps, builder);
  const nestflow::Tree tree = builder.finish();

  const auto solution = nestflow::solve(tree, Held{steps});
  const bool at_first = solution.in(the_work)->contains(disk);
  std::cout << std::boolalpha << "held at the work: " << at_first << '\n';

  nestflow::EditableTree editable(tree);
  nestflow::Incremental held(editable, Held{steps});
  const nestflow::Handle working = editable.original(the_work);
  editable.insert(nestflow::Place::last_in(editable.parent(working)), steps.add(lock));
  const bool repaired = held.holds(working, nestflow::Side::in, disk);
  std::cout << "after locking again at the end of each round: " << repaired << '\n';

  return !at_first && repaired ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
