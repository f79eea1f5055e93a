// Edits of every kind, chosen by a stream of numbers: a seeded generator in tests, the input in the fuzzer.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "nestflow/analyses/effects.hpp"
#include "nestflow/tree/editable.hpp"

namespace nestflow::testing {

class RandomEditor {
 public:
  // `below(n)` gives a number below n. Edits keep the tree near `size` statements.
  RandomEditor(EditableTree& tree, Effects& effects, std::function<std::uint32_t(std::uint32_t)> below,
               std::uint32_t size, bool gotos, bool exceptions = false);

  // Tries one edit. Many are meant to be refused, and then it returns false.
  bool edit();
  // The same, but it only adds, removes or replaces a simple statement.
  bool edit_simple_statement();
  // Some statement, now and then one that is gone.
  Handle any();

 private:
  Action action(bool assigns);
  Place place();
  Tree fragment(std::vector<JumpTarget>& outer);
  bool remember(const Edited<Handle>& made);
  bool remember(const Edited<std::vector<Handle>>& made);

  EditableTree& tree_;
  Effects& effects_;
  std::function<std::uint32_t(std::uint32_t)> below_;
  std::uint32_t size_;
  bool gotos_, exceptions_;
  std::vector<Handle> handles_;
};

}  // namespace nestflow::testing
