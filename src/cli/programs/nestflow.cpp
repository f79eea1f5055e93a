#include "cli/command.hpp"

int main(int argc, char** argv) {
  return nestflow::cli::run_command_line({argv + (argc > 0 ? 1 : 0), argv + argc});
}
