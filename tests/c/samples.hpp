// The C that the tests and the benchmark both run on.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace nestflow::test {

inline const std::string stb_flag = "-I/usr/include/stb";

/// These two are empty where their Debian package is missing.
inline std::vector<std::string> stb_files() {
  if (!std::filesystem::exists("/usr/include/stb/stb.h")) return {};
  return {NESTFLOW_ROOT "/tests/c/real/stb_libraries.c", NESTFLOW_ROOT "/tests/c/real/stb_toolbox.c"};
}

inline std::vector<std::string> zlib_files() {
  std::vector<std::string> files;
  for (const std::string name : {"enough", "example", "fitblk", "gun", "gzappend", "gzjoin", "gzlog",
                                 "gznorm", "minigzip", "zpipe", "zran"}) {
    const std::string file = "/usr/share/doc/zlib1g-dev/examples/" + name + ".c";
    if (std::filesystem::exists(file)) files.push_back(file);
  }
  return files;
}

/// `pattern` for each number below `count`, which takes the place of each `#`.
inline std::string numbered(int count, std::string_view pattern) {
  std::string text;
  for (int k = 0; k < count; ++k) {
    for (const char c : pattern) text += c == '#' ? std::to_string(k) : std::string(1, c);
  }
  return text;
}

inline std::string c_function(const std::string& body) {
  return "int get(void);\nvoid put(int);\nvoid f(int k) {\n" + body + "\n}\n";
}

/// One read is uninitialized in each of the first three, and every local's in the last.
inline std::string else_if_chain(int arms) {
  return c_function("int x;\n" + numbered(arms, "if (k == #) x = get(); else\n") + ";\nput(x);");
}

inline std::string long_condition(int operands) {
  return c_function("int x;\nif (" + numbered(operands / 2, "k != # && (x = get()) &&\n") +
                    "k) put(x);\nput(x);");
}

inline std::string long_plain_condition(int operands) {
  return c_function("int x;\nif (" + numbered(operands - 1, "k != # &&\n") + "k) x = get();\nput(x);");
}

inline std::string wide_switch(int cases) {
  return c_function(numbered(cases, "int v#;\n") + "switch (k) {\n" +
                    numbered(cases, "case #: v# = get(); break;\n") + "}\n" + numbered(cases, "put(v#);\n"));
}

}  // namespace nestflow::test
