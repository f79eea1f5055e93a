// The loop products g @ f: "f any number of times, then g" (Rosen §2, §7).
#pragma once

#include <cstdint>
#include <string>

#include "nestflow/basics.hpp"

namespace nestflow {

/// Each product is at least as sharp as iterating to a fixpoint. Gen/kill problems need no choice: for
/// them g ∧ g∘f is exact. A `Widenable` lattice is widened and narrowed wherever a product calls for f*.
enum class LoopProduct : std::uint8_t {
  closure,        ///< g∘f*
  graham_wegman,  ///< g∘(f ∧ 1) at a value where f is fast, else g∘f*
  orbit,          ///< the meet of g over x, f(x), f²(x), …, and g∘f* after a few rounds
  widening        ///< g after a widened, then narrowed, loop head
};

/// The values at a loop head kept descending. The lattice needs `widen`, or `transfer` is not monotone.
class NoConvergence : public Error {
 public:
  explicit NoConvergence(Statement loop)
      : Error("the analysis does not converge in the loop at statement " + std::to_string(loop)),
        loop_(loop) {}

  /// The loop, or the labelled statement at the head of a cycle of gotos.
  Statement loop() const { return loop_; }

 private:
  void anchor() override;

  Statement loop_;
};

}  // namespace nestflow
