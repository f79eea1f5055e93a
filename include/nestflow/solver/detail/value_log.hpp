// What a statement was applied to, and what came of it.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/slots.hpp"

namespace nestflow::detail {

enum class LogState : std::uint8_t {
  current,
  suspect,  // something inside was edited
  edited    // its own actions or parts were, so only the arguments still mean anything
};

template <class Value>
struct ValueLog {
  struct Entry {
    Value argument;
    MaybeReachable<Value> result{};
    std::vector<Exit<Value>> exits{};  // results going forward, arguments going backward
  };

  // Overwrites an entry's results. An equal value stays, since what was made from it shares its memory.
  struct Results {
    Entry& entry;
    std::size_t exits = 0;
    bool changed = false;

    void add_exit(Slot slot, Value&& value) {
      if (exits == entry.exits.size()) {
        entry.exits.push_back({slot, std::move(value)});
        changed = true;
      } else if (Exit<Value>& old = entry.exits[exits]; old.slot != slot || old.value != value) {
        old = {slot, std::move(value)};
        changed = true;
      }
      ++exits;
    }
    // Tells whether any changed.
    bool finish(MaybeReachable<Value>&& result, bool with_exits) {
      for (; with_exits && entry.exits.size() > exits; changed = true) entry.exits.pop_back();
      if (entry.result == result) return changed;
      entry.result = std::move(result);
      return true;
    }
  };

  std::vector<Entry> entries;
  std::uint32_t used = 0;  // by the work under way
  LogState state = LogState::edited;
  bool open = false;  // that work has applied its parts too

  // The first entry that is not used, with a new argument.
  Entry& next(const Value& argument) {
    if (used == entries.size()) return entries.emplace_back(Entry{argument});
    entries[used].argument = argument;
    return entries[used];
  }

  void close() {
    entries.erase(entries.begin() + used, entries.end());
    used = 0;
    state = LogState::current;
    open = false;
  }
};

}  // namespace nestflow::detail
