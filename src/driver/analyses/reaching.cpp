#include "nestflow/analyses/reaching.hpp"

#include "nestflow/driver/entries.hpp"

namespace nestflow::cli {
namespace {

const RegisterAnalysis reaching_analysis{
    also_for_c(set_analysis<Reaching>("reaching", "definitions that may still be in force"))};

}  // namespace
}  // namespace nestflow::cli
