// Writes a text again from left to right: some pieces are kept, some passed over, and new text put between.
// Every comment is kept. A line that loses all it had is dropped.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "optimize/text/source.hpp"

namespace nestflow::optimize {

class Writer {
 public:
  explicit Writer(const Source& source) : source_(source) { out_.reserve(source.text().size()); }

  // The first piece that is neither kept nor passed over.
  Piece next() const { return next_; }
  // Passes over what comes before a piece.
  void move_to(Piece piece);
  // Keeps [first, end), and passes over what comes before.
  void keep(Piece first, Piece end);
  void keep(Piece piece) { keep(piece, piece + 1); }
  // Writes text in place of [first, end).
  void replace(Piece first, Piece end, std::string_view text);
  // Writes a statement where a piece stands. If that piece is kept too, it follows as statements there do.
  void insert(Piece place, std::string_view text);
  // Writes right after the last text.
  void append(std::string_view text);
  // Writes on a new line, indented as the line of a piece.
  void append_line(Piece like, std::string_view text);
  // What comes next continues this line, unless it began a line of its own.
  void join() { join_ = true; }
  std::string finish() &&;

  // The bytes of indentation that lines lose, where their statement has moved outward.
  std::size_t outdent = 0;

 private:
  void copy_gap(std::string_view gap);
  void pass_over(Piece piece);
  std::string_view gap_before(Piece piece) const;
  std::string_view outdented(std::string_view line) const;
  void end_line_with(std::string_view tail);
  void write_waiting_comments();
  void new_line();

  const Source& source_;
  std::string out_;
  Piece next_ = 0;
  std::size_t offset_ = 0;      // the text before it is dealt with
  std::size_t kept_until_ = 0;  // the size of `out_` after the last kept piece
  Piece inserted_at_ = none;
  bool in_comment_ = false;
  bool join_ = false;
  std::vector<std::string_view> waiting_comments_;  // from inside replaced text, until the line ends
};

}  // namespace nestflow::optimize
