// One small analysis, which the benchmark only compiles.
#include <nestflow/solver/rosen.hpp>
#include <nestflow/tree/builder.hpp>

struct Live {
  static constexpr auto direction = nestflow::Direction::backward;
  static constexpr auto confluence = nestflow::Confluence::some_path;
  std::size_t locals;

  std::size_t size() const { return locals; }
  void boundary(auto& /*live*/) const {}
  void transfer(nestflow::Action a, auto& live) const { a % 2 ? live.insert(a / 2) : live.erase(a / 2); }
};

int main(int count, char** /*arguments*/) {
  nestflow::TreeBuilder builder;
  builder.simple(1);
  return nestflow::solve(builder.finish(), Live{static_cast<std::size_t>(count)}).in(0)->contains(0);
}
