// The released name of nestflow/ir/effects.hpp.
#pragma once

#include "nestflow/ir/effects.hpp"  // IWYU pragma: export
