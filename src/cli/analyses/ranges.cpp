#include "nestflow/analyses/ranges.hpp"

#include <fmt/format.h>

#include "cli/registration.hpp"

namespace nestflow::cli {
namespace {

const RegisterAnalysis ranges_analysis{value_analysis<Ranges>(
    "ranges", "the least and the greatest value that each variable may hold",
    [](const Program&, const Procedure& procedure, const Ranges::Value& state, report::Bindings& bindings) {
      state.for_each([&](Variable variable, const Range& range) {
        bindings.push_back(
            {procedure.effects.name(variable), fmt::format("[{}, {}]", range.low(), range.high())});
      });
    })};

}  // namespace
}  // namespace nestflow::cli
