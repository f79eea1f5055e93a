// One way to explain for each kind of analysis. `explain` has checked the question.
#pragma once

#include <optional>

#include "nestflow/driver/explain.hpp"

namespace nestflow::driver {

Explanation explain_set(const Results& results, const Question& question);
Explanation explain_constant(const Results& results, const Question& question);
Explanation explain_equation(const Results& results, const Question& question);
/// For any other analysis.
Explanation explain_value(const Results& results, const Question& question);
/// Nothing unless the fact is about a shared variable.
std::optional<Explanation> explain_shared(const Results& results, const Question& question);

/// For a point that has no value.
Explanation explain_unreached(const Procedure& procedure, const Question& question);
/// The variable of this name. Throws `Error`, with a suggestion.
Variable variable_named(const Procedure& procedure, const std::string& name);
[[noreturn]] void throw_crosses_processes(const AnalysisInfo& analysis);

}  // namespace nestflow::driver
