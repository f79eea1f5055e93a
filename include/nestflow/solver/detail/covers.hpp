// The expected flow covers (Rosen §5), each from entering the statement.
//
// C++ lacks the paper's symbols: `*` is ∘, `&` is ∧ and `%` is @. The arcs are
//   q  a part's summary      b  into the part      a  out of the part
//   s  starting a loop       e  skipping or ending
// A backward problem uses the same covers, since reversing these graphs only renames their arcs.
#pragma once

#include <string>
#include <type_traits>

#include "nestflow/algebra/detail/inline.hpp"

namespace nestflow::detail::cover {

struct Expression {};
template <class T>
concept FlowExpression = std::is_base_of_v<Expression, T>;

template <char name>
struct Arc : Expression {};
template <class G, class F>
struct Composition : Expression {};
template <class G, class F>
struct Meet : Expression {};
template <class G, class F>
struct Product : Expression {};

template <FlowExpression G, FlowExpression F>
constexpr Composition<G, F> operator*(G /*g*/, F /*f*/) {
  return {};
}
template <FlowExpression G, FlowExpression F>
constexpr Meet<G, F> operator&(G /*g*/, F /*f*/) {
  return {};
}
template <FlowExpression G, FlowExpression F>
constexpr Product<G, F> operator%(G /*g*/, F /*f*/) {
  return {};
}

inline constexpr Arc<'1'> one;
inline constexpr Arc<'q'> q;
inline constexpr Arc<'b'> b;
inline constexpr Arc<'a'> a;
inline constexpr Arc<'s'> s;
inline constexpr Arc<'e'> e;
// In a statement of any number of parts: what the parts before this one came to.
inline constexpr Arc<'p'> earlier;

struct Sequence {
  static constexpr auto entering_part = earlier;
  static constexpr auto with_part = q * earlier;
};

// `if` and `case`.
struct Choice {
  static constexpr auto entering_part = b;
  static constexpr auto with_part = earlier & (a * q * b);
  static constexpr auto with_no_part = earlier & e;
};

struct While {
  static constexpr auto C = a * q * b;
  static constexpr auto start = one;
  static constexpr auto testing = one % C;
  static constexpr auto entering_body = b % C;
  static constexpr auto leaving = e % C;
};

struct For {
  static constexpr auto C = While::C;
  static constexpr auto start = s;
  static constexpr auto testing = While::testing * s;
  static constexpr auto entering_body = While::entering_body * s;
  static constexpr auto leaving = While::leaving * s;
};

struct Until {
  static constexpr auto C = b * a * q;
  static constexpr auto start = s;
  static constexpr auto entering_body = (one % C) * s;
  static constexpr auto testing = ((a * q) % C) * s;
  static constexpr auto leaving = ((e * a * q) % C) * s;
};

// Applies an expression without @ to `x`. `arcs(arc, x)` applies one arc and `arcs.meet(x, y)` meets.
template <char name, class Arcs, class X>
NESTFLOW_INLINE void apply(Arc<name> arc, Arcs& arcs, X& x) {
  if constexpr (name != '1') arcs(arc, x);
}

template <class G, class F, class Arcs, class X>
NESTFLOW_INLINE void apply(Composition<G, F> /*g∘f*/, Arcs& arcs, X& x) {
  apply(F{}, arcs, x);
  apply(G{}, arcs, x);
}

// `earlier ∧ f`, where the caller holds the value of `earlier`, which so grows by one part at a time.
template <class F, class Arcs, class X>
NESTFLOW_INLINE void accumulate(Meet<Arc<'p'>, F> /*p∧f*/, Arcs& arcs, X x, X& so_far) {
  apply(F{}, arcs, x);
  arcs.meet(so_far, x);
}

// `f ∘ earlier`, likewise.
template <class F, class Arcs, class X>
NESTFLOW_INLINE void accumulate(Composition<F, Arc<'p'>> /*f∘p*/, Arcs& arcs, X& so_far) {
  apply(F{}, arcs, so_far);
}

// `g @ C`, given the heads that the loop product made of C and the loop's start.
template <class X, class G, class C, class Arcs, class Heads>
NESTFLOW_INLINE X over_heads(Product<G, C> /*g@C*/, Arcs& arcs, const Heads& heads) {
  X result;
  for (const auto& head : heads) {
    X x = head;
    apply(G{}, arcs, x);
    arcs.meet(result, x);
  }
  return result;
}

template <class X, class P, class Arcs, class Heads>
NESTFLOW_INLINE X over_heads(Composition<P, Arc<'s'>> /*p∘s*/, Arcs& arcs, const Heads& heads) {
  return over_heads<X>(P{}, arcs, heads);
}

// The expression in the paper's symbols. `name(char)` gives an arc's text.
template <char arc, class Name>
std::string formula(Arc<arc> /*arc*/, const Name& name, bool /*nested*/ = false) {
  return arc == '1' ? std::string("1") : std::string(name(arc));
}

template <class G, class F, class Name>
std::string formula(Composition<G, F> /*g∘f*/, const Name& name, bool /*nested*/ = false) {
  return formula(G{}, name, true) + "∘" + formula(F{}, name, true);
}

template <class G, class F, class Name>
std::string formula(Meet<G, F> /*g∧f*/, const Name& name, bool nested = false) {
  const std::string text = formula(G{}, name, true) + " ∧ " + formula(F{}, name, true);
  return nested ? "(" + text + ")" : text;
}

template <class G, class F, class Name>
std::string formula(Product<G, F> /*g@f*/, const Name& name, bool nested = false) {
  const auto operand = [&](auto part) {
    const std::string text = formula(part, name, true);
    return text.find("∘") == std::string::npos ? text : "(" + text + ")";
  };
  const std::string text = operand(G{}) + " @ " + operand(F{});
  return nested ? "(" + text + ")" : text;
}

}  // namespace nestflow::detail::cover
