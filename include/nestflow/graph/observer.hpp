// What a solver tells whoever counts or traces its work.
#pragma once

#include <any>
#include <cstdint>

#include "nestflow/graph/detail/blocks.hpp"

namespace nestflow {

/// Each `std::any` holds a value of the analysis. By default it does nothing.
class SolverObserver {
 public:
  enum class Operation : std::uint8_t { compose, meet, loop_product, apply };
  /// A step of a solver on flow graphs, whose blocks are those of `BlockGraph`.
  using Event = detail::Event;

  virtual ~SolverObserver() = default;

  /// `action` is `none` where a summary takes its place; `arm` is unless a test's arm is assumed. For
  /// `apply`, `result` is the value that came out, if any did.
  virtual void operation(Operation /*operation*/, Action /*action*/, std::uint32_t /*arm*/,
                         const std::any* /*result*/) {}
  virtual void event(Event /*event*/, std::uint32_t /*block*/, std::uint32_t /*other*/,
                     const std::any* /*value*/) {}
  virtual void visit(Point /*point*/, const std::any* /*value*/) {}
  /// Whether the flow graph should have one elementary statement to a block, as in the textbooks.
  virtual bool wants_single_statements() const { return false; }
};

}  // namespace nestflow
