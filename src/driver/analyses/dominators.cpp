#include "nestflow/analyses/dominators.hpp"

#include "nestflow/driver/entries.hpp"

namespace nestflow::cli {
namespace {

const RegisterAnalysis dominators_analysis{
    also_for_c(set_analysis<Dominators>("dominators", "statements begun on every path"))};

}  // namespace
}  // namespace nestflow::cli
