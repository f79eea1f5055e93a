#include "nestflow/analyses/live.hpp"

#include "nestflow/driver/entries.hpp"

namespace nestflow::cli {
namespace {

const RegisterAnalysis live_analysis{
    also_for_c(set_analysis<Live>("live", "variables that may be read before they are assigned",
                                  [](const Procedure& procedure, const Request& request) {
                                    return Live(procedure.effects, request.variables_live_at_exit(procedure));
                                  }))};

}  // namespace
}  // namespace nestflow::cli
