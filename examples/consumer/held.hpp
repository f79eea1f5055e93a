// A lock is held at a point if every path there takes it and does not let go of it.
#pragma once

#include <nestflow/algebra/analysis.hpp>

#include "script.hpp"

struct Held {
  static constexpr auto direction = nestflow::Direction::forward;
  static constexpr auto confluence = nestflow::Confluence::all_paths;
  const Steps& steps;

  static std::size_t size() { return locks; }
  static void boundary(auto& /*held*/) {}

  void transfer(nestflow::Action action, auto& held) const {
    const Script& step = steps.table[action];
    if (step.verb == Verb::lock) held.insert(step.lock);
    if (step.verb == Verb::unlock) held.erase(step.lock);
  }
};
