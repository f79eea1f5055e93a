// `analyze --format json`, written as it is solved: the head, then each procedure, then the tail.
#pragma once

#include <span>
#include <string_view>

#include "nestflow/driver/facts.hpp"
#include "nestflow/ir/program.hpp"
#include "nestflow/report/output.hpp"

namespace nestflow::report {

/// As JSON.
Output& operator<<(Output& out, const driver::Data& data);

void write_json_head(Output& out, const Program& program, std::string_view analysis, std::string_view solver);
void write_json_procedure(Output& out, const Procedure& procedure, std::span<const Statement> statements,
                          driver::Facts& facts, bool first);
/// `bounded` names the procedures whose meet over paths left some out.
void write_json_tail(Output& out, const driver::Bindings& channels,
                     std::span<const std::string_view> bounded = {});

}  // namespace nestflow::report
