#include "nestflow/analyses/constants.hpp"

#include "cli/registration.hpp"
#include "report/escape.hpp"

namespace nestflow::cli {
namespace {

const RegisterAnalysis constants_analysis{value_analysis<Constants>(
    "constants", "variables that surely hold one integer or channel",
    [](const Program& program, const Procedure& procedure, const Constants::Value& state,
       report::Bindings& bindings) {
      state.for_each([&](Variable variable, const Constant& constant) {
        const Datum* const datum = constant.value();
        if (datum == nullptr) return;
        bindings.push_back(
            {procedure.effects.name(variable),
             datum->channel
                 ? report::json_string(program.channels[static_cast<std::size_t>(datum->number)].name)
                 : std::to_string(datum->number)});
      });
    })};

}  // namespace
}  // namespace nestflow::cli
