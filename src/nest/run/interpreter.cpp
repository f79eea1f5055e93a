#include "nestflow/nest/interpreter.hpp"

#include <algorithm>
#include <boost/container/deque.hpp>
#include <boost/container_hash/hash.hpp>
#include <random>
#include <string_view>
#include <unordered_map>

#include "nest/run/code.hpp"

namespace nestflow::nest {
namespace {

class Machine {
 public:
  Machine(const Program& program, const RunOptions& options)
      : program_(program),
        options_(options),
        code_(program.procedures.size()),
        channels_(program.channels.size()),
        shared_(program.shared.size()),
        random_(options.seed) {
    std::unordered_map<std::string_view, std::uint32_t> declared;
    for (std::uint32_t k = 0; k < program.procedures.size(); ++k) {
      if (program.procedures[k].process) {
        start(k);
      } else {
        declared.emplace(program.procedures[k].name, k);
      }
    }
    for (const std::string& name : program.names) {
      const auto found = declared.find(name);
      callees_.push_back(found != declared.end() ? found->second : none);
    }
    for (Process& process : processes_) ready_.push_back(&process);
  }

  RunResult run() && {
    try {
      while (!ready_.empty()) {
        Process& process = take_any(ready_);
        if (advance(process)) ready_.push_back(&process);
      }
      check_for_deadlock();
    } catch (const Stopped&) {
      return std::move(result_);
    }
    return std::move(result_);
  }

 private:
  using Cause = RunFault::Cause;
  struct Stopped {};

  struct Frame {
    std::uint32_t procedure = 0;
    std::uint32_t next = 0;
    std::size_t base = 0;  // of its variables on the stack
    Datum result{};
  };
  struct Process {
    using Cell = std::pair<std::int64_t, std::int64_t>;  // array and index
    std::vector<Frame> frames;
    std::vector<Datum> stack;
    std::unordered_map<Cell, Datum, boost::hash<Cell>> cells;
    // Its last `send` or `receive`.
    const Instruction* pending = nullptr;
    std::uint32_t channel = 0;

    Datum pop() {
      const Datum top = stack.back();
      stack.pop_back();
      return top;
    }
    Datum& variable(std::int64_t number) {
      return stack[frames.back().base + static_cast<std::size_t>(number)];
    }
  };
  struct Queue {
    boost::container::deque<Datum> messages;
    std::vector<Process*> senders;  // each with its message on its stack
    std::vector<Process*> receivers;
  };

  static constexpr std::size_t most_stacked = (std::size_t{256} << 20) / sizeof(Datum);

  void start(std::uint32_t index) {
    Process& process = processes_.emplace_back();
    enter(process, index, 0);
    const Procedure& procedure = program_.procedures[index];
    if (procedure.name != "main") return;
    for (const auto& [name, value] : options_.variables) {
      for (Variable v = 0; v < procedure.effects.variables(); ++v) {
        if (procedure.effects.name(v) == name) process.stack[v] = {value};
      }
    }
  }

  // The arguments on the stack become the first variables.
  void enter(Process& process, std::uint32_t index, std::uint32_t arguments) {
    const Procedure& procedure = program_.procedures[index];
    if (code_[index].instructions.empty()) code_[index] = compile(procedure, options_.observe != nullptr);
    const std::size_t base = process.stack.size() - arguments;
    process.stack.resize(base + procedure.effects.variables());
    process.frames.push_back({index, 0, base});
  }

  // A distribution would differ between standard libraries.
  Process& take_any(std::vector<Process*>& processes) {
    std::swap(processes[random_() % processes.size()], processes.back());
    Process& taken = *processes.back();
    processes.pop_back();
    return taken;
  }

  [[noreturn]] void fail(Cause cause, Position position, std::string message) {
    result_.fault = {cause, position, std::move(message)};
    throw Stopped{};
  }

  std::int64_t integer(Datum datum, const Instruction& at) {
    if (!datum.channel) [[likely]]
      return datum.number;
    fail(Cause::wrong_type, at.position,
         "channel '" + program_.channels[static_cast<std::size_t>(datum.number)].name +
             "' is used as an integer");
  }

