#include "driver/analyses/messages.hpp"

namespace nestflow::cli {
namespace {

std::string value_set_json(const Program& program, const concurrent::ValueSet& set) {
  std::string members;
  for (const Datum& datum : set.values())
    members.append(members.empty() ? "" : ", ") += datum_json(program, datum);
  return "[" + members + "]";
}

const RegisterValueFlow<concurrent::ValueSetFlow> values_analysis{
    "values", "variables that hold one of a few integers or channels", value_set_json, /*on_request=*/true};

}  // namespace
}  // namespace nestflow::cli
