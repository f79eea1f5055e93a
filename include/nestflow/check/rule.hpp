// A rule is one value.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "nestflow/check/review.hpp"

namespace nestflow::check {

struct Rule {
  /// In lower case, with hyphens: as in reports, and after `nestflow: ignore`.
  std::string name;
  /// One line, with no full stop.
  std::string summary;
  /// Why it matters, and how to mend it.
  std::string help;
  /// Called for each procedure, on several threads at once.
  std::function<void(Review&)> run;
  bool by_default = true;
  /// Its notes tell what comes after the place of a warning, and not the way there.
  bool notes_follow = false;
};

const std::vector<Rule>& builtin_rules();
/// Those that are `by_default`.
std::vector<Rule> default_rules();

}  // namespace nestflow::check
