// Processes share nothing and a queue keeps only each sender's order, so all steps commute but for the
// choice of a partner and of an input. The search runs each process up to such a choice, and tries all.
#include "search.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <optional>

namespace nestflow::test {
namespace {

class Search {
 public:
  explicit Search(const Program& program) : program_(program) {}

  Behaviour from(Datum input) && {
    State start;
    for (std::uint32_t k = 0; k < program_.procedures.size(); ++k) {
      const Procedure& procedure = program_.procedures[k];
      if (procedure.process)
        start.threads.push_back({{k, {}, std::vector(procedure.effects.variables(), input)}});
    }
    for (Thread& thread : start.threads) advance(start, thread);
    add(std::move(start));
    for (; !todo_.empty(); todo_.pop_front()) branch(*todo_.front());
    return std::move(found_);
  }

 private:
  static constexpr std::size_t most_states = 200;
  static constexpr int most_steps = 120;

  struct Message {
    Datum datum;
    std::vector<Position> past;
    auto operator<=>(const Message&) const = default;
  };
  enum class Status : std::uint8_t { running, ended, reads, receives, sends };
  struct Thread {
    Sighting now;
    Status status = Status::running;
    std::uint32_t channel = 0;
    Datum offer{};
    std::map<std::pair<std::int64_t, Datum>, Datum> cells{};
    auto operator<=>(const Thread&) const = default;
  };
  struct State {
    std::vector<Thread> threads;
    // By channel and sender.
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<Message>> queues;
    auto operator<=>(const State&) const = default;
  };

  void add(State state) {
    if (seen_.size() == most_states) {
      found_.complete = false;
    } else if (const auto [stored, fresh] = seen_.insert(std::move(state)); fresh) {
      todo_.push_back(&*stored);
    }
  }

  void branch(const State& state) {
    for (std::size_t k = 0; k < state.threads.size(); ++k) {
      const Thread& thread = state.threads[k];
      if (thread.status == Status::reads) {
        for (const std::int64_t number : {0, 1, 7}) resume(state, k, {{number}, {}});
      }
      if (thread.status != Status::receives) continue;
      for (const auto& [key, queue] : state.queues) {
        if (key.first != thread.channel || queue.empty()) continue;
        State next = state;
        next.queues[key].erase(next.queues[key].begin());
        resume(std::move(next), k, queue.front());
      }
      for (std::size_t other = 0; other < state.threads.size(); ++other) {
        const Thread& sender = state.threads[other];
        if (sender.status != Status::sends || sender.channel != thread.channel) continue;
        State next = state;
        complete(next, next.threads[other], {{}, thread.now.past});
        resume(std::move(next), k, {sender.offer, sender.now.past});
      }
    }
  }

  void resume(State state, std::size_t k, const Message& message) {
    complete(state, state.threads[k], message);
    add(std::move(state));
  }

  void complete(State& state, Thread& thread, const Message& message) {
    const Procedure& procedure = program_.procedures[thread.now.process];
    const Variable target = procedure.effects[procedure.tree.action(thread.now.point.statement)].target;
    if (target != none) thread.now.variables[target] = message.datum;
    for (const Position position : message.past) begin(thread, position);
    thread.now.point.side = Side::out;
    thread.status = Status::running;
    advance(state, thread);
  }

  static void begin(Thread& thread, Position position) {
    std::vector<Position>& past = thread.now.past;
    const auto place = std::ranges::lower_bound(past, position);
    if (position.line != 0 && (place == past.end() || *place != position)) past.insert(place, position);
  }

  void advance(State& state, Thread& thread) {
    for (int steps = 0; thread.status == Status::running; ++steps) {
      found_.sightings.insert(thread.now);
      found_.complete = found_.complete && steps < most_steps;
      const Point point = thread.now.point;
      const std::optional<Point> next = steps == most_steps       ? std::nullopt
                                        : point.side == Side::in  ? enter(state, thread, point.statement)
                                        : point.side == Side::out ? leave(thread, point.statement)
                                                                  : test(thread, point.statement);
      next ? void(thread.now.point = *next) : void(thread.status = Status::ended);
    }
  }

  // Each of these gives the next point, or nothing at the end or on an error.
  std::optional<Point> enter(State& state, Thread& thread, Statement s) {
    const Procedure& procedure = program_.procedures[thread.now.process];
    const Tree& tree = procedure.tree;
    const Effect& effect = procedure.effects[tree.action(s)];
    begin(thread, procedure.statements[s].start);
    switch (tree.kind(s)) {
      case Kind::jump: return tree.target(s);
      case Kind::while_loop: return test(thread, s);
      case Kind::for_loop: return assign(thread, effect, {s, Side::test});
      case Kind::choice: return choose(thread, s);
      case Kind::simple: break;
      default: return tree.end(s) == s + 1 ? Point{s, Side::out} : Point{s + 1, Side::in};
    }
    if (effect.channel != none) return communicate(state, thread, effect);
    if (procedure.statements[s].kind == "read") {
      thread.status = Status::reads;
      return thread.now.point;
    }
    if (procedure.statements[s].kind == "store") {
      const Expression cell = effect.value - procedure.effects.terms()[effect.value].size;
      const auto index = value(thread, cell - 1);
      const auto stored = value(thread, effect.value);
      if (!index || !stored) return std::nullopt;
      thread.cells[{procedure.effects.terms()[cell].value, *index}] = *stored;
    }
    return effect.target == none ? Point{s, Side::out} : assign(thread, effect, {s, Side::out});
  }

