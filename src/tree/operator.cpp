#include "nestflow/tree/operator.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace nestflow {

Operator::Operator(std::string name, std::vector<ExpectedArc> arcs)
    : name_(std::move(name)), arcs_(std::move(arcs)) {
  const auto refuse = [&](const char* why) { detail::fail("operator '" + name_ + "': " + why); };
  std::vector<std::uint32_t> parts;
  std::vector<bool> has_arc_out(arcs_.size() + 2);
  for (const ExpectedArc& arc : arcs_) {
    if (std::max(arc.from, arc.to) >= has_arc_out.size()) refuse("its points are not numbered from 0");
    if (arc.from == leaving) refuse("an arc starts at its leaving point");
    has_arc_out[arc.from] = true;
    points_ = std::max({points_, arc.from + 1, arc.to + 1});
    // `none + 1` is 0.
    actions_ = std::max({actions_, arc.action + 1, arc.test + 1});
    if (arc.part != none) parts.push_back(arc.part);
  }
  for (std::uint32_t point = 0; point < points_; ++point) {
    if (point != leaving && !has_arc_out[point]) refuse("a point other than leaving has no arc out");
  }
  std::ranges::sort(parts);
  for (const std::uint32_t part : parts) {
    if (part != parts_++) refuse("each part must stand on exactly one arc");
  }
  ordered_ = sort_arcs();
}

// Kahn's algorithm on the arcs, taking those without a part first and the others by part.
bool Operator::sort_arcs() {
  std::vector<std::uint32_t> waiting(points_);
  std::vector<std::vector<std::size_t>> arcs_out(points_);
  for (std::size_t k = 0; k < arcs_.size(); ++k) {
    ++waiting[arcs_[k].to];
    arcs_out[arcs_[k].from].push_back(k);
  }
  using Ranked = std::pair<std::uint32_t, std::size_t>;
  std::priority_queue<Ranked, std::vector<Ranked>, std::greater<>> ready;
  const auto release = [&](std::uint32_t point) {
    for (const std::size_t k : arcs_out[point]) ready.emplace(arcs_[k].part + 1, k);
  };
  for (std::uint32_t point = 0; point < points_; ++point) {
    if (waiting[point] == 0) release(point);
  }
  std::vector<ExpectedArc> sorted;
  for (std::uint32_t next_part = 0; !ready.empty();) {
    const ExpectedArc& arc = arcs_[ready.top().second];
    ready.pop();
    if (arc.part != none && arc.part != next_part++) return false;
    sorted.push_back(arc);
    if (--waiting[arc.to] == 0) release(arc.to);
  }
  if (sorted.size() != arcs_.size()) return false;
  arcs_ = std::move(sorted);
  return true;
}

}  // namespace nestflow
