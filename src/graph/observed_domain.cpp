#include "nestflow/graph/detail/observed_domain.hpp"

namespace nestflow::detail {

template Outcome observe_family<family::gen_kill>(const Observation&);
template Outcome observe_family<family::gen_kill | family::backward>(const Observation&);
template Outcome observe_family<0>(const Observation&);
template Outcome observe_family<family::widens>(const Observation&);

}  // namespace nestflow::detail
