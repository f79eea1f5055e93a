// A little language of our own, and how its syntax tree becomes nestflow's.
#pragma once

#include <nestflow/tree/builder.hpp>
#include <vector>

enum class Verb { lock, unlock, work, block, maybe, loop, stop_loop };
enum Lock : unsigned { disk, log_file, locks };

struct Script {
  Verb verb = Verb::block;
  Lock lock = disk;
  std::vector<Script> parts{};
};

// An action is a number that nestflow hands back to us. Ours index a table of steps.
struct Steps {
  std::vector<Script> table{Script{}};

  nestflow::Action add(Verb verb, Lock lock = disk) {
    table.push_back({verb, lock});
    return static_cast<nestflow::Action>(table.size() - 1);
  }
};

inline void lower(const Script& script, Steps& steps, nestflow::TreeBuilder& builder,
                  nestflow::Statement loop = 0) {
  const nestflow::Action action = steps.add(script.verb, script.lock);
  switch (script.verb) {
    case Verb::block: builder.begin_sequence(action); break;
    case Verb::maybe: builder.begin_choice(action); break;
    case Verb::loop: loop = builder.begin_while(action); break;
    case Verb::stop_loop: builder.leave(action, loop); return;
    default: builder.simple(action); return;
  }
  for (const Script& part : script.parts) lower(part, steps, builder, loop);
  builder.end();
}
