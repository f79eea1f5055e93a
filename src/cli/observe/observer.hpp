// What a watched solver tells.
#pragma once

#include <any>
#include <cstdint>

#include "cli/observe/problem.hpp"
#include "nestflow/graph/detail/blocks.hpp"

namespace nestflow::cli {

enum class Operation : std::uint8_t { compose, meet, loop_product, apply };

class Observer {
 public:
  virtual ~Observer() = default;

  /// `action` is `none` where a summary takes its place; `arm` is unless a test's arm is assumed. For
  /// `apply`, `result` is the value that came out, if any did.
  virtual void operation(Operation operation, Action action, std::uint32_t arm, const std::any* result) = 0;
  virtual void event(detail::Event /*event*/, std::uint32_t /*block*/, std::uint32_t /*other*/,
                     const std::any* /*value*/) {}
  virtual void visit(Point /*point*/, const std::any* /*value*/) {}
};

/// `graph` is the procedure's, for a solver that needs one.
void observe(const Watched& watched, const detail::GraphLayout& graph, Observer& observer);

}  // namespace nestflow::cli
