// One procedure's answers, in a form that does not depend on the analysis.
#pragma once

#include <algorithm>
#include <any>
#include <bit>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "nestflow/algebra/fact_set.hpp"
#include "nestflow/solver/solution.hpp"

namespace nestflow::driver {

struct Binding;
using Bindings = std::vector<Binding>;

/// Nothing, a number, a text, a list or a record: what reports can write.
struct Data {
  using List = std::vector<Data>;
  std::variant<std::monostate, std::int64_t, std::uint64_t, std::string, List, Bindings> held;
};

/// What is known of one name: `{"x", {3}}`.
struct Binding {
  std::string_view name;
  Data value;
};

/// For one thread at a time.
class Facts {
 public:
  virtual ~Facts() = default;

  /// Whether a point has a value.
  virtual bool reached(Point point) const = 0;
  /// The facts at a point as people read them, such as `a+b` or `x=3`, sorted as strings. Valid until the
  /// next call.
  virtual std::span<const std::string_view> list(Point point) = 0;
  /// The same for programs, at a point that is reached. By default it is `list`.
  virtual Data data(Point point);
  /// The analysis's own value at a point that is reached: it holds a `ValueOf<A>`.
  virtual std::any value(Point point) const = 0;
  /// The same without a copy, if it is a set. Null at a point that is not reached.
  virtual const FactSet* set(Point /*point*/) const { return nullptr; }
};

/// Facts that are a record, with a field for each name of which something is known.
class BindingFacts : public Facts {
 public:
  std::span<const std::string_view> list(Point point) final;
  Data data(Point point) final { return {bindings(point)}; }
  /// Sorted by name.
  Bindings bindings(Point point) const;

 private:
  /// Appends, in any order, the bindings at a point that is reached.
  virtual void bind(Point point, Bindings& bindings) const = 0;

  std::vector<std::string> texts_;
  std::vector<std::string_view> views_;
};

/// A set analysis of one procedure, whatever its type.
class SetProblem {
 public:
  virtual ~SetProblem() = default;
  /// If not, what a step does to one fact may depend on the others.
  virtual bool gen_kill() const = 0;
  virtual std::size_t size() const = 0;
  virtual std::string name(Fact fact) const = 0;
  virtual void boundary(FactSet& facts) const = 0;
  virtual void transfer(Action action, FactSet& facts) const = 0;
};

/// The facts of a set analysis. Their names are sorted once, so that a point compares no strings.
class SetFacts final : public Facts {
 public:
  SetFacts(std::unique_ptr<SetProblem> problem, Solution<FactSet> solution)
      : problem_(std::move(problem)), solution_(std::move(solution)) {}

  bool reached(Point point) const override { return set(point) != nullptr; }
  std::span<const std::string_view> list(Point point) override;
  std::any value(Point point) const override { return *set(point); }
  const FactSet* set(Point point) const override { return solution_.at(point); }
  const SetProblem& problem() const { return *problem_; }

  /// Sorted, without repeats. They are made on first use, which throws `Error` if they would fill hundreds of
  /// megabytes, as those of the parts of a huge expression do.
  const std::vector<std::string>& names();

  /// Calls `visit` with the index in `names()` of each fact of a set, in order.
  template <class Visit>
  void for_each_name(const FactSet& facts, Visit visit) {
    if (rank_.empty()) names();
    words_.clear();
    facts.for_each([&](Fact fact) {
      const std::uint32_t rank = rank_[fact];
      std::uint64_t& word = marks_[rank / 64];
      if (word == 0) words_.push_back(rank / 64);
      word |= std::uint64_t{1} << (rank % 64);
    });
    std::ranges::sort(words_);
    for (const std::size_t word : words_) {
      for (std::uint64_t bits = std::exchange(marks_[word], 0); bits != 0; bits &= bits - 1) {
        visit((word * 64) + static_cast<std::size_t>(std::countr_zero(bits)));
      }
    }
  }

 private:
  std::unique_ptr<SetProblem> problem_;
  Solution<FactSet> solution_;
  std::vector<std::uint32_t> rank_;
  std::vector<std::string> names_;
  // A bit for each rank, all 0 between calls, and the words of it that are in use.
  std::vector<std::uint64_t> marks_;
  std::vector<std::uint32_t> words_;
  std::vector<std::string_view> views_;
};

}  // namespace nestflow::driver
