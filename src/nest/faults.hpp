// Collects what is wrong with a file, and helps to word it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "nestflow/nest/reader.hpp"

namespace nestflow::nest {

// Thrown when reading on would tell no more.
struct GiveUp {};

class Faults {
 public:
  // Throws `GiveUp` once there are as many as a reader wants to see.
  void add(Diagnostic fault);
  bool any() const { return !found_.empty(); }
  std::vector<Diagnostic> in_source_order() &&;

  // Text was skipped or guessed at, so that a missing `end` or label may be no fault of its own.
  bool unsure = false;

 private:
  std::vector<Diagnostic> found_;
};

// In quotes, and cut short if it is long.
std::string in_quotes(std::string_view word);

// Finds the candidate that a misspelt word most likely stands for.
class Speller {
 public:
  explicit Speller(std::string_view word) : word_(word), distance_(word.size() < 6 ? 2 : 3) {}
  void consider(std::string_view candidate);
  // "did you mean 'x'?", or empty.
  std::string hint() const;

 private:
  std::string_view word_, best_;
  std::size_t distance_;
};

}  // namespace nestflow::nest
