#include "shell.hpp"

#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace nestflow::test {

const std::filesystem::path& scratch() {
  struct Folder {
    std::filesystem::path path;
    Folder() {
      std::string name = std::filesystem::temp_directory_path() / "nestflow-test-XXXXXX";
      if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
      path = name;
    }
    ~Folder() {
      std::error_code ignored;
      std::filesystem::remove_all(path, ignored);
    }
  };
  static const Folder folder;
  return folder.path;
}

void put_file(const std::filesystem::path& path, std::string_view text) {
  std::filesystem::create_directories((scratch() / path).parent_path());
  std::ofstream(scratch() / path, std::ios::binary) << text;
}

std::string file_text(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(scratch() / path, std::ios::binary).rdbuf();
  return std::move(text).str();
}

Result shell(const std::string& script, std::string_view input) {
  put_file(".in", input);
  put_file(".script", script);
  setenv("ROOT", NESTFLOW_ROOT, 1);
  setenv("SHARED", NESTFLOW_SHARED, 1);
  setenv("BUILD", NESTFLOW_BUILD, 1);
  setenv("SCRATCH", scratch().c_str(), 1);
  const int status =
      std::system(R"(cd "$SCRATCH" && PATH="$BUILD:$PATH" timeout 120 sh .script <.in >.out 2>.err)");
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), file_text(".out"),
          file_text(".err")};
}

}  // namespace nestflow::test
