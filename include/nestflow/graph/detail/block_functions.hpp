// The functions of basic blocks, as `Iteration` wants them.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/graph/detail/blocks.hpp"

namespace nestflow::detail {

template <class Domain, bool Closed = Domain::closed>
class BlockFunctions {
 public:
  static constexpr bool bare_links = !Domain::guarded;

  explicit BlockFunctions(const Blocks<Domain>& blocks, Portion portion = Portion::whole)
      : blocks_(blocks), portion_(portion) {}
  bool through(Rank v, typename Domain::Value& x) const { return blocks_.pass(steps(v), x); }
  bool along(const Link& link, typename Domain::Value& x) const { return blocks_.along(link, x); }

 protected:
  const Blocks<Domain>& blocks() const { return blocks_; }
  std::span<const Step> steps(Rank v) const { return blocks_.steps(v, portion_); }

 private:
  const Blocks<Domain>& blocks_;
  Portion portion_;
};

// A summary costs two passes over a block, so only a block that keeps coming up gets one.
template <class Domain>
class BlockFunctions<Domain, true> : public BlockFunctions<Domain, false> {
 public:
  explicit BlockFunctions(const Blocks<Domain>& blocks, Portion portion = Portion::whole)
      : BlockFunctions<Domain, false>(blocks, portion) {
    states_->resize(blocks.network().size());
  }

  bool through(Rank v, typename Domain::Value& x) {
    const Blocks<Domain>& blocks = this->blocks();
    const std::span<const Step> steps = this->steps(v);
    std::uint32_t& state = states_[v];
    if (state < plain_passes) {
      // A map cannot say that nothing gets past. But once something has, every lower value does.
      const bool passed = blocks.pass(steps, x);
      state += passed && steps.size() > 1;
      return passed;
    }
    if (state == plain_passes) {
      summaries_->push_back(blocks.summary(steps));
      state += static_cast<std::uint32_t>(summaries_->size());
    }
    blocks.domain().apply(summaries_[state - plain_passes - 1], x);
    return true;
  }

 private:
  static constexpr std::uint32_t plain_passes = 2;

  Reused<std::vector<std::uint32_t>> states_;  // passes so far, and beyond `plain_passes` the summary
  Reused<std::vector<typename Domain::Map>> summaries_;
};

}  // namespace nestflow::detail
