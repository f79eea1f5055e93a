// The released name of nestflow/ir/program.hpp.
#pragma once

#include "nestflow/ir/program.hpp"  // IWYU pragma: export
