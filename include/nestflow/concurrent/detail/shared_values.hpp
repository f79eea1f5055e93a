// What a process knows of shared variables: the meet of the values of the definitions that reach.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "nestflow/concurrent/routes.hpp"
#include "nestflow/concurrent/shared.hpp"
#include "nestflow/support/adjacency.hpp"

namespace nestflow::concurrent::detail {

// A variable that more definitions reach is known from all its definitions, or n writers would cost n².
inline constexpr std::size_t most_definitions = 16;

// A view is a set of definitions of one variable. A moment is a place in a process where views may change.
struct SharedViews {
  struct Change {
    Variable variable;
    std::uint32_t view;
  };

  explicit SharedViews(const Routes& routes);

  static constexpr std::uint32_t start = 0;
  static std::uint32_t after(Action action) { return (2 * action) + 1; }
  static std::uint32_t on_failing(Action test) { return after(test) + 1; }

  std::vector<SharedAccess> definitions;        // as in `SharedDefinitions`
  Adjacency made_by;                            // by process: its definitions
  Adjacency holding;                            // by definition: the views that it is a member of
  Adjacency members;                            // of each view
  std::vector<std::uint32_t> first_moments{0};  // by process
  Adjacency moments;                            // the changes at each
  std::vector<Change> changes;
};

template <class Message>
struct SharedValues {
  // `stored` has a value for each definition.
  SharedValues(std::shared_ptr<const SharedViews> found, const std::vector<Message>& stored)
      : views(std::move(found)), values(views->members.size(), Message::top()) {
    for (std::uint32_t view = 0; view < values.size(); ++view) {
      for (const std::uint32_t definition : views->members[view]) values[view].meet(stored[definition]);
    }
  }

  std::shared_ptr<const SharedViews> views;
  std::vector<Message> values;  // by view
};

template <class Message>
using SharedValuesPointer = std::shared_ptr<const SharedValues<Message>>;

}  // namespace nestflow::concurrent::detail
