#include "algebra/word_kernels.hpp"

#include <array>
#include <utility>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algebra/word_kernels.cpp"
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_DISABLED_TARGETS (HWY_AVX3 | HWY_AVX3_DL | HWY_SSE4)  // they add nothing to a chunk of four words
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace nestflow::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<Word, SetNode::chunk_words> tag;
using Vector = hn::Vec<decltype(tag)>;

enum class Logic { unite, intersect, subtract };

HWY_INLINE bool any(Vector v) { return !hn::AllTrue(tag, hn::Eq(v, hn::Zero(tag))); }

template <Logic logic>
unsigned combine(Word* out, const Word* a, const Word* b, std::size_t words) {
  Vector first = hn::Zero(tag);
  Vector second = hn::Zero(tag);
  for (std::size_t k = 0; k < words; k += hn::Lanes(tag)) {
    const Vector x = hn::LoadU(tag, a + k);
    const Vector y = hn::LoadU(tag, b + k);
    const Vector result = logic == Logic::unite       ? hn::Or(x, y)
                          : logic == Logic::intersect ? hn::And(x, y)
                                                      : hn::AndNot(y, x);
    first = hn::Or(first, hn::Xor(result, x));
    second = hn::Or(second, hn::Xor(result, y));
    hn::StoreU(result, tag, out + k);
  }
  return (any(first) ? from_first : 0U) | (any(second) ? from_second : 0U);
}

void clamp(Word* out, const Word* a, const Word* low, const Word* high, std::size_t words) {
  for (std::size_t k = 0; k < words; k += hn::Lanes(tag)) {
    const Vector kept = hn::And(hn::LoadU(tag, a + k), hn::LoadU(tag, high + k));
    hn::StoreU(hn::Or(hn::LoadU(tag, low + k), kept), tag, out + k);
  }
}

unsigned clamp_and_compare(Word* out, const Word* a, const Word* low, const Word* high, std::size_t words) {
  Vector first = hn::Zero(tag);
  Vector second = hn::Zero(tag);
  Vector third = hn::Zero(tag);
  for (std::size_t k = 0; k < words; k += hn::Lanes(tag)) {
    const Vector x = hn::LoadU(tag, a + k);
    const Vector y = hn::LoadU(tag, low + k);
    const Vector z = hn::LoadU(tag, high + k);
    const Vector result = hn::Or(y, hn::And(x, z));
    first = hn::Or(first, hn::Xor(result, x));
    second = hn::Or(second, hn::Xor(result, y));
    third = hn::Or(third, hn::Xor(result, z));
    hn::StoreU(result, tag, out + k);
  }
  return (any(first) ? from_first : 0U) | (any(second) ? from_second : 0U) | (any(third) ? from_third : 0U);
}

void copy(Word* out, const Word* a, std::size_t words) {
  for (std::size_t k = 0; k < words; k += hn::Lanes(tag)) hn::StoreU(hn::LoadU(tag, a + k), tag, out + k);
}

void fill(Word* out, Word value, std::size_t words) {
  std::size_t k = 0;
  for (; k + hn::Lanes(tag) <= words; k += hn::Lanes(tag)) hn::StoreU(hn::Set(tag, value), tag, out + k);
  for (; k < words; ++k) out[k] = value;
}

bool equal(const Word* a, const Word* b, std::size_t words) {
  Vector difference = hn::Zero(tag);
  for (std::size_t k = 0; k < words; k += hn::Lanes(tag)) {
    difference = hn::Or(difference, hn::Xor(hn::LoadU(tag, a + k), hn::LoadU(tag, b + k)));
  }
  return !any(difference);
}

constexpr WordKernels kernels() {
  return {combine<Logic::unite>,
          combine<Logic::intersect>,
          combine<Logic::subtract>,
          clamp,
          clamp_and_compare,
          copy,
          fill,
          equal};
}

}  // namespace nestflow::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nestflow::detail {

namespace {

// Highway's own dispatch needs libhwy. Loading version 1.0 calibrates a timer, which takes longer than most
// commands do, with an instruction that old processors lack.
WordKernels widest_kernels() {
#if HWY_ARCH_X86
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
  const std::array<std::pair<bool, WordKernels (*)()>, 2> targets{
      {{avx2, HWY_CHOOSE_AVX2(kernels)}, {__builtin_cpu_supports("ssse3") != 0, HWY_CHOOSE_SSSE3(kernels)}}};
  for (const auto& [supported, make] : targets) {
    if (supported && make != nullptr) return make();
  }
#endif
  return HWY_STATIC_DISPATCH(kernels)();
}

constexpr WordKernels scalar_kernels = (HWY_CHOOSE_FALLBACK(kernels))();

[[maybe_unused]] const bool dispatched = (use_vector_instructions(true), true);

}  // namespace

constinit WordKernels word_kernels = scalar_kernels;

void use_vector_instructions(bool on) { word_kernels = on ? widest_kernels() : scalar_kernels; }

}  // namespace nestflow::detail
#endif
