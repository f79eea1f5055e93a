#include "analyses/paths/path_condition.hpp"

#include <algorithm>
#include <iterator>
#include <limits>

namespace nestflow {
namespace {

// After this many rounds of a loop, a constraint that still changes is dropped.
constexpr int most_threshold_rounds = 8;

bool is_implied(const Constraint& constraint, const Conjunction& by) {
  const IntervalSet* values = by.find(constraint.subject, constraint.other);
  return values != nullptr && constraint.values.includes(*values);
}

// Whether `a` holds whenever `b` does.
bool subsumes(const Conjunction& a, const Conjunction& b) {
  return a.declared == b.declared && a.constraints.size() <= b.constraints.size() &&
         std::ranges::all_of(a.constraints, [&](const Constraint& c) { return is_implied(c, b); });
}

bool same_subjects(const Conjunction& a, const Conjunction& b) {
  return a.declared == b.declared &&
         std::ranges::equal(a.constraints, b.constraints, {}, &Constraint::key, &Constraint::key);
}

// Whether their hull is just their union.
bool differ_once(const Conjunction& a, const Conjunction& b) {
  if (!same_subjects(a, b)) return false;
  const auto [x, y] = std::ranges::mismatch(a.constraints, b.constraints);
  return x == a.constraints.end() || std::equal(x + 1, a.constraints.end(), y + 1);
}

// A constraint on a value leaves the values outside its type alone, so one that says nothing is easy to tell.
Conjunction hull(const Conjunction& a, const Conjunction& b) {
  Conjunction both{.declared = a.declared};
  for (const Constraint& constraint : a.constraints) {
    const IntervalSet* values = b.find(constraint.subject, constraint.other);
    if (values == nullptr) continue;
    IntervalSet either = constraint.values | *values;
    if (!either.includes(constraint.other == none ? Range::bottom() : Range(-1, 1))) {
      both.constraints.push_back({constraint.subject, constraint.other, std::move(either)});
    }
  }
  return both;
}

// How many of a's constraints their hull weakens.
std::size_t losses(const Conjunction& a, const Conjunction& b) {
  return static_cast<std::size_t>(
      std::ranges::count_if(a.constraints, [&](const Constraint& c) { return !is_implied(c, b); }));
}

}  // namespace

const IntervalSet* Conjunction::find(ValueNumber subject, ValueNumber other) const {
  const auto found = std::ranges::lower_bound(constraints, std::pair(subject, other), {}, &Constraint::key);
  return found != constraints.end() && found->subject == subject && found->other == other ? &found->values
                                                                                          : nullptr;
}

bool PathCondition::covers(const Conjunction& alternative) const {
  return std::ranges::any_of(alternatives_,
                             [&](const Conjunction& known) { return subsumes(known, alternative); });
}

bool PathCondition::add(Conjunction alternative) {
  if (covers(alternative)) return false;
  for (;;) {
    std::erase_if(alternatives_, [&](const Conjunction& known) { return subsumes(alternative, known); });
    const auto twin = std::ranges::find_if(
        alternatives_, [&](const Conjunction& known) { return differ_once(known, alternative); });
    if (twin == alternatives_.end()) break;
    alternative = hull(alternative, *twin);
    alternatives_.erase(twin);
    if (covers(alternative)) return true;
  }
  alternatives_.push_back(std::move(alternative));
  if (alternatives_.size() > most_alternatives) merge_closest();
  return true;
}

void PathCondition::merge_closest() {
  std::size_t least = std::numeric_limits<std::size_t>::max();
  std::pair<std::size_t, std::size_t> best;
  for (std::size_t j = 1; j < alternatives_.size(); ++j) {
    for (std::size_t k = 0; k < j; ++k) {
      if (alternatives_[j].declared != alternatives_[k].declared) continue;
      const std::size_t lost =
          losses(alternatives_[j], alternatives_[k]) + losses(alternatives_[k], alternatives_[j]);
      if (lost < least) best = {j, k};
      least = std::min(least, lost);
    }
  }
  Conjunction merged = hull(alternatives_[best.first], alternatives_[best.second]);
  std::erase_if(alternatives_, [&](const Conjunction& known) { return subsumes(merged, known); });
  add(std::move(merged));
}

bool PathCondition::meet(const PathCondition& other) {
  if (thresholds_ == nullptr) thresholds_ = other.thresholds_;
  if (impossible()) {
    alternatives_ = other.alternatives_;
    return !impossible();
  }
  bool changed = false;
  for (const Conjunction& alternative : other.alternatives_)
    changed |= !covers(alternative) && add(alternative);
  return changed;
}

// Each bound that has moved since the last round goes on to the next threshold.
void PathCondition::extrapolate(Conjunction& grown) const {
  const auto old = std::ranges::find_if(
      alternatives_, [&](const Conjunction& known) { return same_subjects(known, grown); });
  if (old == alternatives_.end()) return;
  static const std::set<std::int64_t> no_thresholds;
  for (Constraint& constraint : grown.constraints) {
    if (constraint.other != none) continue;
    const IntervalSet& before = *old->find(constraint.subject);
    const bool tested = thresholds_ != nullptr && thresholds_->contains(constraint.subject);
    const std::set<std::int64_t>& stops = tested ? thresholds_->at(constraint.subject) : no_thresholds;
    const IntervalSet now = constraint.values;
    for (const Range& piece : now.pieces()) {
      const auto below = stops.upper_bound(piece.low());
      const auto above = stops.lower_bound(piece.high());
      const std::int64_t low = below == stops.begin() ? Range::bottom().low() : *std::prev(below);
      const std::int64_t high = above == stops.end() ? Range::bottom().high() : *above;
      constraint.values.add({before.contains(piece.low()) ? piece.low() : low,
                             before.contains(piece.high()) ? piece.high() : high});
    }
  }
  std::erase_if(grown.constraints, [](const Constraint& c) { return c.values == IntervalSet::all(); });
}

void PathCondition::widen(const PathCondition& lower) {
  if (thresholds_ == nullptr) thresholds_ = lower.thresholds_;
  std::vector<Conjunction> grown;
  std::ranges::copy_if(lower.alternatives_, std::back_inserter(grown),
                       [&](const Conjunction& c) { return !covers(c); });
  if (++widenings_ <= most_threshold_rounds) {
    for (Conjunction& alternative : grown) extrapolate(alternative);
    for (Conjunction& alternative : grown) add(std::move(alternative));
    return;
  }
  // At most one alternative is left for each value of `declared`, and it only ever loses constraints.
  for (const Conjunction& alternative : grown) {
    Conjunction common = alternative;
    for (const Conjunction& known : alternatives_) {
      if (known.declared != common.declared) continue;
      Conjunction kept = hull(known, common);
      std::erase_if(kept.constraints,
                    [&](const Constraint& c) { return c.values != *known.find(c.subject, c.other); });
      common = std::move(kept);
    }
    add(std::move(common));
  }
}

}  // namespace nestflow
