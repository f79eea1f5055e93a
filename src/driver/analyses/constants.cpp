#include "driver/analyses/messages.hpp"
#include "driver/explain/explainers.hpp"

namespace nestflow::driver {

void add_constants(Catalog& catalog) {
  AnalysisInfo info{"constants", "variables that surely hold one integer or channel"};
  info.reads_c = true;
  info.explain = explain_constant;
  add_value_flow<concurrent::ConstantFlow>(catalog, info,
                                           [](const Program& program, const Constant& constant) {
                                             return datum_data(program, *constant.value());
                                           });
}

}  // namespace nestflow::driver
