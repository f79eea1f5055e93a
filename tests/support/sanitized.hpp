// A sanitized build is many times slower, so its tests take fewer seeds and smaller programs.
#pragma once

namespace nestflow::test {

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
inline constexpr bool sanitized = true;
#else
inline constexpr bool sanitized = false;
#endif

}  // namespace nestflow::test
