#include "nestflow/analyses/copies.hpp"

#include "nestflow/driver/entries.hpp"

namespace nestflow::cli {
namespace {

const RegisterAnalysis copies_analysis{
    set_analysis<Copies>("copies", "copies made on every path, and unchanged since")};

}  // namespace
}  // namespace nestflow::cli
