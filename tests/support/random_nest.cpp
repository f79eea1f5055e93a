#include "support/random_nest.hpp"

#include <algorithm>
#include <initializer_list>
#include <random>
#include <string_view>
#include <vector>

namespace nestflow::testing {
namespace {

// Each step appends to the text, so that no draw depends on an order of evaluation.
class NestWriter {
 public:
  NestWriter(std::uint64_t seed, const NestOptions& options) : random_(seed), options_(options) {}

  std::string program() {
    for (; options_.calls && callable_ < 2; ++callable_) {
      put(callable_ == 0 ? "proc f(a) begin" : "proc g(a, b) begin");
      body(1 + std::min(options_.statements / 6, 6U), 1);
      if (options_.leaves) {
        put(";\n  return ");
        expression(1);
      }
      put("\nend\n");
    }
    body(std::max(options_.statements, 1U), 0);
    for (unsigned k = below(4); k > 0; --k) {
      put(";\nwrite ");
      variable();
    }
    return text_ + "\n";
  }

 private:
  static constexpr char unknown_label = '?';

  unsigned below(std::size_t bound) { return static_cast<unsigned>(random_() % bound); }
  bool chance(unsigned percent) { return below(100) < percent; }
  void put(std::string_view text) { text_ += text; }
  void put_one_of(std::initializer_list<const char*> texts) { put(texts.begin()[below(texts.size())]); }
  void line(unsigned depth) { text_.append("\n").append(std::size_t{2} * depth, ' '); }
  bool bounded() { return options_.terminating && chance(97); }

  void variable() {
    const unsigned v = below(std::max(options_.variables, 1U));
    put(v < 8 ? std::string(1, "abcdexyz"[v]) : "v" + std::to_string(v));
  }

  void integer() {
    if (options_.extremes && chance(4)) {
      put_one_of({"9223372036854775807", "-9223372036854775808", "4611686018427387904", "-1"});
    } else {
      put(std::to_string(below(chance(80) ? 4 : 20)));
    }
  }

  void cell(unsigned depth) {
    put_one_of({"m[", "n["});
    expression(depth);
    put("]");
  }

  void call(unsigned depth) {
    const bool two = below(callable_) == 1;
    put(two ? "g(" : "f(");
    expression(depth);
    if (two) {
      put(", ");
      expression(depth);
    }
    put(")");
  }

  void operand(unsigned depth) {
    const unsigned pick = below(100);
    if (depth > 0 && pick < 25) {
      put("(");
      pick < 5 ? condition(depth - 1) : arithmetic(depth - 1);
      put(")");
    } else if (depth > 0 && pick < 31 && options_.arrays) {
      cell(depth - 1);
    } else if (depth > 0 && pick >= 31 && pick < 34 && callable_ > 0) {
      call(depth - 1);
    } else if (pick < 75) {
      if (chance(5)) put("-");
      variable();
    } else {
      integer();
    }
  }

  void arithmetic(unsigned depth) {
    // Repeats make expressions available and very busy.
    if (!seen_.empty() && chance(30))
      return put(seen_[seen_.size() - 1 - below(std::min<std::size_t>(seen_.size(), 4))]);
    const std::size_t start = text_.size();
    operand(depth);
    do {
      if (options_.division && chance(12)) {
        put_one_of({" / ", " % "});
        chance(75) ? put_one_of({"2", "3", "7", "-1"}) : operand(depth);
      } else {
        put_one_of({" + ", " + ", " - ", " * "});
        operand(depth);
      }
    } while (chance(20));
    if (text_.size() - start < 40) seen_.push_back(text_.substr(start));
  }

  void expression(unsigned depth) { chance(40) ? operand(depth) : arithmetic(depth); }

  void condition(unsigned depth) {
    if (chance(8)) put("not ");
    expression(depth);
    if (chance(90)) {
      put_one_of({" = ", " <> ", " < ", " <= ", " > ", " >= "});
      operand(0);
    }
    if (chance(20)) {
      put_one_of({" and ", " or "});
      condition(depth);
    }
  }

  void body(unsigned size, unsigned depth) {
    const std::size_t start = text_.size();
    labels_ = 0;
    line(depth);
    if (options_.gotos) put("L0: ");
    list(size, depth);
    for (std::size_t at = start; at < text_.size(); ++at) {
      if (text_[at] == unknown_label) {
        const std::string number = std::to_string(below(labels_ + 1));
        text_.replace(at, number.size(), number);
      }
    }
    const auto kept = std::remove(text_.begin() + static_cast<std::ptrdiff_t>(start), text_.end(), '\1');
    text_.erase(kept, text_.end());
  }

  void list(unsigned size, unsigned depth) {
    for (;;) {
      const unsigned part = depth >= options_.depth || chance(55) ? 1 : 1 + below(size);
      statement(part, depth);
      size -= part;
      if (size == 0) return;
      put(";");
      line(depth);
    }
  }

  // `first` is a statement to begin with.
  void block(unsigned size, unsigned depth, const std::string& first = "") {
    put("begin");
    line(depth + 1);
    if (!first.empty()) {
      put(first + ";");
      line(depth + 1);
    }
    list(std::max(size, 1U), depth + 1);
    line(depth);
    put("end");
  }

