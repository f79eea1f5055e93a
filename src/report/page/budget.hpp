#pragma once

#include <cstddef>

#include "nestflow/basics.hpp"

namespace nestflow::report {

/// Keeps one part of a page linear in its procedure.
class Budget {
 public:
  explicit Budget(std::size_t units) : left_(units) {}

  bool affords(std::size_t units) const { return units <= left_; }
  /// Throws `Error` once it is used up.
  void spend(std::size_t units) {
    if (!affords(units)) throw Error("too large for the page");
    left_ -= units;
  }

 private:
  std::size_t left_;
};

}  // namespace nestflow::report
