// What the rules ask about a procedure that only its front end knows.
#pragma once

#include "nestflow/analyses/program.hpp"
#include "nestflow/check/warning.hpp"

namespace nestflow::check {

/// Rules never look inside a `Position`, so a front end may keep a cheaper code there until `locate`.
/// Nothing but `second_return` is asked of a procedure that has no fault.
class Source {
 public:
  virtual ~Source() = default;

  virtual Location locate(Position position) = 0;
  /// The procedure's own variables may have none.
  virtual const std::string& name(Variable variable) = 0;
  /// The action on the way to a second return from `setjmp`, or `none`. It leaves no variable unassigned
  /// that was not so at the first.
  virtual Action second_return() const { return none; }

  /// Null, unless the procedure lacks its `statements`: then one that has them. The questions about
  /// unreachable statements are about that one.
  virtual const Procedure* in_full() { return nullptr; }
  /// The procedure again, at the same positions, with a `value` for each test and assignment. A `cell` term
  /// that is `hidden` stands for any operator without side effects, and a comparison whose own `value` is 1
  /// is unsigned. If `sharp`, it lacks paths that the front end can tell are never taken, such as those
  /// after a call that is not declared to end them, but does.
  virtual const Procedure& spelt_out(bool sharp) = 0;
  /// The procedure as it might be in another configuration, or null if there is no other.
  virtual const Procedure* reconfigured() { return nullptr; }

  /// Whether the programmer plainly means it.
  virtual bool excuses_read(const Term& read) = 0;
  virtual bool excuses_store(Action store) = 0;
  virtual bool excuses_unreachable(Statement statement) = 0;
  /// Whether it can begin a run of unreachable code. Mere punctuation cannot.
  virtual bool is_code(Statement /*statement*/) { return true; }
};

}  // namespace nestflow::check