  void part(unsigned size, unsigned depth) {
    size > 1 && chance(75) ? block(size, depth) : statement(size, depth + 1);
  }

  void statement(unsigned size, unsigned depth) {
    const bool compound = size > 1 && depth < options_.depth;
    const bool labelled = (options_.gotos && chance(15)) || (compound && options_.leaves && chance(35));
    if (labelled) put("L" + std::to_string(++labels_) + ": ");
    if (!compound) return simple();
    if (labelled) enclosing_.push_back(labels_);
    const unsigned pick = below(options_.loops ? 100 : 60);
    if (pick < 42) {
      choice(size - 1, depth);
    } else if (pick < 52) {
      selection(size - 1, depth);
    } else if (pick < 60) {
      block(size - 1, depth);
    } else if (pick < 80) {
      counting_loop(size - 1, depth);
    } else {
      testing_loop(size - 1, depth, pick < 92);
    }
    if (labelled) enclosing_.pop_back();
  }

  void choice(unsigned size, unsigned depth) {
    put("if ");
    condition(1);
    put(" then ");
    const unsigned other = below(size);
    part(size - other, depth);
    if (other == 0) return;
    line(depth);
    put("else ");
    part(other, depth);
  }

  void selection(unsigned size, unsigned depth) {
    put("case ");
    expression(1);
    put(" of");
    int value = -static_cast<int>(below(2));
    for (bool first = true; size > 0; first = false) {
      const unsigned arm = 1 + below(size);
      size -= arm;
      if (!first) put(";");
      line(depth + 1);
      if (size == 0 && !first && chance(50)) {
        put("otherwise ");
      } else {
        put("when " + std::to_string(value++));
        if (chance(25)) put(", " + std::to_string(value++));
        put(" then ");
      }
      part(arm, depth + 1);
    }
    line(depth);
    put("end");
  }

  void counting_loop(unsigned size, unsigned depth) {
    const bool safe = bounded();
    const bool down = chance(25);
    const auto bound = [&](bool low) {
      if (!safe) return expression(1);
      if (chance(70) || !options_.division) return put(std::to_string(low ? below(2) : below(5)));
      variable();
      put(" % 4");
    };
    const std::string counter = "i" + std::to_string(depth);
    put("for ");
    safe ? put(counter) : variable();
    put(" from ");
    bound(!down);
    put(down ? " downto " : " to ");
    bound(down);
    if (chance(20)) {
      put(" by ");
      safe ? put("2") : expression(0);
    }
    put(" do ");
    if (safe) seen_.push_back(counter + " * 2");
    part(size, depth);
  }

  void testing_loop(unsigned size, unsigned depth, bool test_first) {
    const bool safe = bounded();
    const std::string counter = "n" + std::to_string(++counters_);
    const auto test = [&] {
      if (safe) put(counter + (test_first ? " < 4 and (" : " > 3 or ("));
      condition(1);
      if (safe) put(")");
    };
    if (test_first) {
      put("while ");
      test();
      put(" ");
    }
    put("do ");
    safe ? block(size, depth, counter + " := " + counter + " + 1") : part(size, depth);
    if (!test_first) {
      put(" until ");
      test();
    }
  }

  void jump(const std::string& text, bool safe) {
    if (!safe && chance(25)) return put(text);
    // In a block of its own, lest an `else` that follows be taken for this one's.
    put("begin if ");
    if (safe) put("jumps < 6 and (");
    condition(0);
    put(safe ? ") then begin jumps := jumps + 1; " + text + " end end" : " then " + text + " end");
  }

  void simple() {
    const unsigned pick = below(100);
    if (pick < 7 && options_.gotos) {
      jump(std::string("goto L") + unknown_label + std::string(9, '\1'), bounded());  // room for its number
    } else if (pick >= 7 && pick < 14 && options_.leaves && !enclosing_.empty()) {
      jump("leave L" + std::to_string(enclosing_[below(enclosing_.size())]), false);
    } else if (pick == 14 && options_.leaves) {
      jump(chance(50) ? "return" : "return a", false);
    } else if (pick >= 15 && pick < 19 && options_.reads) {
      put("read ");
      variable();
    } else if (pick >= 19 && pick < 25 && options_.arrays) {
      cell(0);
      put(" := ");
      expression(1);
    } else if (pick >= 25 && pick < 28 && callable_ > 0) {
      call(1);
    } else if (pick == 28) {
      put("skip");
    } else if (pick >= 29 && pick < 44) {
      put("write ");
      expression(1);
    } else {
      variable();
      put(" := ");
      chance(15) ? integer() : expression(2);
    }
  }

  std::mt19937_64 random_;
  NestOptions options_;
  std::string text_;
  std::vector<std::string> seen_;
  std::vector<unsigned> enclosing_;
  unsigned callable_ = 0, labels_ = 0, counters_ = 0;
};

}  // namespace

std::string random_nest(std::uint64_t seed, const NestOptions& options) {
  return NestWriter(seed, options).program();
}

}  // namespace nestflow::testing
