#include "nestflow/optimize/optimize.hpp"

#include <algorithm>
#include <iterator>

#include "nestflow/nest/reader.hpp"
#include "nestflow/support/stack.hpp"
#include "optimize/rewrites/rewrites.hpp"
#include "optimize/text/printer.hpp"

namespace nestflow::optimize {
namespace {

constexpr std::size_t stack_per_level = std::size_t{20} << 10;

// The most frequent one. Only UTF-16 and UTF-32 have zero bytes, and one stands beside each ASCII character.
std::string_view line_ending_of(std::string_view bytes) {
  std::size_t returns = 0, feeds = 0, pairs = 0;
  char last = 0;
  const bool wide = bytes.find('\0') != std::string_view::npos;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const char c = bytes[at];
    if (wide && (at ^ 1) < bytes.size() && bytes[at ^ 1] != 0) continue;
    returns += c == '\r' ? 1U : 0U;
    feeds += c == '\n' ? 1U : 0U;
    pairs += c == '\n' && last == '\r' ? 1U : 0U;
    if (c != 0) last = c;
  }
  if (feeds - pairs >= std::max(pairs, returns - pairs)) return "\n";
  return pairs >= returns - pairs ? "\r\n" : "\r";
}

std::string saved_like(std::string_view bytes, std::string_view text) {
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  const std::string_view ending = line_ending_of(bytes);
  std::string saved(bytes.starts_with(mark) ? mark : "");
  for (std::size_t end = 0; (end = text.find('\n')) != std::string_view::npos; text.remove_prefix(end + 1)) {
    saved.append(text.substr(0, end)).append(ending);
  }
  return saved.append(text);
}

// Enough for the analyses too, each of whose queries would otherwise make a stack of its own.
template <class Job>
void with_stack_for(const Tree& tree, Job job) {
  with_stack(tree.depth() < 8 ? 0 : (tree.depth() + 32) * stack_per_level, job);
}

// Rewrites each procedure after those that it calls. It does so again if that has shown more of a recursive
// procedure, or of what channels carry.
class ProgramRewriter {
 public:
  ProgramRewriter(Program& program, const Options& options)
      : program_(program),
        summaries_(program),
        context_{program, options, summaries_},
        drafts_(program.procedures.size()) {
    if (options.remarks) context_.source.emplace(program.text);
    if (options.loop_products) products_ = options.loop_products(program);
    products_.resize(drafts_.size());
  }

  void run() {
    context_.messages = messages_of(program_, summaries_);
    for (bool again = true; again;) {
      // An update would solve a whole cycle of calls for each of its members, so those wait for the end.
      bool outdated = false;
      const Adjacency components = summaries_.graph().components();
      for (std::uint32_t component = 0; component < components.size(); ++component) {
        for (const std::uint32_t k : components[component]) {
          if (!rewrite_procedure(k) || program_.procedures[k].process) continue;
          summaries_.graph().recursive(k) ? void(outdated = true) : void(summaries_.update(k));
        }
      }
      const Messages before = std::exchange(context_.messages, messages_of(program_, summaries_));
      again = (outdated && summarize_again()) || before != context_.messages;
    }
  }

  Result print() {
    const Source& source = context_.source ? *context_.source : context_.source.emplace(program_.text);
    Writer writer(source);
    Result result;
    for (std::optional<Draft>& draft : drafts_) {
      if (!draft || !draft->changed) continue;
      draft->name_temporaries(source);
      with_stack_for(draft->procedure.tree, [&] { optimize::print(program_, *draft, source, writer); });
      std::ranges::move(draft->remarks, std::back_inserter(result.remarks));
    }
    writer.keep(writer.next(), source.last());
    result.text = std::move(writer).finish();
    std::ranges::stable_sort(result.remarks, {}, &Remark::position);
    return result;
  }

 private:
  // These tell whether anything changed.
  bool summarize_again() {
    const ProcedureSummaries before = std::exchange(summaries_, ProcedureSummaries(program_));
    for (std::size_t k = 0; k < program_.procedures.size(); ++k) {
      if (before[k] != summaries_[k]) return true;
    }
    return false;
  }

  bool rewrite_procedure(std::uint32_t k) {
    std::optional<Draft>& slot = drafts_[k];
    Draft& draft = slot ? *slot : slot.emplace(program_.procedures[k], products_[k]);
    bool changed = false;
    with_stack_for(draft.procedure.tree, [&] {
      Editor editor(context_, draft);
      rewrite(editor);
      changed = editor.edits() > 0;
      editor.commit();
    });
    return changed;
  }

  Program& program_;
  ProcedureSummaries summaries_;
  Context context_;
  std::vector<std::optional<Draft>> drafts_;
  std::vector<LoopProducts> products_;
};

}  // namespace

Result run(std::string_view bytes, std::string file, const Options& options) {
  for (const std::string& name : options.passes) {
    if (std::ranges::count(passes(), name) == 0) throw Error("unknown pass '" + name + "'");
  }
  Program program = nest::read(bytes, std::move(file));
  ProgramRewriter rewriter(program, options);
  rewriter.run();
  Result result = rewriter.print();
  result.text = saved_like(bytes, result.text);
  return result;
}

}  // namespace nestflow::optimize
