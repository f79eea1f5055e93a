// Each analysis here misses one requirement, which the compiler must name. See check.sh.
#include "nestflow/algebra/detail/domain.hpp"

using namespace nestflow;

struct Unit {
  static Unit top();
  bool meet(const Unit&);
  bool operator==(const Unit&) const = default;
};
struct Forward {
  static constexpr Direction direction = Direction::forward;
};
template <class V>
struct Over : Forward {
  using Value = V;
  V boundary() const;
  void transfer(Action, V&) const;
};

// error: an analysis needs static constexpr Direction direction
struct NoDirection {
  using Value = Unit;
  Unit boundary() const;
  void transfer(Action, Unit&) const;
};
// error: an analysis needs a Value type
struct NoValue : Forward {};
// error: a Value needs static Value top()
struct NoTop {
  bool meet(const NoTop&);
  bool operator==(const NoTop&) const = default;
};
// error: a Value needs bool meet(const Value&)
struct VoidMeet {
  static VoidMeet top();
  void meet(const VoidMeet&);
  bool operator==(const VoidMeet&) const = default;
};
// error: a Value needs operator==
struct NoEquality {
  static NoEquality top();
  bool meet(const NoEquality&);
};
// error: an analysis needs Value boundary() const
struct NoBoundary : Over<Unit> {
  void boundary() const;
};
// error: an analysis needs transfer(Action, Value&) const
struct MutableTransfer : Over<Unit> {
  void transfer(Action, Unit&);
};
// error: assume must be bool assume(Action, std::uint32_t arm, Value&) const
struct AssumeWithoutArm : Over<Unit> {
  bool assume(Action, Unit&) const;
};
// error: an analysis with a Map needs identity, map, compose, apply
struct MapAlone : Over<Unit> {
  using Map = Unit;
};
// error: a gen/kill analysis needs size() const
struct NoSize : Forward {
  static constexpr Confluence confluence = Confluence::some_path;
  void boundary(auto&) const {}
  void transfer(Action, auto&) const {}
};
struct Sets : NoSize {
  std::size_t size() const;
};
// error: assume must be bool assume(Action, std::uint32_t arm, auto& facts) const
struct SetAssumeWithoutArm : Sets {
  bool assume(Action, auto&) const;
};
// error: give it static constexpr bool reads_facts = true
struct ReadsUnannounced : Sets {
  void transfer(Action, auto& facts) const { facts.insert(facts.contains(0)); }
};
void read() {
  detail::with_domain(ReadsUnannounced{}, [](const auto& domain) {
    auto x = domain.top();
    domain.transfer(0, x);
  });
}
// error: transfer changes a copy
struct TransferByValue : Over<Unit> {
  void transfer(Action, Unit) const;
};

template <class... A>
void use() {
  (detail::with_domain(A{}, [](const auto&) {}), ...);
}
template void use<NoDirection, NoValue, Over<NoTop>, Over<VoidMeet>, Over<NoEquality>, NoBoundary,
                  MutableTransfer, AssumeWithoutArm, MapAlone, NoSize, SetAssumeWithoutArm, TransferByValue>();
