#include "nestflow/analyses/reaching.hpp"

namespace nestflow {

void Reaching::list_later_definitions() {
  later_.assign(effects_->variables(), FactSet(size()));
  for (Fact definition = index_->grouped; definition < size(); ++definition) {
    later_[variable(definition)].insert(definition);
  }
}

}  // namespace nestflow
