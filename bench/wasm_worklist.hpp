// The classical way to find a WebAssembly function's dead writes, tuned: basic blocks of the accesses to
// locals, a gen and a kill set for each, a worklist in postorder, and a last pass. All memory is reused.
#pragma once

#include <wabt/cast.h>
#include <wabt/ir.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace nestflow::bench {

class WasmWorklist {
 public:
  std::size_t count_dead_writes(const wabt::Func& function) {
    steps_.clear(), blocks_.clear(), edges_.clear();
    const std::uint32_t exit = add_block();
    start(add_block());
    lower(function.exprs, {exit, exit});
    blocks_[open_].end = static_cast<std::uint32_t>(steps_.size());
    link_predecessors();
    const std::size_t words = (function.GetNumParamsAndLocals() + 63) / 64;
    return words <= 1 ? solve<1>(1) : solve<0>(words);
  }

 private:
  using Word = std::uint64_t;
  struct Step {
    std::uint32_t local, writes;
  };
  struct Block {
    std::uint32_t first = 0, end = 0;
  };
  struct Label {
    std::uint32_t branch, thrown;
  };

  std::uint32_t add_block() {
    blocks_.emplace_back();
    return static_cast<std::uint32_t>(blocks_.size() - 1);
  }
  // Blocks are started in source order, whose reverse is a postorder of structured code.
  void start(std::uint32_t block) {
    if (blocks_.size() == 2) {
      order_.clear();
    } else {
      blocks_[open_].end = static_cast<std::uint32_t>(steps_.size());
    }
    blocks_[block].first = static_cast<std::uint32_t>(steps_.size());
    order_.push_back(open_ = block);
  }
  void edge(std::uint32_t to) { edges_.emplace_back(open_, to); }
  void fall(std::uint32_t to) { edge(to), start(to); }
  const Label& label(const wabt::Var& up) const { return labels_[labels_.size() - 1 - up.index()]; }

  void lower(const wabt::ExprList& list, Label own) {
    using namespace wabt;
    labels_.push_back(own);
    for (const Expr& e : list) {
      const ExprType type = e.type();
      if (type >= ExprType::LocalGet && type <= ExprType::LocalTee) {
        // The three differ only in their tag.
        steps_.push_back({static_cast<const LocalGetExpr&>(e).var.index(), type != ExprType::LocalGet});
      } else if (((control >> static_cast<unsigned>(type)) & 1) != 0) {
        lower_control(e, own.thrown);
      }
    }
    labels_.pop_back();
  }

  static constexpr Word control = [] {
    using enum wabt::ExprType;
    Word bits = 0;
    for (const auto type : {Block, Loop, If, Br, BrIf, BrTable, Try, Call, CallIndirect, CallRef, Throw,
                            Rethrow, Return, ReturnCall, ReturnCallIndirect, Unreachable}) {
      bits |= Word{1} << static_cast<unsigned>(type);
    }
    return bits;
  }();

  void lower_control(const wabt::Expr& e, std::uint32_t thrown) {
    using wabt::cast, wabt::ExprType;
    const bool calls = e.type() >= ExprType::Call && e.type() <= ExprType::CallRef;
    if (calls && thrown == 0) return;
    const std::uint32_t next = add_block();
    switch (e.type()) {
      case ExprType::Block: return lower(cast<wabt::BlockExpr>(&e)->block.exprs, {next, thrown}), fall(next);
      case ExprType::Loop: return fall(next), lower(cast<wabt::LoopExpr>(&e)->block.exprs, {next, thrown});
      case ExprType::If: {
        const std::uint32_t fork = open_;
        for (const auto* arm : {&cast<wabt::IfExpr>(&e)->true_.exprs, &cast<wabt::IfExpr>(&e)->false_}) {
          if (arm->empty()) {
            edges_.emplace_back(fork, next);
          } else {
            lower_arm(fork, *arm, {next, thrown});
          }
        }
        break;
      }
      case ExprType::Try: {
        const auto& attempt = *cast<wabt::TryExpr>(&e);
        const std::uint32_t dispatch = add_block();
        lower(attempt.block.exprs, {next, dispatch});
        edge(next), start(dispatch), edge(thrown);
        for (const wabt::Catch& handler : attempt.catches) lower_arm(dispatch, handler.exprs, {next, thrown});
        break;
      }
      case ExprType::Br: edge(label(cast<wabt::BrExpr>(&e)->var).branch); break;
      case ExprType::BrIf: edge(label(cast<wabt::BrIfExpr>(&e)->var).branch), edge(next); break;
      case ExprType::BrTable:
        for (const wabt::Var& target : cast<wabt::BrTableExpr>(&e)->targets) edge(label(target).branch);
        edge(label(cast<wabt::BrTableExpr>(&e)->default_target).branch);
        break;
      case ExprType::Throw:
      case ExprType::Rethrow: edge(thrown); break;
      default:
        if (calls) edge(thrown), edge(next);
    }
    start(next);
  }

