// The version of these headers. The build reads it from here.
#pragma once

// NOLINTBEGIN(*-macro-to-enum): they are for `#if`.
#define NESTFLOW_VERSION_MAJOR 0
#define NESTFLOW_VERSION_MINOR 1
#define NESTFLOW_VERSION_PATCH 0
// NOLINTEND(*-macro-to-enum)

/// For `#if NESTFLOW_VERSION_AT_LEAST(0, 1, 0)`.
#define NESTFLOW_VERSION_AT_LEAST(major, minor, patch)                    \
  (NESTFLOW_VERSION_MAJOR != (major)   ? NESTFLOW_VERSION_MAJOR > (major) \
   : NESTFLOW_VERSION_MINOR != (minor) ? NESTFLOW_VERSION_MINOR > (minor) \
                                       : NESTFLOW_VERSION_PATCH >= (patch))
