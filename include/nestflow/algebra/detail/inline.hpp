// Marks the steps that run at every statement. Forcing them inline saves about 4% of the whole job of `live`
// and `reaching` on real programs. It only pays when optimizing.
#pragma once

#if defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#define NESTFLOW_INLINE [[gnu::always_inline]] inline
#else
#define NESTFLOW_INLINE inline
#endif
