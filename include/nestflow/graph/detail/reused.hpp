// Buffers that outlive one solve, so that a small procedure allocates nothing. Without them, `live` by
// `Worklist` takes a third longer on SQLite and stb.
#pragma once

#include <cstddef>
#include <memory>
#include <utility>

namespace nestflow::detail {

// Borrows an empty T from this thread's spares. T has `clear()` and `size()`. A large one is not kept.
template <class T>
class Reused {
 public:
  Reused() : held_(std::move(spares())) {
    if (held_) {
      spares() = std::move(held_->next);
    } else {
      held_ = std::make_unique<Spare>();
    }
  }
  Reused(const Reused&) = delete;
  Reused& operator=(const Reused&) = delete;
  ~Reused() {
    constexpr std::size_t largest_kept = std::size_t{1} << 16;
    if (held_->buffer.size() > largest_kept) return;
    held_->buffer.clear();
    held_->next = std::move(spares());
    spares() = std::move(held_);
  }

  T& operator*() const { return held_->buffer; }
  T* operator->() const { return &held_->buffer; }
  decltype(auto) operator[](std::size_t k) const { return held_->buffer[k]; }

 private:
  struct Spare {
    T buffer;
    std::unique_ptr<Spare> next;
  };

  static std::unique_ptr<Spare>& spares() {
    thread_local std::unique_ptr<Spare> first;
    return first;
  }

  std::unique_ptr<Spare> held_;
};

}  // namespace nestflow::detail
