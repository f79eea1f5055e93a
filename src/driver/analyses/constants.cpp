#include "driver/analyses/messages.hpp"

namespace nestflow::cli {
namespace {

const RegisterValueFlow<concurrent::ConstantFlow> constants_analysis{
    "constants", "variables that surely hold one integer or channel",
    [](const Program& program, const Constant& constant) { return datum_json(program, *constant.value()); }};

}  // namespace
}  // namespace nestflow::cli
