#include "nestflow/analyses/busy.hpp"

#include "nestflow/driver/entries.hpp"

namespace nestflow::cli {
namespace {

const RegisterAnalysis busy_analysis{
    set_analysis<Busy>("busy", "expressions that every path computes before they change")};

}  // namespace
}  // namespace nestflow::cli