  // Runs a process until another may have a turn. False if it has ended or must wait.
  bool advance(Process& process) {
    std::vector<Datum>& stack = process.stack;
    while (!process.frames.empty()) {
      Frame& frame = process.frames.back();
      const Code& code = code_[frame.procedure];
      const Instruction& at = code.instructions[frame.next++];
      switch (at.opcode) {
        case Opcode::step:
          if (result_.steps == options_.max_steps) {
            fail(Cause::too_many_steps, at.position,
                 "too many steps: the limit is " + std::to_string(result_.steps));
          }
          ++result_.steps;
          [[fallthrough]];
        case Opcode::yield:
          if (!ready_.empty()) return true;
          break;
        case Opcode::fetch: stack.push_back(shared_[static_cast<std::size_t>(at.operand)]); break;
        case Opcode::publish:
          shared_[static_cast<std::size_t>(at.operand)] = process.variable(at.target);
          break;
        case Opcode::observe:
          for (const auto [variable, number] : program_.procedures[frame.procedure].effects.shared())
            process.variable(variable) = shared_[number];
          options_.observe(frame.procedure, numbered_point(static_cast<std::uint32_t>(at.operand)),
                           std::span(stack).subspan(frame.base));
          break;
        case Opcode::integer: stack.push_back({at.operand}); break;
        case Opcode::channel: stack.push_back({at.operand, true}); break;
        case Opcode::variable: stack.push_back(process.variable(at.operand)); break;
        case Opcode::negate: stack.back() = operate(Op::subtract, {0}, stack.back(), at); break;
        case Opcode::logical_not:
          stack.back() = operate(Op::equal, {integer(stack.back(), at)}, {0}, at);
          break;
        case Opcode::binary: {
          const Datum right = process.pop();
          stack.back() = operate(at.op, stack.back(), right, at);
          break;
        }
        case Opcode::shortcut:
          ++result_.operations;
          if (const bool holds = integer(process.pop(), at) != 0; holds == (at.op == Op::logical_or)) {
            stack.push_back({holds ? 1 : 0});
            frame.next = at.target;
          }
          break;
        case Opcode::truth: stack.back() = {integer(stack.back(), at) != 0 ? 1 : 0}; break;
        case Opcode::cell: {
          const auto found = process.cells.find({at.operand, integer(stack.back(), at)});
          stack.back() = found != process.cells.end() ? found->second : Datum{};
          break;
        }
        case Opcode::call: call(process, at); break;
        case Opcode::assign:
          ++result_.operations;
          process.variable(at.operand) = process.pop();
          break;
        case Opcode::store: {
          ++result_.operations;
          const Datum value = process.pop();
          process.cells[{at.operand, integer(process.pop(), at)}] = value;
          break;
        }
        case Opcode::discard: stack.pop_back(); break;
        case Opcode::read: process.variable(at.operand) = read(at); break;
        case Opcode::write:
          if (const std::int64_t number = integer(process.pop(), at); options_.write) options_.write(number);
          break;
        case Opcode::send:
          if (!send(process, at)) return false;
          break;
        case Opcode::receive:
          if (!receive(process, at)) return false;
          break;
        case Opcode::result: frame.result = process.pop(); break;
        case Opcode::jump: frame.next = at.target; break;
        case Opcode::jump_if_zero:
          if (integer(process.pop(), at) == 0) frame.next = at.target;
          break;
        case Opcode::select: frame.next = select(code, integer(process.pop(), at), at); break;
        case Opcode::finish:
          stack.resize(frame.base);
          stack.push_back(frame.result);
          process.frames.pop_back();
          break;
      }
    }
    return false;
  }

  Datum operate(Op op, Datum x, Datum y, const Instruction& at) {
    ++result_.operations;
    if (const std::optional<std::int64_t> number = compute(op, x, y)) [[likely]]
      return {*number};
    integer(x, at);
    integer(y, at);
    fail(Cause::zero_divisor, at.position, "division by zero");
  }

  static std::uint32_t select(const Code& code, std::int64_t value, const Instruction& at) {
    const Code::Table& table = code.tables[static_cast<std::size_t>(at.operand)];
    const auto found = std::ranges::lower_bound(table, std::pair(value, std::uint32_t{0}));
    return found != table.end() && found->first == value ? found->second : at.target;
  }

