#include <fmt/format.h>

#include "driver/analyses/messages.hpp"

namespace nestflow::cli {
namespace {

const RegisterValueFlow<concurrent::RangeFlow> ranges_analysis{
    "ranges", "the least and the greatest value that each variable may hold",
    [](const Program&, const Range& range) { return fmt::format("[{}, {}]", range.low(), range.high()); }};

}  // namespace
}  // namespace nestflow::cli