  void lower_arm(std::uint32_t fork, const wabt::ExprList& arm, Label own) {
    start(add_block());
    edges_.emplace_back(fork, open_);
    lower(arm, own);
    edge(own.branch);
  }

  void link_predecessors() {
    first_.assign(blocks_.size() + 1, 0);
    for (const auto& [from, to] : edges_) ++first_[to];
    for (std::size_t b = 1; b < first_.size(); ++b) first_[b] += first_[b - 1];
    predecessors_.resize(edges_.size());
    for (const auto& [from, to] : edges_) predecessors_[--first_[to]] = from;
  }

  // Without a branch. Tells whether the step is a dead write.
  static Word pass(Step step, Word* live, bool one_word) {
    Word& word = live[one_word ? 0 : step.local / 64];
    const Word dead = step.writes & ~(word >> (step.local % 64));
    word = (word | Word{1} << (step.local % 64)) ^ Word { step.writes } << (step.local % 64);
    return dead;
  }

  template <std::size_t Fixed>
  std::size_t solve(std::size_t any_words) {
    const std::size_t words = Fixed != 0 ? Fixed : any_words;
    sets_.assign(3 * blocks_.size() * words, 0);
    const auto out = [&](std::size_t b) { return &sets_[3 * b * words]; };
    for (const std::uint32_t b : order_) {
      Word* const gen = out(b) + words;
      for (std::uint32_t k = blocks_[b].end; k-- > blocks_[b].first;) {
        pass(steps_[k], gen, Fixed == 1);
        gen[words + (Fixed == 1 ? 0 : steps_[k].local / 64)] |= Word{1} << (steps_[k].local % 64);
      }
    }
    waiting_.assign(blocks_.size(), 1);
    for (bool again = true; std::exchange(again, false);) {
      for (std::size_t place = order_.size(); place-- > 0;) {
        const std::uint32_t b = order_[place];
        if (std::exchange(waiting_[b], 0) == 0) continue;
        const Word* const row = out(b);
        for (std::uint32_t k = first_[b]; k < first_[b + 1]; ++k) {
          Word* const earlier = out(predecessors_[k]);
          Word fresh = 0;
          for (std::size_t w = 0; w < words; ++w) {
            const Word in = (row[w] & ~row[(2 * words) + w]) | row[words + w];
            fresh |= in & ~earlier[w];
            earlier[w] |= in;
          }
          if (fresh != 0 && std::exchange(waiting_[predecessors_[k]], 1) == 0) again = true;
        }
      }
    }
    std::size_t dead = 0;
    for (const std::uint32_t b : order_) {
      for (std::uint32_t k = blocks_[b].end; k-- > blocks_[b].first;)
        dead += pass(steps_[k], out(b), Fixed == 1);
    }
    return dead;
  }

  std::vector<Step> steps_;
  std::vector<Block> blocks_;  // the first is the exit
  std::vector<std::pair<std::uint32_t, std::uint32_t>> edges_;
  std::vector<Label> labels_;
  std::vector<std::uint32_t> order_, first_, predecessors_;
  std::vector<Word> sets_;  // for each block: what is live after it, its gen set and its kill set
  std::vector<char> waiting_;
  std::uint32_t open_ = 0;
};

}  // namespace nestflow::bench
