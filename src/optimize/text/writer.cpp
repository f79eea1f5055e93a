#include "optimize/text/writer.hpp"

#include <algorithm>
#include <utility>

namespace nestflow::optimize {
namespace {

// The comment in a line's worth of the text between two pieces.
std::string_view comment_in(std::string_view part) {
  return part.substr(std::min(part.find_first_of("#/"), part.size()));
}

std::string_view first_line(std::string_view text) { return text.substr(0, text.find('\n')); }

// Calls `visit(part, whether it is the first, whether it is the last)` for what the line breaks divide.
template <class Visit>
void for_each_part(std::string_view gap, Visit visit) {
  for (bool first = true;; first = false) {
    const std::string_view part = first_line(gap);
    visit(part, first, part.size() == gap.size());
    if (part.size() == gap.size()) return;
    gap.remove_prefix(part.size() + 1);
  }
}

}  // namespace

std::string_view Writer::gap_before(Piece piece) const {
  const std::size_t from = piece == next_ ? offset_ : source_.end(piece - 1);
  return source_.text().substr(from, source_.begin(piece) - from);
}

std::string_view Writer::outdented(std::string_view line) const {
  const std::size_t plain = std::min(line.find_first_not_of(" \t"), line.size());
  return line.substr(std::min(outdent, plain));
}

void Writer::write_waiting_comments() {
  for (const std::string_view comment : waiting_comments_) {
    out_.append(std::exchange(in_comment_, true) ? "\n" : "  ").append(comment);
  }
  waiting_comments_.clear();
}

void Writer::new_line() {
  write_waiting_comments();
  out_ += '\n';
  in_comment_ = false;
}

void Writer::end_line_with(std::string_view tail) {
  if (!comment_in(tail).empty()) {
    write_waiting_comments();
    if (in_comment_) new_line();
    in_comment_ = true;
  } else if (in_comment_) {
    return;
  }
  out_ += tail;
}

void Writer::append(std::string_view text) {
  if (text.empty()) return;
  if (in_comment_) new_line();
  if (Source::would_fuse(out_, text)) out_ += ' ';
  out_ += text;
}

void Writer::copy_gap(std::string_view gap) {
  for_each_part(gap, [&](std::string_view part, bool first, bool /*last*/) {
    if (!first) new_line();
    end_line_with(first ? part : outdented(part));
  });
}

// Passes over the pieces before `piece`, and keeps the comments among them.
void Writer::pass_over(Piece piece) {
  bool broken = false, blank = false, commented = false;
  const auto begin_line = [&](std::string_view indent) {
    if (!out_.empty()) new_line();
    if (std::exchange(blank, false) && !out_.empty()) new_line();
    out_ += outdented(indent);
  };
  for (Piece k = next_; k <= piece; ++k) {
    for_each_part(gap_before(k), [&](std::string_view part, bool first, bool last) {
      const std::string_view comment = comment_in(part);
      if (!comment.empty()) {
        commented = true;
        if (broken) begin_line(first ? source_.indent(k - 1) : part.substr(0, part.size() - comment.size()));
        end_line_with(broken || out_.empty() ? comment : part);
      } else if (!first && !last && (k == next_ || k == piece)) {
        blank = true;
      }
      broken |= !last;
    });
  }
  if (broken && (commented || !join_ || source_.starts_line(piece))) {
    blank &= piece != source_.last() && !source_.is(piece, "end");
    begin_line(source_.indent(piece));
  } else if (!out_.empty() && piece != source_.last()) {
    append(" ");
  }
}

void Writer::move_to(Piece piece) {
  if (std::exchange(inserted_at_, none) == piece) {
    source_.starts_line(piece) ? append_line(piece, "") : append(" ");
  } else if (piece == next_) {
    copy_gap(gap_before(piece));
  } else {
    pass_over(piece);
  }
  next_ = piece;
  offset_ = source_.begin(piece);
  join_ = false;
}

void Writer::keep(Piece first, Piece end) {
  for (Piece piece = first; piece < end; ++piece) {
    const bool adjacent = piece == next_ && out_.size() == kept_until_;
    move_to(piece);
    if (adjacent) {
      out_ += source_[piece];  // as it was, even where a number touches a word
    } else {
      append(source_[piece]);
    }
    kept_until_ = out_.size();
    next_ = piece + 1;
    offset_ = source_.end(piece);
  }
}

void Writer::replace(Piece first, Piece end, std::string_view text) {
  move_to(first);
  append(text);
  for (Piece k = first + 1; k < end; ++k) {
    for_each_part(gap_before(k), [&](std::string_view part, bool /*first*/, bool /*last*/) {
      if (!comment_in(part).empty()) waiting_comments_.push_back(comment_in(part));
    });
  }
  next_ = end;
  offset_ = source_.end(end - 1);
}

void Writer::insert(Piece place, std::string_view text) {
  move_to(place);
  append(text);
  inserted_at_ = place;
}

void Writer::append_line(Piece like, std::string_view text) {
  // A comment at the end of this line stays on it.
  const Piece after = source_.is(next_, ";") && !source_.starts_line(next_) ? next_ + 1 : next_;
  if (const std::string_view tail = first_line(gap_before(after)); !comment_in(tail).empty()) {
    end_line_with(tail);
    next_ = after;
    offset_ = static_cast<std::size_t>(tail.data() - source_.text().data()) + tail.size();
  }
  new_line();
  out_.append(outdented(source_.indent(like))).append(text);
}

std::string Writer::finish() && {
  move_to(source_.last());
  write_waiting_comments();
  return std::move(out_);
}

}  // namespace nestflow::optimize
