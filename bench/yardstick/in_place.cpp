// The yardstick's job, solved on the yardstick's own statements with no tree built. Both run in turns.
// Usage: in_place live|reaching < FILE.flat
#define main yardstick_main
#include <yardstick.cpp>
#undef main

#include <array>
#include <nestflow/solver/in_place.hpp>
#include <string_view>

namespace {

namespace nf = nestflow;

// An action is one more than its step's number, and 0 does nothing.
nf::Action action_of(int step) { return static_cast<nf::Action>(step + 1); }
nf::Fact fact(int number) { return static_cast<nf::Fact>(number); }

struct Statements {
  using Node = const Statement*;
  Node first;
  Node end;

  Node root() const { return first; }
  static nf::Kind kind(Node s) {
    using enum nf::Kind;
    static constexpr std::array kinds{simple, jump,   jump,       jump,       sequence,
                                      choice, choice, while_loop, until_loop, for_loop};
    return kinds[s->kind];
  }
  static nf::Action action(Node s) { return s->kind == Until ? 0 : action_of(s->step + (s->kind == For)); }
  static nf::Action test(Node s) { return action_of(s->step); }
  static nf::Action step(Node s) { return action_of(s->step + 2); }
  static bool exhaustive(Node s) { return s->kind == Choice; }
  void for_each_part(Node s, auto visit) const {
    for (Node part = s + 1, last = first + s->end; part < last; part = first + part->end) visit(part);
  }

  static nf::Jump jump(Node s) {
    const auto target = static_cast<nf::JumpLabel>(s->kind == Return ? 0 : s->target);
    return s->kind == Goto ? nf::Jump::go_to(target) : nf::Jump::leave(target);
  }
  nf::JumpLabel leave_label(Node s) const { return s->left || s == first ? number(s) : nf::no_label; }
  nf::JumpLabel goto_label(Node s) const { return s->entered ? number(s) : nf::no_label; }
  // A parser would know this. Here the search is part of the time.
  bool has_gotos() const {
    return std::any_of(first, end, [](const Statement& s) { return s.entered; });
  }
  nf::JumpLabel number(Node s) const { return static_cast<nf::JumpLabel>(s - first); }
};

struct LiveSteps {
  static constexpr auto direction = nf::Direction::backward;
  static constexpr auto confluence = nf::Confluence::some_path;
  const Procedure& procedure;

  std::size_t size() const { return fact(procedure.variables); }
  static void boundary(auto& /*live*/) {}
  void transfer(nf::Action action, auto& live) const {
    if (action == 0) return;
    const Step& step = procedure.steps[action - 1];
    if (step.variable >= 0) live.erase(fact(step.variable));
    for (int use = step.firstUse; use < step.endUse; ++use) live.insert(fact(procedure.uses[fact(use)]));
  }
};

struct ReachingSteps {
  static constexpr auto direction = nf::Direction::forward;
  static constexpr auto confluence = nf::Confluence::some_path;
  const Procedure& procedure;

  std::size_t size() const { return fact(procedure.definitions); }
  nf::Fact on_entry(int variable) const { return fact(procedure.firstDefinition[fact(variable)]); }
  void boundary(auto& reaching) const {
    for (int variable = 0; variable < procedure.variables; ++variable) reaching.insert(on_entry(variable));
  }
  void transfer(nf::Action action, auto& reaching) const {
    if (action == 0) return;
    const Step& step = procedure.steps[action - 1];
    if (step.variable < 0) return;
    reaching.erase(on_entry(step.variable), on_entry(step.variable + 1));
    reaching.insert(fact(step.definition));
  }
};

// Each returns the number of facts where the flow ends.
template <class A>
long by_nestflow(const Procedure& procedure) {
  const Statement* root = procedure.statements.data();
  const nf::Side last = A::direction == nf::Direction::forward ? nf::Side::out : nf::Side::in;
  std::size_t facts = 0;
  nf::sweep(Statements{root, root + procedure.statements.size()}, A{procedure},
            [&](nf::ModelPoint<const Statement*> point, const nf::FactSet* value) {
              asm volatile("" : : "r"(value) : "memory");
              if (point.statement == root && point.side == last && value != nullptr) facts = value->count();
            });
  return static_cast<long>(facts);
}

template <class A>
long by_yardstick(Classical& solver, const Procedure& procedure) {
  constexpr bool live = A::direction == nf::Direction::backward;
  const int words = static_cast<int>(A{procedure}.size() / 64) + 1;
  return words == 1 ? solver.solve<live, 1>(procedure, 1) : solver.solve<live, 0>(procedure, words);
}

struct Best {
  double seconds = 1e9;
  long facts = 0;

  void run(const std::vector<Procedure>& procedures, auto solve) {
    const auto start = std::chrono::steady_clock::now();
    facts = 0;
    for (const Procedure& procedure : procedures) facts += solve(procedure);
    seconds =
        std::min(seconds, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
};

template <class A>
int race(const std::vector<Procedure>& procedures) {
  Classical solver;
  Best yardstick;
  Best ours;
  for (int round = 0; round < 30; ++round) {
    yardstick.run(procedures, [&](const Procedure& procedure) { return by_yardstick<A>(solver, procedure); });
    ours.run(procedures, [](const Procedure& procedure) { return by_nestflow<A>(procedure); });
  }
  std::printf("{\"yardstick_seconds\": %.6f, \"nestflow_seconds\": %.6f, \"times_as_fast\": %.2f}\n",
              yardstick.seconds, ours.seconds, yardstick.seconds / ours.seconds);
  return yardstick.facts == ours.facts ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<Procedure> procedures(fact(number()));
  for (Procedure& procedure : procedures) procedure = readProcedure();
  return argc > 1 && std::string_view(argv[1]) == "live" ? race<LiveSteps>(procedures)
                                                         : race<ReachingSteps>(procedures);
}
