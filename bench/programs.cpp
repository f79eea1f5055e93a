#include "programs.hpp"

#include <algorithm>
#include <random>
#include <utility>

namespace nestflow::bench {
namespace {

class ProgramWriter {
 public:
  explicit ProgramWriter(const ProgramShape& shape) : shape_(shape) {}

  std::string structured() {
    while (written_ < shape_.statements) {
      chunk(below(4) == 0 ? shape_.loop_depth : 0);
      text_ += ";\n";
    }
    return std::move(text_);
  }

  std::string mesh(std::uint32_t states, std::uint32_t reach) {
    for (std::uint32_t k = 0; k < states; ++k) {
      text_ += "s" + std::to_string(k) + ": ";
      assignment();
      const std::uint32_t first = k - std::min(k, reach);
      for (int jump = 0; jump < 2; ++jump) {
        text_ += ";\nif " + condition();
        text_ += " then goto s" + std::to_string(first + below(std::min(states, k + reach + 1) - first));
      }
      text_ += ";\n";
    }
    return std::move(text_);
  }

 private:
  std::uint32_t below(std::uint32_t bound) { return static_cast<std::uint32_t>(random_() % bound); }
  std::string variable() { return "v" + std::to_string(below(shape_.variables)); }
  std::string operand() { return below(3) == 0 ? std::to_string(below(100)) : variable(); }

  std::string condition() {
    const std::string left = "m[" + variable();
    return left + "] < " + operand();
  }

  void assignment() {
    ++written_;
    text_ += variable() + " := ";
    text_ += operand();
    if (below(3) != 0) text_ += " + " + operand();
  }

  void plain() {
    if (below(4) != 0) return assignment();
    ++written_;
    text_ += "if " + condition() + " then ";
    assignment();
    if (below(2) == 0) {
      text_ += " else ";
      assignment();
    }
  }

  // A block of a few parts, of which the middle one is the next loop. Its gotos aim at its own parts.
  void chunk(std::uint32_t loops) {
    constexpr std::uint32_t parts = 9;
    const std::uint32_t first_label = std::exchange(labels_, labels_ + parts);
    ++written_;
    text_ += "begin\n";
    for (std::uint32_t part = 0; part < parts; ++part) {
      if (shape_.jumps > 0) text_ += "l" + std::to_string(first_label + part) + ": ";
      if (loops > 0 && part == parts / 2) {
        ++written_;
        text_ += "while " + condition() + " do ";
        chunk(loops - 1);
      } else if (part + 1 < parts && gotos_ < shape_.jumps * written_) {
        const std::uint32_t target = below(5) == 0 ? below(part + 1) : part + 1 + below(parts - part - 1);
        text_ += "if " + condition() + " then goto l" + std::to_string(first_label + target);
        written_ += 2;
        ++gotos_;
      } else {
        plain();
      }
      text_ += ";\n";
    }
    text_ += "end";
  }

  ProgramShape shape_;
  std::mt19937 random_{1};
  std::string text_;
  std::uint32_t written_ = 0, labels_ = 0, gotos_ = 0;
};

}  // namespace

std::string structured_program(const ProgramShape& shape) { return ProgramWriter(shape).structured(); }

std::string mesh_program(std::uint32_t states, std::uint32_t reach) {
  return ProgramWriter({}).mesh(states, reach);
}

}  // namespace nestflow::bench
