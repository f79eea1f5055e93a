#include "nestflow/driver/facts.hpp"

#include <numeric>

namespace nestflow::driver {
namespace {

// Without spaces, which part one fact from the next: `[1,100]`.
void append_data(std::string& text, const Data& data) {
  std::string_view comma;
  if (const auto* list = std::get_if<Data::List>(&data.held)) {
    text += '[';
    for (const Data& item : *list) append_data(text += std::exchange(comma, ","), item);
    text += ']';
  } else if (const auto* record = std::get_if<Bindings>(&data.held)) {
    text += '{';
    for (const auto& [name, value] : *record)
      append_data(text.append(std::exchange(comma, ",")).append(name) += ':', value);
    text += '}';
  } else if (const auto* number = std::get_if<std::int64_t>(&data.held)) {
    text += std::to_string(*number);
  } else if (const auto* natural = std::get_if<std::uint64_t>(&data.held)) {
    text += std::to_string(*natural);
  } else {
    const auto* word = std::get_if<std::string>(&data.held);
    text += word != nullptr ? std::string_view(*word) : "null";
  }
}

}  // namespace

Data Facts::data(Point point) {
  Data::List items;
  for (const std::string_view fact : list(point)) items.push_back({std::string(fact)});
  return {std::move(items)};
}

Bindings BindingFacts::bindings(Point point) const {
  Bindings found;
  if (reached(point)) bind(point, found);
  std::ranges::sort(found, {}, &Binding::name);
  return found;
}

std::span<const std::string_view> BindingFacts::list(Point point) {
  Bindings found;
  if (reached(point)) bind(point, found);
  texts_.clear();
  for (const auto& [name, value] : found) append_data(texts_.emplace_back(name) += '=', value);
  views_.assign(texts_.begin(), texts_.end());
  std::ranges::sort(views_);
  return views_;
}

std::span<const std::string_view> SetFacts::list(Point point) {
  views_.clear();
  if (const FactSet* facts = set(point))
    for_each_name(*facts, [&](std::size_t k) { views_.emplace_back(names_[k]); });
  return views_;
}

const std::vector<std::string>& SetFacts::names() {
  constexpr std::size_t most_name_bytes = std::size_t{512} << 20;
  if (!rank_.empty()) return names_;
  const std::size_t size = problem_->size();
  std::vector<std::string> by_fact(size);
  std::size_t bytes = 0;
  for (Fact fact = 0; fact < size; ++fact) {
    by_fact[fact] = problem_->name(fact);
    bytes += by_fact[fact].size();
    if (bytes > most_name_bytes)
      throw Error("the names of one procedure's facts take more than 512 MiB, which is too much to print");
  }
  std::vector<Fact> order(size);
  std::iota(order.begin(), order.end(), Fact{0});
  std::ranges::sort(order, {}, [&](Fact fact) -> const std::string& { return by_fact[fact]; });

  rank_.resize(size);
  marks_.resize((size + 63) / 64);
  names_.reserve(size);
  for (const Fact fact : order) {
    if (names_.empty() || names_.back() != by_fact[fact]) names_.push_back(std::move(by_fact[fact]));
    rank_[fact] = static_cast<std::uint32_t>(names_.size() - 1);
  }
  return names_;
}

}  // namespace nestflow::driver
