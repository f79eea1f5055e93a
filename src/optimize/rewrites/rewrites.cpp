#include "optimize/rewrites/rewrites.hpp"

#include <algorithm>

#include "optimize/rewrites/substitution.hpp"

namespace nestflow::optimize {

// A rewrite looks through the editor's outline, and edits what it can.
using Apply = void(Editor&);

#define NESTFLOW_REWRITE(pass, when, function) Apply function;
#define NESTFLOW_SUBSTITUTION(pass, function) Substitute function;
#include "optimize/rewrites/rewrites.def"
#undef NESTFLOW_REWRITE
#undef NESTFLOW_SUBSTITUTION

namespace {

enum class When : std::uint8_t {
  // Once in each round, on one sweep of `constants` and `ranges`.
  first,
  // Until none of them applies.
  repeatedly,
  // When those are at rest, so that temporaries are made only where nothing simpler helps.
  moving,
  // When a round has changed nothing, since `affine` costs the most.
  last
};

struct Rewrite {
  std::string_view pass;
  When when;
  Apply* apply = nullptr;
  // All substitutions go through the statements together, since each opens the way for the others.
  Substitute* substitute = nullptr;
};

constexpr Rewrite all_rewrites[] = {
#define NESTFLOW_REWRITE(pass, when, function) {pass, When::when, function},
#define NESTFLOW_SUBSTITUTION(pass, function) {pass, When::repeatedly, nullptr, function},
#include "optimize/rewrites/rewrites.def"
#undef NESTFLOW_REWRITE
#undef NESTFLOW_SUBSTITUTION
};

class Pipeline {
 public:
  explicit Pipeline(Editor& editor) : editor_(editor) {
    const std::vector<std::string>& chosen = editor.context.options.passes;
    for (const Rewrite& rewrite : all_rewrites) {
      if (!chosen.empty() && std::ranges::count(chosen, rewrite.pass) == 0) continue;
      if (rewrite.substitute == nullptr || substitutions_.empty()) stages_.push_back({&rewrite});
      if (rewrite.substitute != nullptr) substitutions_.push_back({rewrite.pass, rewrite.substitute});
    }
  }

  void run() {
    const std::size_t start = editor_.edits();
    each(When::first);
    do {
      settle();
    } while ((editor_.edits() != start && each(When::first)) || each(When::last));
  }

 private:
  struct Stage {
    const Rewrite* rewrite;
    // The count of edits at which it last found nothing to do.
    std::size_t idle_at = ~std::size_t{0};
  };

  // These tell whether anything changed.
  bool apply(Stage& stage) {
    const Rewrite& rewrite = *stage.rewrite;
    const std::size_t before = editor_.edits();
    if (stage.idle_at == before) return false;
    editor_.refresh();
    editor_.pass = rewrite.pass;
    rewrite.apply != nullptr ? rewrite.apply(editor_) : substitute(editor_, substitutions_);
    // The values that the first ones saw may have been from before some of those edits.
    if (editor_.edits() == before && rewrite.when != When::first) stage.idle_at = before;
    return editor_.edits() != before;
  }
  bool each(When when) {
    bool changed = false;
    for (Stage& stage : stages_) changed |= stage.rewrite->when == when && apply(stage);
    editor_.forget_values();
    return changed;
  }
  void settle() {
    while (each(When::repeatedly) || each(When::moving)) {
    }
  }

  Editor& editor_;
  std::vector<Stage> stages_;
  std::vector<Substitution> substitutions_;
};

}  // namespace

void rewrite(Editor& editor) { Pipeline(editor).run(); }

std::span<const std::string_view> passes() {
  static const std::vector<std::string_view> names = [] {
    std::vector<std::string_view> found;
    for (const Rewrite& rewrite : all_rewrites) {
      if (std::ranges::count(found, rewrite.pass) == 0) found.push_back(rewrite.pass);
    }
    return found;
  }();
  return names;
}

}  // namespace nestflow::optimize
