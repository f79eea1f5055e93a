// A queue keeps only each sender's order, so all steps commute but for the choice of a partner or of an
// input, and for accesses to shared variables. The search runs each process up to such a step, and tries all.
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
    start.shared.resize(program_.shared.size());
    for (std::uint32_t k = 0; k < program_.procedures.size(); ++k) {
      const Procedure& procedure = program_.procedures[k];
      if (procedure.process)
        start.threads.push_back({{k, {}, std::vector(procedure.effects.variables(), input)}});
    }
    for (Thread& thread : start.threads) advance(start, thread);
    add(std::move(start));
    for (; !todo_.empty(); todo_.pop_front()) {
      const std::size_t before = additions_;
      branch(*todo_.front());
      if (additions_ == before) add_ending(*todo_.front());
    }
    return std::move(found_);
  }

 private:
  static constexpr std::size_t most_states = 200;
  static constexpr std::size_t most_sharing_states = 400;
  static constexpr int most_steps = 120;

  struct Message {
    Datum datum;
    std::vector<Position> past;
    auto operator<=>(const Message&) const = default;
  };
  enum class Status : std::uint8_t { running, ended, reads, receives, sends, posts, fetches, stores };
  struct Thread {
    Sighting now;
    Status status = Status::running;
    std::uint32_t channel = 0;
    Datum offer{};
    std::map<std::pair<std::int64_t, Datum>, Datum> cells{};
    // An action is begun again after each read of a shared variable, with the values that it has so far.
    std::map<Expression, Datum> fetched{};
    Expression access = none;  // the term that it is about to read or write
    Point after_store{};
    // The points since the last step that others could notice: it might as well stand at any of them.
    std::set<Point> trail{};
    std::vector<Datum> written{};
    auto operator<=>(const Thread&) const = default;
  };
  struct State {
    std::vector<Thread> threads;
    // By channel and sender.
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<Message>> queues;
    std::vector<std::pair<Datum, Position>> shared;
    auto operator<=>(const State&) const = default;
  };

  void add(State state) {
    ++additions_;
    if (seen_.size() == (program_.shared.empty() ? most_states : most_sharing_states)) {
      found_.complete = false;
    } else if (const auto [stored, fresh] = seen_.insert(std::move(state)); fresh) {
      todo_.push_back(&*stored);
    }
  }

  void add_ending(const State& state) {
    std::vector<std::vector<Datum>> ending;
    ending.reserve(state.threads.size() + 1);
    for (const Thread& thread : state.threads) ending.push_back(thread.written);
    ending.emplace_back();
    for (const auto& shared : state.shared) ending.back().push_back(shared.first);
    found_.endings.insert(std::move(ending));
  }

  void branch(const State& state) {
    for (std::size_t k = 0; k < state.threads.size(); ++k) {
      const Thread& thread = state.threads[k];
      watch_shared(state, thread);
      if (thread.status == Status::fetches || thread.status == Status::stores ||
          thread.status == Status::posts)
        step(state, k);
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

  const Effects& effects_of(const Thread& thread) const {
    return program_.procedures[thread.now.process].effects;
  }
  const Term& accessed(const Thread& thread) const { return effects_of(thread).terms()[thread.access]; }
  std::uint32_t shared_number(const Thread& thread) const {
    return effects_of(thread).shared_number(static_cast<Variable>(accessed(thread).value));
  }

  void watch_shared(const State& state, const Thread& thread) {
    for (const Point point : thread.trail) {
      for (std::uint32_t v = 0; v < state.shared.size(); ++v)
        found_.shared.insert({thread.now.process, point, v, state.shared[v].first, state.shared[v].second});
    }
    for (const Thread& other : state.threads) {
      if (&other == &thread || thread.status != Status::stores || other.access == none ||
          shared_number(thread) != shared_number(other))
        continue;
      found_.races.insert({accessed(thread).position, accessed(other).position});
    }
  }

  void step(State state, std::size_t k) {
    Thread& thread = state.threads[k];
    if (thread.status == Status::fetches) {
      thread.fetched[thread.access] = state.shared[shared_number(thread)].first;
    } else if (thread.status == Status::stores) {
      state.shared[shared_number(thread)] = {thread.offer, accessed(thread).position};
      thread.now.point = thread.after_store;
    } else {
      thread.now.point = post(state, thread);
    }
    thread.access = none;
    thread.trail.clear();
    thread.status = Status::running;
    advance(state, thread);
    add(std::move(state));
  }

  static Point post(State& state, const Thread& thread) {
    state.queues[{thread.channel, thread.now.process}].push_back({thread.offer, thread.now.past});
    return {thread.now.point.statement, Side::out};
  }

  static void prepare_store(Thread& thread, const Effect& effect, Datum value, Point next) {
    thread.status = Status::stores;
    thread.access = effect.place;
    thread.offer = value;
    thread.after_store = next;
  }

  void resume(State state, std::size_t k, const Message& message) {
    complete(state, state.threads[k], message);
    add(std::move(state));
  }

  void complete(State& state, Thread& thread, const Message& message) {
    const Procedure& procedure = program_.procedures[thread.now.process];
    const Effect& effect = procedure.effects[procedure.tree.action(thread.now.point.statement)];
    if (effect.target != none) thread.now.variables[effect.target] = message.datum;
    for (const Position position : message.past) begin(thread, position);
    thread.trail.clear();
    if (effect.place != none)
      return prepare_store(thread, effect, message.datum, {thread.now.point.statement, Side::out});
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
      if (!program_.shared.empty()) thread.trail.insert(point);
      const std::optional<Point> next = steps == most_steps       ? std::nullopt
                                        : point.side == Side::in  ? enter(state, thread, point.statement)
                                        : point.side == Side::out ? leave(thread, point.statement)
                                                                  : test(thread, point.statement);
      if (thread.status == Status::fetches) return;
      thread.fetched.clear();
      if (thread.status == Status::stores) return;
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
    if (procedure.statements[s].kind == "write" || procedure.statements[s].kind == "call") {
      const auto result = value(thread, effect.value);
      if (!result) return std::nullopt;
      if (procedure.statements[s].kind == "write") thread.written.push_back(*result);
    }
    if (procedure.statements[s].kind == "store") {
      const Expression cell = effect.value - procedure.effects.terms()[effect.value].size;
      const auto index = value(thread, cell - 1);
      const auto stored = index ? value(thread, effect.value) : std::nullopt;
      if (!stored) return std::nullopt;
      thread.cells[{procedure.effects.terms()[cell].value, *index}] = *stored;
    }
    return effect.target == none && effect.place == none ? Point{s, Side::out}
                                                         : assign(thread, effect, {s, Side::out});
  }

  std::optional<Point> communicate(State& state, Thread& thread, const Effect& effect) {
    const auto channel = value(thread, effect.channel);
    if (!channel) return std::nullopt;
    const auto sent = effect.value == none ? Datum{} : value(thread, effect.value);
    if (!channel->channel || !sent) return std::nullopt;
    const auto number = static_cast<std::uint32_t>(channel->number);
    if (effect.role == Role::send) found_.messages.emplace(number, *sent);
    thread.channel = number;
    thread.offer = *sent;
    if (effect.role == Role::send && !program_.channels[number].rendezvous) {
      // What others may write while it stands here depends on whether the message is out.
      if (program_.shared.empty()) return post(state, thread);
      thread.status = Status::posts;
    } else {
      thread.status = effect.role == Role::send ? Status::sends : Status::receives;
      found_.waited.emplace(thread.now.process, thread.now.point.statement);
    }
    return thread.now.point;
  }

  std::optional<Point> choose(Thread& thread, Statement s) const {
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

  std::optional<Point> test(Thread& thread, Statement s) const {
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
    effect.place != none ? prepare_store(thread, effect, *assigned, next)
                         : void(thread.now.variables[effect.target] = *assigned);
    return next;
  }

  std::optional<std::int64_t> integer(Thread& thread, Expression top) const {
    const auto datum = value(thread, top);
    return datum && !datum->channel ? std::optional(datum->number) : std::nullopt;
  }

  // The only procedure returns its argument.
  std::optional<Datum> value(Thread& thread, Expression top) const {
    const Effects& effects = program_.procedures[thread.now.process].effects;
    const Term& term = effects.terms()[top];
    if (term.op == Op::variable) return thread.now.variables[static_cast<Variable>(term.value)];
    if (term.op == Op::shared) {
      if (const auto known = thread.fetched.find(top); known != thread.fetched.end()) return known->second;
      thread.status = Status::fetches;
      thread.access = top;
      return std::nullopt;
    }
    if (term.size == 1) return Datum{term.value, term.op == Op::channel};
    if (term.op == Op::logical_and) {
      auto side = integer(thread, effects.left(top));
      if (side && *side != 0) side = integer(thread, top - 1);
      return side ? std::optional(Datum{*side != 0 ? 1 : 0}) : std::nullopt;
    }
    const bool binary = term.size > effects.terms()[top - 1].size + 1;
    const auto left = binary ? value(thread, effects.left(top)) : Datum{};
    const auto right = left ? value(thread, top - 1) : std::nullopt;
    if (!right || term.op == Op::call) return right;
    if (term.op == Op::cell) {
      const auto cell = thread.cells.find({term.value, *right});
      return cell == thread.cells.end() ? Datum{} : cell->second;
    }
    if (term.op == Op::logical_not) return Datum{right->number == 0 ? 1 : 0};
    const auto result = compute(term.op == Op::negate ? Op::subtract : term.op, *left, *right);
    return result ? std::optional(Datum{*result}) : std::nullopt;
  }

  const Program& program_;
  std::set<State> seen_;
  std::deque<const State*> todo_;
  std::size_t additions_ = 0;
  Behaviour found_;
};

}  // namespace

Behaviour search_interleavings(const Program& program, Datum input) { return Search(program).from(input); }

}  // namespace nestflow::test
