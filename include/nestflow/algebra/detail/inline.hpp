// Marks the steps that run at every statement. Forcing them inline only pays when optimizing.
#pragma once

#if defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#define NESTFLOW_INLINE [[gnu::always_inline]] inline
#else
#define NESTFLOW_INLINE inline
#endif
