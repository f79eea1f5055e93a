// `check -p` on a whole project, against `clang -fsyntax-only` on each of its files, both on one core.
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>

#include "../tests/c/samples.hpp"
#include "harness.hpp"

namespace nestflow::bench {
namespace {

const std::string project_scratch = NESTFLOW_BUILD "/bench/project";

std::string shell_word(const std::string& word) {
  std::string quoted = " '";
  for (const char c : word) quoted += c == '\'' ? R"('\'')" : std::string(1, c);
  return quoted + '\'';
}

std::string database_of_samples() {
  nlohmann::json entries = nlohmann::json::array();
  for (const auto& files : {test::stb_files(), test::zlib_files()}) {
    for (const std::string& file : files) {
      entries.push_back(
          {{"directory", project_scratch}, {"file", file}, {"arguments", {"cc", test::stb_flag, file}}});
    }
  }
  const std::string path = project_scratch + "/compile_commands.json";
  std::ofstream(path) << entries;
  return path;
}

// The function `parse` stands in for the compiler, and writes none of the build's files.
std::string script_for_clang(const std::string& database) {
  const std::string path = project_scratch + "/syntax-only.sh";
  std::ofstream script(path);
  script << "set -e\nparse() { shift; clang-19 \"$@\" -fsyntax-only -w -MF" << shell_word(path + ".d")
         << "; }\n";
  for (const auto& entry : nlohmann::json::parse(std::ifstream(database))) {
    script << "cd" << shell_word(entry.at("directory")) << "; parse " << entry.value("command", "");
    for (const auto& word : entry.value("arguments", nlohmann::json::array())) script << shell_word(word);
    script << '\n';
  }
  return path;
}

void race_project(benchmark::State& state) {
  std::filesystem::remove_all(project_scratch);
  std::filesystem::create_directories(project_scratch);
  const char* const given = std::getenv("NESTFLOW_BENCH_DATABASE");
  const std::string database = given != nullptr ? given : database_of_samples();
  const std::string script = script_for_clang(database);
  const std::string program = NESTFLOW_BUILD "/nestflow";
  // Warnings exit with 1.
  const auto check = [&](const std::string& options) {
    return std::vector<std::string>{
        "/bin/sh", "-c", R"("$0" check -j 1 -p "$1" )" + options + "; test $? -le 1", program, database};
  };
  const std::string cache = project_scratch + "/cache";
  const auto cached = check("--cache" + shell_word(cache));
  const auto first_run = [&] {
    std::filesystem::remove_all(cache);
    return run_weighed(state, "peak_MB", cached).seconds;
  };
  race(state, given != nullptr ? 1 : 5,
       {{"syntax_only", [&] { return run_process({"/bin/sh", script}).seconds; }},
        {"check", first_run},
        {"again", [&] { return run_process(cached).seconds; }}});
}

const bool project_case = [] {
  add_case("c/project", race_project);
  return true;
}();

}  // namespace
}  // namespace nestflow::bench
