// The sweep of a gen/kill problem whose facts do not fit a word. The library holds it compiled, which spares
// each analysis a quarter of its compile time. Beside the work on wide sets, calls through pointers cost
// little.
#pragma once

#include <cstddef>
#include <cstdint>

#include "nestflow/algebra/detail/set_domain.hpp"
#include "nestflow/solver/options.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow::detail {

template <Direction Way, Confluence Join>
class WideDomain : public GenKillMaps<FactSet, Way, Join> {
 public:
  static constexpr bool widens = false;

  template <class A>
  explicit WideDomain(const GenKillDomain<A, FactSet>& domain)
      : GenKillMaps<FactSet, Way, Join>(domain),
        boundary_(domain.boundary()),
        size_(domain.size()),
        erased_(&domain),
        transfer_([](const void* of, Action action, FactSet& x) {
          static_cast<const GenKillDomain<A, FactSet>*>(of)->transfer(action, x);
        }) {}

  const FactSet& boundary() const { return boundary_; }
  bool transfer(Action action, FactSet& x) const {
    transfer_(erased_, action, x);
    return true;
  }
  static bool assume(Action /*test*/, std::uint32_t /*arm*/, FactSet& /*x*/) { return true; }
  static const FactSet& publish(const FactSet& x) { return x; }
  FactSet admit(const FactSet& facts) const { return with_size(facts, size_); }

 private:
  FactSet boundary_;
  std::size_t size_;
  const void* erased_;
  void (*transfer_)(const void* domain, Action action, FactSet& x);
};

class AnySetVisitor {
 public:
  // It takes a pointer, so that a function will do as well as an object.
  template <class Visit>
  explicit AnySetVisitor(Visit* const& visit)
      : visit_(static_cast<const void*>(&visit)),
        call_([](const void* erased, Point point, const FactSet* value) {
          (**static_cast<Visit* const*>(erased))(point, value);
        }) {}

  void operator()(Point point, const FactSet* value) const { call_(visit_, point, value); }

 private:
  const void* visit_;
  void (*call_)(const void* visit, Point point, const FactSet* value);
};

template <Direction Way, Confluence Join>
void sweep_wide(const Tree& tree, const WideDomain<Way, Join>& domain, AnySetVisitor visit,
                const Options<FactSet>& options);

}  // namespace nestflow::detail
