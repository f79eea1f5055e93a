// What the sweeps of all set analyses share, compiled once.
#include "nestflow/solver/detail/slots.hpp"
#include "nestflow/solver/solution.hpp"

namespace nestflow {

template class Solution<FactSet>;
template class detail::Slots<detail::WordSet>;
template class detail::Slots<FactSet>;

}  // namespace nestflow
