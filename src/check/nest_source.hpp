// What a Nest programmer plainly means.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "nestflow/check/source.hpp"

namespace nestflow::check {

class NestSource final : public Source {
 public:
  NestSource(std::shared_ptr<const SourceFile> file, const Procedure& procedure)
      : file_(std::move(file)), procedure_(procedure) {}

  Location locate(Position position) override { return {file_, position}; }
  const std::string& name(Variable variable) override { return procedure_.effects.name(variable); }
  const Procedure& spelt_out(bool /*sharp*/) override { return procedure_; }
  bool excuses_read(const Term& read) override;
  bool excuses_store(Action store) override;
  bool excuses_unreachable(Statement statement) override;

 private:
  std::shared_ptr<const SourceFile> file_;
  const Procedure& procedure_;
  std::vector<bool> is_input_;
};

}  // namespace nestflow::check
