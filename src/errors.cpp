// The one place where the core throws.
#include <atomic>

#include "nestflow/algebra/loop_product.hpp"
#include "nestflow/basics.hpp"
#include "nestflow/graph/outcome.hpp"

namespace nestflow {
namespace {

std::atomic<ErrorHandler> error_handler = nullptr;

}  // namespace

void Error::anchor() {}
void NoConvergence::anchor() {}
void OverBudget::anchor() {}

ErrorHandler set_error_handler(ErrorHandler handler) { return error_handler.exchange(handler); }

namespace detail {

template <class E>
void fail_with(const E& error) {
  if (const ErrorHandler handler = error_handler.load()) handler(error);
  throw E(error);
}

template void fail_with(const Error&);
template void fail_with(const NoConvergence&);
template void fail_with(const OverBudget&);

void fail(const char* message) { fail_with(Error(message)); }
void fail(const std::string& message) { fail_with(Error(message)); }

}  // namespace detail
}  // namespace nestflow
