#include "nestflow/analyses/available.hpp"

#include "cli/registration.hpp"

namespace nestflow::cli {
namespace {

const RegisterAnalysis available_analysis{
    set_analysis<Available>("available", "expressions computed on every path, and unchanged since")};

}  // namespace
}  // namespace nestflow::cli
