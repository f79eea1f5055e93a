#include "nestflow/solver/detail/wide_sweep.hpp"

#include "nestflow/solver/rosen.hpp"

namespace nestflow::detail {

template <Direction Way, Confluence Join>
struct MapsOf<WideDomain<Way, Join>, LayoutView> {
  using type = const GenKillMaps<FactSet, Way, Join>&;
};

template <Direction Way, Confluence Join>
void sweep_wide(const Tree& tree, const WideDomain<Way, Join>& domain, AnySetVisitor visit,
                const Options<FactSet>& options) {
  sweep_domain(tree, domain, visit, options);
}

template void sweep_wide(const Tree&, const WideDomain<Direction::forward, Confluence::some_path>&,
                         AnySetVisitor, const Options<FactSet>&);
template void sweep_wide(const Tree&, const WideDomain<Direction::forward, Confluence::all_paths>&,
                         AnySetVisitor, const Options<FactSet>&);
template void sweep_wide(const Tree&, const WideDomain<Direction::backward, Confluence::some_path>&,
                         AnySetVisitor, const Options<FactSet>&);
template void sweep_wide(const Tree&, const WideDomain<Direction::backward, Confluence::all_paths>&,
                         AnySetVisitor, const Options<FactSet>&);

}  // namespace nestflow::detail
