#include <doctest/doctest.h>

#include <string>

#include "nestflow/tree/builder.hpp"

namespace nestflow {

TEST_CASE("the error handler hears of an error first, and if it returns the error is thrown") {
  static std::string heard;
  const ErrorHandler listen = [](const Error& error) { heard += error.what(); };
  CHECK((set_error_handler(listen) == nullptr));
  CHECK_THROWS_AS(TreeBuilder().end(), Error);
  CHECK((set_error_handler(nullptr) == listen));
  CHECK_THROWS_AS(TreeBuilder().end(), Error);
  CHECK(heard == "there is no statement to end");
}

}  // namespace nestflow
