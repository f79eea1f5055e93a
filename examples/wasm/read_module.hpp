#pragma once

#include <wabt/binary-reader-ir.h>
#include <wabt/binary-reader.h>
#include <wabt/error-formatter.h>
#include <wabt/ir.h>
#include <wabt/validator.h>

namespace wasm {

// Reads and validates a binary module. If that fails, it prints why.
inline bool read_module(const char* path, wabt::Module& module) {
  std::vector<std::uint8_t> bytes;
  if (wabt::Failed(wabt::ReadFile(path, &bytes))) return false;
  wabt::ReadBinaryOptions options;
  options.features.EnableAll();
  wabt::Errors errors;
  const bool valid =
      wabt::Succeeded(wabt::ReadBinaryIr(path, bytes.data(), bytes.size(), options, &errors, &module)) &&
      wabt::Succeeded(wabt::ValidateModule(&module, &errors, options.features));
  wabt::FormatErrorsToFile(errors, wabt::Location::Type::Binary);
  return valid;
}

}  // namespace wasm
