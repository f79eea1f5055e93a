#include "nestflow/analyses/available.hpp"

#include "nestflow/driver/entries.hpp"

namespace nestflow::cli {
namespace {

const RegisterAnalysis available_analysis{
    set_analysis<Available>("available", "expressions computed on every path, and unchanged since")};

}  // namespace
}  // namespace nestflow::cli
