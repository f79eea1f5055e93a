#include "nestflow/driver/facts.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "report/escape.hpp"

namespace nestflow::report {
namespace {

// Names are sorted and escaped once, so that a point costs no comparison of strings.
class SetFacts final : public Facts {
 public:
  SetFacts(std::unique_ptr<SetProblem> problem, Solution<FactSet> solution)
      : problem_(std::move(problem)), solution_(std::move(solution)) {}

  const SetProblem* set_problem() const override { return problem_.get(); }
  const FactSet* set(Point point) const override { return solution_.at(point); }
  bool reached(Point point) const override { return solution_.at(point) != nullptr; }

  std::span<const std::string_view> list(Point point) override {
    if (quoted_.empty()) name_facts();
    views_.clear();
    if (const FactSet* set = solution_.at(point)) {
      for_each_rank(*set, [&](std::size_t rank) { views_.emplace_back(names_[rank]); });
    }
    return views_;
  }

  void write_json(Output& out, Point point) override {
    const FactSet* set = solution_.at(point);
    if (set == nullptr) {
      out << "null";
      return;
    }
    if (quoted_.empty()) name_facts();
    // Most points have the value of the point written before them.
    if (last_ == nullptr || !(*set == *last_)) render(*set);
    last_ = set;
    out << '[' << rendered_ << ']';
  }

 private:
  // A copy of a fixed size is one instruction, and most names fit it.
  static constexpr std::size_t stride = 32;

  static constexpr std::size_t most_name_bytes = std::size_t{512} << 20;

  void name_facts() {
    const std::size_t size = problem_->size();
    std::vector<std::string> names(size);
    std::size_t bytes = 0;
    for (Fact fact = 0; fact < size; ++fact) {
      names[fact] = problem_->name(fact);
      bytes += names[fact].size();
      if (bytes > most_name_bytes)
        throw Error("the names of one procedure's facts take more than 512 MiB, which is too much to print");
    }
    std::vector<Fact> order(size);
    std::iota(order.begin(), order.end(), Fact{0});
    std::ranges::sort(order, {}, [&](Fact fact) -> const std::string& { return names[fact]; });

    rank_.resize(size);
    marks_.resize((size + 63) / 64);
    names_.reserve(size);
    quoted_starts_.reserve(size + 1);
    quoted_starts_.push_back(0);
    StringOutput out;
    for (const Fact fact : order) {
      if (names_.empty() || names_.back() != names[fact]) {
        out << JsonString{names[fact]} << ", ";
        quoted_starts_.push_back(out.size());
        names_.push_back(std::move(names[fact]));
      }
      rank_[fact] = static_cast<std::uint32_t>(names_.size() - 1);
    }
    out.repeat(' ', stride);
    quoted_ = out.take();
  }

  void render(const FactSet& set) {
    scratch_.resize(quoted_.size());
    char* next = scratch_.data();
    for_each_rank(set, [&](std::size_t rank) {
      const char* name = quoted_.data() + quoted_starts_[rank];
      const std::size_t size = quoted_starts_[rank + 1] - quoted_starts_[rank];
      size <= stride ? std::memcpy(next, name, stride) : std::memcpy(next, name, size);
      next += size;
    });
    rendered_ = {scratch_.data(), next == scratch_.data() ? next : next - 2};
  }

  template <class Visit>
  void for_each_rank(const FactSet& set, Visit visit) {
    words_.clear();
    set.for_each([&](Fact fact) {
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

  std::unique_ptr<SetProblem> problem_;
  Solution<FactSet> solution_;
  std::vector<std::uint32_t> rank_;
  std::vector<std::string> names_;
  std::string quoted_;
  std::vector<std::size_t> quoted_starts_;
  // A bit for each rank, all 0 between calls, and the words of it that are in use.
  std::vector<std::uint64_t> marks_;
  std::vector<std::uint32_t> words_;
  std::vector<std::string_view> views_;
  const FactSet* last_ = nullptr;
  std::string scratch_;
  std::string_view rendered_;
};

}  // namespace

std::unique_ptr<Facts> set_facts(std::unique_ptr<SetProblem> problem, Solution<FactSet> solution) {
  return std::make_unique<SetFacts>(std::move(problem), std::move(solution));
}

const Bindings& BindingFacts::bindings(Point point) {
  bindings_.clear();
  if (reached(point)) bind(point, bindings_);
  std::ranges::sort(bindings_, {}, &Binding::name);
  return bindings_;
}

std::span<const std::string_view> BindingFacts::list(Point point) {
  texts_.clear();
  for (const auto& [name, json] : bindings(point)) {
    std::string& text = texts_.emplace_back(name);
    text += '=';
    std::ranges::copy_if(json, std::back_inserter(text), [](char c) { return c != '"' && c != ' '; });
  }
  views_.assign(texts_.begin(), texts_.end());
  std::ranges::sort(views_);
  return views_;
}

void BindingFacts::write_json(Output& out, Point point) {
  if (!reached(point)) {
    out << "null";
    return;
  }
  std::string_view separator;
  out << '{';
  for (const auto& [name, json] : bindings(point)) {
    out << std::exchange(separator, ", ") << JsonString{name} << ": " << json;
  }
  out << '}';
}

}  // namespace nestflow::report