  std::optional<Point> communicate(State& state, Thread& thread, const Effect& effect) {
    const auto channel = value(thread, effect.channel);
    const auto sent = effect.value == none ? Datum{} : value(thread, effect.value);
    if (!channel || !channel->channel || !sent) return std::nullopt;
    const auto number = static_cast<std::uint32_t>(channel->number);
    if (effect.role == Role::send) found_.messages.emplace(number, *sent);
    if (effect.role == Role::send && !program_.channels[number].rendezvous) {
      state.queues[{number, thread.now.process}].push_back({*sent, thread.now.past});
      return Point{thread.now.point.statement, Side::out};
    }
    thread.status = effect.role == Role::send ? Status::sends : Status::receives;
    thread.channel = number;
    thread.offer = *sent;
    return thread.now.point;
  }

  std::optional<Point> choose(const Thread& thread, Statement s) const {
    const Procedure& procedure = program_.procedures[thread.now.process];
    const Effect& effect = procedure.effects[procedure.tree.test(s)];
    const auto number = integer(thread, effect.value);
    if (!number) return std::nullopt;
    std::uint32_t arm = *number != 0 ? 0 : 1;
    if (const auto cases = procedure.effects.cases(effect); !cases.empty()) {
      const auto match = std::ranges::find(cases, *number, &Case::value);
      arm = match != cases.end() ? match->arm : cases.back().arm + 1;
    }
    Statement part = s + 1;
    for (; arm > 0; --arm) part = procedure.tree.end(part);
    return part == procedure.tree.end(s) ? Point{s, Side::out} : Point{part, Side::in};
  }

  std::optional<Point> test(const Thread& thread, Statement s) const {
    const Procedure& procedure = program_.procedures[thread.now.process];
    const auto number = integer(thread, procedure.effects[procedure.tree.test(s)].value);
    if (!number) return std::nullopt;
    const bool ends = (*number != 0) == (procedure.tree.kind(s) == Kind::until_loop);
    return ends ? Point{s, Side::out} : Point{s + 1, Side::in};
  }

  std::optional<Point> leave(Thread& thread, Statement s) const {
    if (s == 0) return std::nullopt;
    const Procedure& procedure = program_.procedures[thread.now.process];
    const Tree& tree = procedure.tree;
    const Statement parent = tree.parent(s);
    switch (tree.kind(parent)) {
      case Kind::while_loop: return Point{parent, Side::in};
      case Kind::until_loop: return Point{parent, Side::test};
      case Kind::for_loop: return assign(thread, procedure.effects[tree.step(parent)], {parent, Side::test});
      case Kind::choice: return Point{parent, Side::out};
      default:
        return tree.end(s) == tree.end(parent) ? Point{parent, Side::out} : Point{tree.end(s), Side::in};
    }
  }

  std::optional<Point> assign(Thread& thread, const Effect& effect, Point next) const {
    const auto assigned = value(thread, effect.value);
    if (!assigned) return std::nullopt;
    thread.now.variables[effect.target] = *assigned;
    return next;
  }

  std::optional<std::int64_t> integer(const Thread& thread, Expression top) const {
    const auto datum = value(thread, top);
    return datum && !datum->channel ? std::optional(datum->number) : std::nullopt;
  }

  // The only procedure returns its argument.
  std::optional<Datum> value(const Thread& thread, Expression top) const {
    const Effects& effects = program_.procedures[thread.now.process].effects;
    const Term& term = effects.terms()[top];
    if (term.op == Op::variable) return thread.now.variables[static_cast<Variable>(term.value)];
    if (term.size == 1) return Datum{term.value, term.op == Op::channel};
    if (term.op == Op::logical_and) {
      auto side = integer(thread, effects.left(top));
      if (side && *side != 0) side = integer(thread, top - 1);
      return side ? std::optional(Datum{*side != 0 ? 1 : 0}) : std::nullopt;
    }
    const auto right = value(thread, top - 1);
    if (!right || term.op == Op::call) return right;
    if (term.op == Op::cell) {
      const auto cell = thread.cells.find({term.value, *right});
      return cell == thread.cells.end() ? Datum{} : cell->second;
    }
    if (term.op == Op::logical_not) return Datum{right->number == 0 ? 1 : 0};
    const auto left = value(thread, effects.left(top));
    const auto result = left ? compute(term.op, *left, *right) : std::nullopt;
    return result ? std::optional(Datum{*result}) : std::nullopt;
  }

  const Program& program_;
  std::set<State> seen_;
  std::deque<const State*> todo_;
  Behaviour found_;
};

}  // namespace

Behaviour search_interleavings(const Program& program, Datum input) { return Search(program).from(input); }

}  // namespace nestflow::test