  Datum read(const Instruction& at) {
    const std::optional<std::int64_t> number = options_.read ? options_.read() : std::nullopt;
    if (!number) fail(Cause::end_of_input, at.position, "end of input: there is no integer left to read");
    return {*number};
  }

  void call(Process& process, const Instruction& at) {
    const auto number = static_cast<std::size_t>(at.operand);
    const auto name = [&] { return "'" + program_.names[number] + "'"; };
    const std::uint32_t callee = callees_[number];
    if (callee == none) {
      fail(Cause::bad_call, at.position,
           "cannot run the external call: no procedure " + name() + " is declared");
    }
    if (const std::uint32_t wanted = program_.procedures[callee].parameters; wanted != at.target) {
      fail(Cause::bad_call, at.position,
           name() + " takes " + std::to_string(wanted) + (wanted == 1 ? " argument" : " arguments") +
               ", not " + std::to_string(at.target));
    }
    if (process.frames.size() > options_.max_calls || process.stack.size() > most_stacked) {
      fail(Cause::too_many_calls, at.position,
           "recursion too deep: " + std::to_string(process.frames.size() - 1) + " calls are open");
    }
    enter(process, callee, at.target);
  }

  Queue& begin_exchange(Process& process, const Instruction& at) {
    const Datum channel = process.pop();
    if (!channel.channel) {
      fail(Cause::wrong_type, at.position,
           "the integer " + std::to_string(channel.number) + " is used as a channel");
    }
    process.pending = &at;
    process.channel = static_cast<std::uint32_t>(channel.number);
    return channels_[process.channel];
  }

  static void deliver(Process& receiver, Datum message) {
    if (receiver.pending->operand != none) receiver.variable(receiver.pending->operand) = message;
  }

  Process& wake_any(std::vector<Process*>& waiting) { return *ready_.emplace_back(&take_any(waiting)); }

  bool send(Process& process, const Instruction& at) {
    const Datum message = process.pop();
    Queue& queue = begin_exchange(process, at);
    if (!queue.receivers.empty()) {
      deliver(wake_any(queue.receivers), message);
    } else if (!program_.channels[process.channel].rendezvous) {
      queue.messages.push_back(message);
    } else {
      process.stack.push_back(message);
      queue.senders.push_back(&process);
      return false;
    }
    return true;
  }

  bool receive(Process& process, const Instruction& at) {
    Queue& queue = begin_exchange(process, at);
    if (!queue.senders.empty()) {
      deliver(process, wake_any(queue.senders).pop());
    } else if (!queue.messages.empty()) {
      deliver(process, queue.messages.front());
      queue.messages.pop_front();
    } else {
      queue.receivers.push_back(&process);
      return false;
    }
    return true;
  }

  void check_for_deadlock() {
    std::vector<Wait> waits;
    for (const Process& process : processes_) {
      if (process.frames.empty()) continue;
      waits.push_back({process.frames.front().procedure, process.pending->position, process.channel,
                       process.pending->opcode == Opcode::send});
    }
    if (waits.empty()) return;
    const Position position = waits.front().position;
    std::string message = "deadlock: " + describe(program_, waits.front());
    result_.fault = {Cause::deadlock, position, std::move(message), std::move(waits)};
  }

  const Program& program_;
  const RunOptions& options_;
  std::vector<Code> code_;              // by procedure, made at its first call
  std::vector<std::uint32_t> callees_;  // by name
  std::vector<Process> processes_;
  std::vector<Process*> ready_;  // but for the one that runs
  std::vector<Queue> channels_;
  std::vector<Datum> shared_;
  std::mt19937_64 random_;
  RunResult result_;
};

}  // namespace

std::string describe(const Program& program, const Wait& wait) {
  return "process '" + program.procedures[wait.process].name + "' waits to " +
         (wait.sending ? "send" : "receive") + " on '" + program.channels[wait.channel].name + "'";
}

RunResult run(const Program& program, const RunOptions& options) { return Machine(program, options).run(); }

}  // namespace nestflow::nest
