// Tables that an edit or a query reads at a few scattered places.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace nestflow::detail {

// Only a hint, and none for a small block.
void prefer_huge_pages(void* block, std::size_t bytes) noexcept;

// With small pages, finding each page takes longer than reading from it.
template <class T>
struct HugePageAllocator {
  using value_type = T;

  HugePageAllocator() = default;
  template <class U>
  explicit HugePageAllocator(const HugePageAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    T* const block = std::allocator<T>().allocate(count);
    prefer_huge_pages(block, count * sizeof(T));
    return block;
  }
  void deallocate(T* block, std::size_t count) noexcept { std::allocator<T>().deallocate(block, count); }
  bool operator==(const HugePageAllocator&) const = default;
};

template <class T>
using LargeVector = std::vector<T, HugePageAllocator<T>>;

}  // namespace nestflow::detail
