// A variable is live at a point if some path from there reads it before assigning it.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/analyses/effects.hpp"

namespace nestflow {

/// A fact is a `Variable`. O(1) to make.
class Live {
 public:
  static constexpr Direction direction = Direction::backward;
  static constexpr Confluence confluence = Confluence::some_path;

  explicit Live(const Effects& effects, std::vector<Variable> at_exit = {})
      : effects_(&effects), index_(&effects.index()), at_exit_(std::move(at_exit)) {}

  std::size_t size() const { return index_->entry_definitions.size(); }
  std::string name(Fact fact) const { return effects_->name(fact); }

  void boundary(auto& live) const {
    for (const Variable variable : at_exit_) live.insert(variable);
  }

  template <class Set>
  NESTFLOW_INLINE void transfer(Action action, Set& live) const {
    const detail::Access& access = index_->accesses[action];
    live.erase_word(access.writes);
    live.insert_word(access.reads);
    if (requires { requires Set::one_word; } || index_->high_accesses.empty()) return;
    const detail::HighAccess& high = index_->high_accesses[action];
    if (high.write != none) live.erase(high.write);
    for (std::uint32_t k = high.first_read; k < high.end_read; ++k) live.insert(index_->high_reads[k]);
  }

  // For `Incremental`; not part of the promised interface.
  void catch_up() const { effects_->index(); }

 private:
  const Effects* effects_;
  const detail::EffectIndex* index_;
  std::vector<Variable> at_exit_;
};

}  // namespace nestflow
