// What a caller may know of each procedure of a Nest program.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "nestflow/analyses/call_results.hpp"
#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/equations.hpp"
#include "nestflow/analyses/ranges.hpp"
#include "nestflow/ir/call_graph.hpp"

namespace nestflow {

/// What a call yields, if it returns. As a `Semilattice`, its top is the default: it cannot return.
struct ResultSummary {
  bool can_return = false;
  /// It may be a channel.
  Constant constant = Constant::top();
  Range range = Range::top();
  /// Variable k is argument k. A constant integer is such a form too.
  std::optional<AffineForm> result{};

  static ResultSummary top() { return {}; }
  bool meet(const ResultSummary& other);
  void widen(const ResultSummary& lower);
  bool operator==(const ResultSummary&) const = default;

  /// The result for some arguments.
  template <ValueDomain Domain>
  Domain::Value yield(std::span<const typename Domain::Value> arguments) const;
};

/// What a call may do besides, its own calls included. As a `Semilattice`, its top is the default: nothing.
struct SideEffects {
  /// With a run-time error, for some arguments. Recursion counts, since it may go too deep.
  bool can_fail = false;
  /// It returns or fails after finitely many steps. Recursion is never known to.
  bool surely_ends = true;
  bool reads_memory = false;
  bool writes_memory = false;
  bool reads_input = false;
  bool writes_output = false;

  /// Its result depends on its arguments alone, and it changes nothing. It may still fail, or not end.
  bool pure() const { return !reads_memory && !writes_memory && !reads_input && !writes_output; }

  static SideEffects top() { return {}; }
  /// Those of an external call.
  static SideEffects bottom() { return {true, false, true, true, true, true}; }
  bool meet(const SideEffects& other);
  bool operator==(const SideEffects&) const = default;
};

struct ProcedureSummary : ResultSummary, SideEffects {
  bool operator==(const ProcedureSummary&) const = default;
};

/// As "returns a + b; is pure, cannot fail and surely ends".
std::string to_string(const ProcedureSummary& summary, const Program& program, const Procedure& procedure);

/// The summaries of a program, which must outlive it. They hold for all arguments. Nothing is known of a
/// process, which no one calls, or of a procedure with what Nest lacks, such as C's types or a throw.
class ProcedureSummaries {
 public:
  /// Solves `Ranges` for each procedure, and equations where its result may be affine; a few times if it is
  /// recursive. The answer does not depend on `threads`, of which 0 means all cores.
  explicit ProcedureSummaries(const Program& program, unsigned threads = 1);
  explicit ProcedureSummaries(Program&&, unsigned = 1) = delete;
  ProcedureSummaries(ProcedureSummaries&&) noexcept;
  ProcedureSummaries& operator=(ProcedureSummaries&&) noexcept;
  ~ProcedureSummaries();

  const Program& program() const;
  const CallGraph& graph() const;
  const ProcedureSummary& operator[](std::size_t procedure) const;
  /// Null if the callee is external, or the number of arguments is wrong. O(arguments).
  const ProcedureSummary* of_call(const Effects& effects, Expression call) const;
  /// The same for an `Op::call` term with so many arguments. O(1).
  const ResultSummary* result_of(const Term& call, std::size_t arguments) const;

  /// False if the callee is known never to return. O(1).
  bool may_return(const Term& call) const;

  /// For `Constants` and `Ranges`: `Ranges(effects, summaries.results<RangeDomain>())`. For another domain,
  /// see `SummaryResults`.
  template <class Domain>
  const CallResults<typename Domain::Value>* results() const;

  /// Call it after changing one procedure in the program, but not its name. Returns the procedures whose
  /// summaries were made again: that one, and the callers of each that changed. A cycle counts whole.
  std::vector<std::uint32_t> update(std::uint32_t edited);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

template <>
const CallResults<Constant>* ProcedureSummaries::results<ConstantDomain>() const;
template <>
const CallResults<Range>* ProcedureSummaries::results<RangeDomain>() const;

/// What calls yield in any domain, by summaries that outlive it.
template <ValueDomain Domain>
class SummaryResults final : public CallResults<typename Domain::Value> {
 public:
  using Element = typename Domain::Value;

  explicit SummaryResults(const ProcedureSummaries& summaries) : summaries_(&summaries) {}
  Element result(const Term& call, std::span<const Element> arguments) const override {
    const ResultSummary* const summary = summaries_->result_of(call, arguments.size());
    return summary != nullptr ? summary->yield<Domain>(arguments) : Element::bottom();
  }

  bool may_return(const Term& call) const override { return summaries_->may_return(call); }

 private:
  const ProcedureSummaries* summaries_;
};

template <ValueDomain Domain>
Domain::Value ResultSummary::yield(std::span<const typename Domain::Value> arguments) const {
  using Element = typename Domain::Value;
  if (!can_return) return Element::top();
  if (constant.value() != nullptr) return Domain::of(*constant.value());
  Element value = Element::bottom();
  if (result && result->constant == 0 && result->terms.size() == 1 && result->terms[0].second == 1) {
    // Arithmetic would lose a channel that is only handed back.
    value = arguments[result->terms[0].first];
  } else if (result) {
    value = Domain::of({result->constant});
    for (const auto& [parameter, factor] : result->terms) {
      const Element term = Domain::apply(Op::multiply, Domain::of({factor}), arguments[parameter]);
      if (term == Element::top()) return term;
      value = Domain::apply(Op::add, value, term);
    }
  }
  if constexpr (TypedValueDomain<Domain>) value.join(Domain::of_range(range));
  return value;
}

}  // namespace nestflow
