// A valid program's text, cut finely enough to find its statements, labels and expressions.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "nestflow/analyses/effects.hpp"

namespace nestflow::optimize {

// A word, a number, `:=` or one other sign, by its index. An empty one ends the text.
using Piece = std::uint32_t;

class Source {
 public:
  explicit Source(std::string_view text);

  std::string_view text() const { return text_; }
  Piece last() const { return static_cast<Piece>(pieces_.size() - 1); }
  // The first piece at or after a position.
  Piece at(Position position) const;
  std::uint32_t begin(Piece piece) const { return pieces_[piece].begin; }
  std::uint32_t end(Piece piece) const { return pieces_[piece].end; }
  std::string_view operator[](Piece piece) const {
    return text_.substr(begin(piece), end(piece) - begin(piece));
  }
  // Whether it is this sign, or this keyword in any letter case.
  bool is(Piece piece, std::string_view word) const;
  bool starts_line(Piece piece) const { return piece == 0 || line(piece - 1) != line(piece); }
  std::string_view indent(Piece piece) const { return indents_[line(piece)]; }
  // The piece after the expression that starts at `first`, at most `limit`.
  Piece after_expression(Piece first, Piece limit) const;

  // Whether the text has a word such as `t1`, which is the form that new names take.
  bool has_temporary_name(std::string_view name) const { return temporary_names_.contains(name); }

  static bool is_word_byte(char c);
  // Whether the one ends and the other begins with a letter or a digit.
  static bool would_fuse(std::string_view before, std::string_view after);

 private:
  struct Extent {
    std::uint32_t begin, end;
    Position position;
  };
  std::uint32_t line(Piece piece) const { return pieces_[piece].position.line; }

  std::string_view text_;
  std::vector<Extent> pieces_;
  std::vector<std::string_view> indents_;  // by line
  std::unordered_set<std::string_view> temporary_names_;
};

}  // namespace nestflow::optimize
