// Catalog entries for the analyses of values, which follow messages and shared variables.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "driver/builtin.hpp"
#include "nestflow/concurrent/value_flow.hpp"
#include "nestflow/driver/entries.hpp"

namespace nestflow::driver {

/// An integer, or a channel's name.
inline Data datum_data(const Program& program, Datum datum) {
  return datum.channel ? Data{program.channels[static_cast<std::size_t>(datum.number)].name}
                       : Data{datum.number};
}

/// Gives an integer or a range in its variable's type. False if it then says nothing.
inline bool fit_to_type(Data& value, Type type) {
  if (type == Type{}) return true;
  auto* const ends = std::get_if<Data::List>(&value.held);
  Data& low = ends == nullptr ? value : ends->front();
  Data& high = ends == nullptr ? value : ends->back();
  const Range range =
      interval::convert(type, type, {std::get<std::int64_t>(low.held), std::get<std::int64_t>(high.held)});
  const auto number = [&](std::int64_t n) {
    return type.is_signed() ? Data{n} : Data{static_cast<std::uint64_t>(n)};
  };
  low = number(range.low());
  high = number(range.high());
  return range != interval::all(type);
}

/// Spells the elements of a `ValueFlow` for reports.
template <class A>
struct Spelling {
  /// It is given neither the top nor the bottom.
  Data (*data)(const Program&, const typename A::Message&);

  void operator()(const Program& program, const Procedure& procedure, const typename A::Value& state,
                  Bindings& bindings) const {
    state.for_each([&](Variable variable, const typename A::Message& element) {
      Data value = data(program, element);
      if (fit_to_type(value, procedure.effects.type(variable)))
        bindings.push_back({procedure.effects.name(variable), std::move(value)});
    });
  }
};

/// One type serves files with and without channels, so that each solver is compiled once.
template <class A>
struct Connect {
  const concurrent::Mail<typename A::Message>* mail = nullptr;

  concurrent::Connected<A> operator()(const Procedure& procedure, const Request& request) const {
    if (mail == nullptr) return {procedure.effects, request.summaries.get()};
    return {*mail, static_cast<std::size_t>(&procedure - mail->routes().program().procedures.data())};
  }
};

/// Finds what the channels carry when it is made, and then solves each procedure with that.
template <class A>
class MessageAnswers final : public Answers {
 public:
  MessageAnswers(const Program& program, Request request, Spelling<A> spelling)
      : program_(program), spelling_(spelling) {
    // `values` is what resolves computed channels for the others.
    concurrent::Routes routes = std::is_same_v<A, concurrent::ValueSetFlow>
                                    ? concurrent::Routes(program, request.summaries)
                                    : concurrent::resolve_routes(program, request.summaries);
    if (request.solver == "reif-b" || request.solver == "reif-c") {
      passes_.emplace(routes, request.solver == "reif-c", concurrent::detail::find_shared_values<A>(routes))
          .solve();
      return;
    }
    mail_.emplace(concurrent::solve_directly<A>(std::move(routes), process_solver(request)).mail);
    procedures_ = value_analysis<concurrent::Connected<A>>("", "", spelling, Connect<A>{&*mail_})
                      .start(program, request);
  }

  // Values of different procedures share nothing, so threads may copy them.
  std::unique_ptr<Facts> facts(std::size_t index) override {
    if (procedures_) return procedures_->facts(index);
    std::call_once(collected_, [&] { solutions_ = passes_->solutions(); });
    return std::make_unique<ValueFacts<Value, Spelling<A>>>(program_, program_.procedures[index],
                                                            solutions_[index], spelling_);
  }

  // The iteration has produced all values of the processes that communicate.
  void sweep(std::size_t first, std::size_t end) override {
    for (std::size_t index = first; procedures_ && index < end; ++index) {
      if (mail_->routes().sites_by_action(index).empty()) procedures_->sweep(index, index + 1);
    }
  }

  Bindings channels() override {
    Bindings bindings;
    for (std::uint32_t channel = 0; channel < program_.channels.size(); ++channel) {
      const Message message = (mail_ ? *mail_ : passes_->mail()).carried(channel);
      if (message == Message::bottom()) continue;
      bindings.push_back({program_.channels[channel].name,
                          message == Message::top() ? Data{} : spelling_.data(program_, message)});
    }
    std::ranges::sort(bindings, {}, &Binding::name);
    return bindings;
  }

  Outcome outcome(std::size_t index) const override {
    return procedures_ ? procedures_->outcome(index) : Outcome{};
  }

 private:
  using Value = typename A::Value;
  using Message = typename A::Message;

  concurrent::ProcessSolver<A> process_solver(const Request& request) const {
    if (request.solver == "rosen" && request.loop_products.empty()) return {};
    return [&request, solver = internal::solver_choice(program_, request)](
               const Procedure& process, const concurrent::Connected<A>& analysis) {
      Solution<Value> solution;
      solve_with(solver, process.tree, analysis, request.products(process), &solution);
      return solution;
    };
  }

  const Program& program_;
  Spelling<A> spelling_;
  // For the direct method.
  std::optional<concurrent::Mail<Message>> mail_;
  std::unique_ptr<Answers> procedures_;
  // For Algorithms B and C, which are not charged for sorting their values by point unless facts are wanted.
  std::optional<concurrent::detail::Passes<A>> passes_;
  std::once_flag collected_;
  std::vector<Solution<Value>> solutions_;
};

/// Adds the entry for files without channels, and that for files with them. `about` has the name, the
/// summary, `explain` and `on_request`.
template <class A>
void add_value_flow(Catalog& catalog, const AnalysisInfo& about, decltype(Spelling<A>::data) data) {
  const Spelling<A> spelling{data};
  AnalysisInfo info =
      value_analysis<concurrent::Connected<A>>(about.name, about.summary, spelling, Connect<A>{});
  info.explain = about.explain;
  info.uses_summaries = true;
  info.reads_c = about.reads_c;
  catalog.emplace_back(info).on_request = about.on_request;

  info.applies = communicates;
  info.solvers = {"rosen", "graham-wegman", "worklist", "round-robin", "kam-ullman", "reif-b", "reif-c"};
  info.start = [spelling](const Program& program, const Request& request) -> std::unique_ptr<Answers> {
    return std::make_unique<MessageAnswers<A>>(program, request, spelling);
  };
  catalog.push_back(std::move(info));
}

}  // namespace nestflow::driver
