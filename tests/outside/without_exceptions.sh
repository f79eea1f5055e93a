# Builds with pkg-config's flags and LLVM's, under both compilers: all of the core's headers, and an error handler.
for tool in pkg-config g++-12 clang++-19; do command -v $tool >/dev/null || exit 77; done
cmake --install "$BUILD" --prefix "$PWD/first" >/dev/null
mv first prefix
PKG_CONFIG_PATH=$(dirname "$(find "$PWD/prefix" -name nestflow.pc)")
export PKG_CONFIG_PATH

for folder in support algebra tree solver graph ir analyses concurrent; do
  (cd prefix/include && ls nestflow/$folder/*.hpp) | sed 's/.*/#include <&>/'
done >main.cpp
cat >>main.cpp <<'END'
#include <cstdio>
#include <cstdlib>

static_assert(NESTFLOW_VERSION_AT_LEAST(0, 1, 0) && NESTFLOW_VERSION_AT_LEAST(0, 0, 9));
static_assert(!NESTFLOW_VERSION_AT_LEAST(NESTFLOW_VERSION_MAJOR, NESTFLOW_VERSION_MINOR + 1, 0));

// It never comes to rest.
struct Sinking {
  struct Value {
    long depth = 0;
    static Value top() { return {}; }
    bool meet(const Value& other) { return other.depth > depth && (depth = other.depth, true); }
    bool operator==(const Value&) const = default;
  };
  static constexpr auto direction = nestflow::Direction::forward;
  static Value boundary() { return {}; }
  static void transfer(nestflow::Action, Value& x) { ++x.depth; }
};

int main() {
  nestflow::set_error_handler([](const nestflow::Error& error) {
    std::printf("%d.%d.%d %s\n", NESTFLOW_VERSION_MAJOR, NESTFLOW_VERSION_MINOR, NESTFLOW_VERSION_PATCH, error.what());
    std::exit(0);
  });
  nestflow::TreeBuilder builder;
  builder.simple(0), builder.begin_while(0), builder.simple(0), builder.end();
  nestflow::solve(builder.finish(), Sinking{});
  return 1;
}
END
for compiler in g++-12 clang++-19; do
  # shellcheck disable=SC2046
  $compiler -std=c++20 -fno-exceptions -fno-rtti -Wall -Wextra -Wpedantic -Werror main.cpp \
    $(pkg-config --cflags --libs nestflow) -o main
  [ "$(./main)" = "$(pkg-config --modversion nestflow) the analysis does not converge in the loop at statement 2" ]
done

# Some warnings come only with optimization.
for compiler in g++-12 clang++-19; do
  $compiler -std=c++20 -O2 -Wall -Wextra -Wpedantic -Werror -Iprefix/include -c "$ROOT/bench/small_analysis.cc"
done
