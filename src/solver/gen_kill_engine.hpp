// A summary cache and its queries, for one way of storing the sets.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "nestflow/solver/detail/descent.hpp"
#include "nestflow/solver/detail/summary_reader.hpp"
#include "solver/dense_domain.hpp"

namespace nestflow::detail {

template <class Domain>
class GenKillEngine : public GenKillSolver::Engine {
 public:
  GenKillEngine(std::shared_ptr<Cells> cells, const KnownFacts& facts)
      : domain_(facts), cache_(std::move(cells), domain_) {}

  bool grow() override {
    descent_.restart();
    return domain_.grow(cache_.cells());
  }
  std::optional<FactSet> at(CellId cell, Side side) override {
    cache_.refresh();
    const auto value = descent_.at(cell, side);
    return value ? std::optional(domain_.export_value(*value)) : std::nullopt;
  }
  bool holds(CellId cell, Side side, Fact fact) override {
    cache_.refresh();
    const auto value = descent_.at(cell, side);
    return value && domain_.contains(*value, fact);
  }
  bool select(Site site, std::span<const Fact> candidates, std::vector<Fact>& found) override {
    cache_.refresh();
    const auto value = descent_.before(site);
    if (!value) return false;
    for (const Fact fact : candidates) {
      if (domain_.contains(*value, fact)) found.push_back(fact);
    }
    return true;
  }

 protected:
  Domain domain_;
  SummaryCache<Domain> cache_;

 private:
  SummaryReader<Domain> reader_{cache_, domain_};
  Descent<SummaryReader<Domain>> descent_{reader_};
};

// A sparse set may be large, so one fact is followed down the tree alone.
template <bool Forward>
class SparseEngine final : public GenKillEngine<SparseDomain<Forward>> {
  using Base = GenKillEngine<SparseDomain<Forward>>;
  using Reader = SummaryReader<SparseDomain<Forward>, OneFactDomain<Forward>>;

 public:
  SparseEngine(std::shared_ptr<Cells> cells, const KnownFacts& facts)
      : Base(std::move(cells), facts), one_{{}, this->domain_, facts} {}

  bool grow() override {
    one_descent_.restart();
    return Base::grow();
  }
  bool holds(CellId cell, Side side, Fact fact) override {
    // A pass that asks for many facts between two edits does better to share the sets on its way.
    constexpr std::uint32_t most_restarts = 8;
    if (!one_descent_.resumes()) restarts_ = 0;
    if (fact != one_.fact) {
      if (restarts_ == most_restarts) return Base::holds(cell, side, fact);
      ++restarts_;
      one_.fact = fact;
      one_descent_.restart();
    }
    this->cache_.refresh();
    const auto value = one_descent_.at(cell, side);
    return value && value->holds;
  }

 private:
  OneFactDomain<Forward> one_;
  Reader one_reader_{this->cache_, one_};
  Descent<Reader> one_descent_{one_reader_};
  std::uint32_t restarts_ = 0;  // since the last edit
};

template <bool Forward>
std::unique_ptr<GenKillSolver::Engine> make_engine(const std::shared_ptr<Cells>& cells,
                                                   const KnownFacts& facts) {
  if (OneWordDomain<Forward>::fits(facts)) {
    return std::make_unique<GenKillEngine<OneWordDomain<Forward>>>(cells, facts);
  }
  if (DenseShape(facts).suits(*cells))
    return std::make_unique<GenKillEngine<DenseDomain<Forward>>>(cells, facts);
  return std::make_unique<SparseEngine<Forward>>(cells, facts);
}

}  // namespace nestflow::detail
