// Forwards to the header's home.
#pragma once

#include "nestflow/support/stack.hpp"
