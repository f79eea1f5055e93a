// The commands that real builds record. Each file checks for itself, with #error, that it is read as meant.
#include "cli/warnings.hpp"

namespace nestflow::test {
namespace {

const std::string faulty_function = "int f(void) { int x; return x; }\n";

// Checks kit/a.c, which holds a fault if `condition` holds after `prelude`, as `command` compiles it.
Result check_as(const std::string& command, const std::string& condition, const std::string& options = "",
                const std::string& prelude = "") {
  put_file("kit/a.c", prelude + "\n#if !(" + condition + ")\n#error wrong flags\n#endif\n" + faulty_function);
  const nlohmann::json entries{{{"directory", "."}, {"file", "a.c"}, {"command", command + " -c a.c"}}};
  put_file("kit/compile_commands.json", entries.dump());
  return run("check -p kit " + options);
}

void honours(const std::string& command, const std::string& condition, const std::string& options = "",
             const std::string& prelude = "") {
  const Result result = check_as(command, condition, options, prelude);
  INFO(command, ": ", result.err);
  CHECK((result.status == 1 && result.err.empty()));
}

void says(const std::string& command, int status, const std::string& text, const std::string& options = "") {
  const Result result = check_as(command, "1", options);
  INFO(command, ": ", result.err);
  CHECK((result.status == status && contains(result.err, text)));
}

void put_program(const std::string& path, const std::string& script) {
  put_file(path, "#!/bin/sh\n" + script + '\n');
  std::filesystem::permissions(scratch() / path, std::filesystem::perms::owner_all);
}

bool has_gcc() { return shell("gcc --version").status == 0; }

TEST_CASE("every shared project gives exactly its marks" * doctest::test_suite("shared")) {
  std::size_t projects = 0;
  for (const auto& project : std::filesystem::directory_iterator(NESTFLOW_SHARED "/cases/projects")) {
    INFO(project.path());
    Marks wanted;
    for (const auto& file : std::filesystem::directory_iterator(project)) {
      if (file.is_regular_file()) wanted.merge(wanted_marks(file_text(file), false));
    }
    CHECK(difference(wanted, marks_of(warnings("-p '" + project.path().string() + "'"))) == "");
    ++projects;
  }
  CHECK(projects >= 6);
}

TEST_CASE("a source that is a link reads the headers beside the link") {
  put_file("links/real/impl.inc", "#include \"config.h\"\n#if FAULTY\n" + faulty_function + "#endif\n");
  put_file("links/real/config.h", "#define FAULTY 0\n");
  put_file("links/port/config.h", "#define FAULTY 1\n");
  put_file("links/compile_commands.json",
           R"([{"directory": "port", "file": "a.c", "command": "cc -c a.c"}])");
  shell("ln -s ../real/impl.inc links/port/a.c");
  CHECK(marks_of(warnings("-p links")) == Marks{"3 uninitialized x"});
  CHECK(marks_of(warnings("-p links links/port/a.c")) == Marks{"3 uninitialized x"});
}

TEST_CASE("OpenMP's code is checked, and GCC's own headers are found" * doctest::skip(!has_gcc())) {
  // GCC's stdatomic.h does not compile with Clang.
  const std::string headers =
      "#include <omp.h>\n#include <stdatomic.h>\n#ifdef __x86_64__\n#include <quadmath.h>\n#endif\n"
      "int g(atomic_int *p, int n) {\n#pragma omp parallel for\nfor (int i = 0; i < n; i++) atomic_load(p);\n"
      "return omp_get_max_threads(); }";
  honours("gcc -fopenmp", "_OPENMP", "", headers);
  honours("clang -Xpreprocessor -fopenmp=libomp -fopenmp-targets=nvptx64", "_OPENMP", "", headers);
  CHECK(run("check kit/a.c -- -fopenmp").status == 1);
  const std::string own = shell("printf %s \"$(gcc -print-file-name=include)\"").out;
  for (const std::string flag : {"-isystem ", "-I", "-idirafter "}) {
    std::string command = "gcc -ffreestanding -nostdinc " + flag;
    honours(command += own, "1", "",
            "#include <omp.h>\n#include <stdatomic.h>\nint g(atomic_int *p) { return atomic_load(p); }");
  }
  honours("gcc -fopenmp -fno-openmp -fopenacc -fsanitize=address,bounds-strict",
          "!_OPENMP && _OPENACC && __SANITIZE_ADDRESS__");
}

TEST_CASE("the flags of clang-cl and cl") {
  put_file("kit/inc/one.h", "#define ONE 1\n");
  put_file("kit/cl.rsp", "/D \"TWO=1 + 1\"");
  for (const std::string compiler : {"clang-cl", "ccache CL.EXE", "clang --driver-mode=cl"}) {
    const std::string command =
        compiler + " /nologo /Iinc /FIone.h @cl.rsp -MD /W4 /WX /showIncludes /Foa.obj /Yuone.h";
    honours(command + " /openmp /clang:-DTHREE",
            "ONE && TWO == 2 && THREE && FOUR && _WIN32 && _DLL && _OPENMP", "-- -DFOUR");
  }
  CHECK(check_as("clang-cl /showIncludes", "1", "", "#include \"inc/one.h\"").out.starts_with("kit/a.c:"));
  says("clang-cl /nonsense", 2, "'/nonsense'");
  says("clang-cl /TP", 0, "compiled as C++");
}

TEST_CASE("a flag's value is never taken for a source") {
  put_file("kit/queue.c/q.h", "#define Q 1\n");
  for (const std::string flag : {"-I", "-isystem", "-iquote", "-idirafter", "--include-directory"}) {
    honours("gcc " + flag + " queue.c -dumpbase b.c -aux-info c.c other.c", "Q", "", "#include \"q.h\"");
  }
}

TEST_CASE("response files are read, or are an error") {
  put_file("kit/outer.rsp", "-DOUTER @inner.rsp");
  put_file("kit/inner.rsp", "\xEF\xBB\xBF-DINNER\r\n");
  put_file("kit/loop.rsp", "@loop.rsp");
  put_file("own.rsp", "-DOWN");
  honours("gcc @outer.rsp", "OUTER && INNER && OWN", "-- @own.rsp");
  says("gcc @absent.rsp", 2, "cannot find the response file 'absent.rsp'");
  says("gcc", 2, "cannot find the response file 'absent.rsp'", "-- @absent.rsp");
  says("gcc @loop.rsp", 2, "loop.rsp");
}

TEST_CASE("no recorded flag writes a file or prints") {
  shell("rm -rf kit");
  honours(
      "gcc --write-dependencies --write-user-dependencies -Wp,-MMD,b.d,-DKEPT -UKEPT -MJ c.json -p -pg -H -v "
      "--save-temps --output=d.o -Xclang -dependency-file -Xclang e.d -Xclang -MT -Xclang e -ftime-trace",
      "KEPT", "-- -p");
  CHECK(shell("ls -A kit; ls *.d").out == "a.c\ncompile_commands.json\n");
}

TEST_CASE("the target comes from the compiler's name, behind any wrapper") {
  for (const std::string command :
       {"aarch64-linux-gnu-cc", "icecc aarch64-linux-gnu-gcc-12.2.0",
        "ccache distcc /no/aarch64-none-elf-gcc12", "env LANG=C aarch64-linux-android21-clang",
        "sh ../libtool --mode=compile aarch64-linux-gnu-gcc.exe"}) {
    honours(command, "__aarch64__");
  }
  honours("riscv-none-elf-gcc", "__riscv_xlen == 32");
  honours("riscv-none-elf-gcc -march=rv64imac -mabi=lp64", "__riscv_xlen == 64");
  honours("arm-none-eabi-gcc -ffreestanding", "1", "",
          "#include <stdint.h>\nlong g(void); int32_t g(void); __INT_LEAST32_TYPE__ g(void);");
  honours("x86_64-w64-mingw32-gcc-posix", "_WIN64");
  honours("arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mthumb-interwork",
          "__thumb2__ && __ARM_SIZEOF_MINIMAL_ENUM == 1");
  put_file("kit/inc/one.h", "#define ONE 1\n");
  honours("CPATH=inc distcc", "ONE", "", "#include <one.h>");
  says("nios2-elf-gcc", 2, "nios2");
  honours("xtensa-esp32-elf-gcc -mlongcalls", "__i386__", "-- --target=i386-elf");
  says("iccarm", 1, "'iccarm' is taken to compile for this machine");
  says("cd elsewhere && gcc", 2, "needs a shell");
}

TEST_CASE("a flag that Clang lacks is replaced, noted or refused, by what it changes") {
  honours("aarch64-linux-gnu-gcc -mcpu=cortex-a76.cortex-a55 -fconserve-stack", "__ARM_FEATURE_DOTPROD");
  says("aarch64-linux-gnu-gcc -mcpu=octeontx2f95", 1, "note: Clang does not know '-mcpu=octeontx2f95'");
  says("riscv-none-elf-gcc -march=rv32imc_xnew", 1, "takes '-march=rv32imc'");
  says("x86_64-linux-gnu-gcc -march=nano-x2", 1, "'-march=nano-x2'");
  says("gcc -finput-charset=latin1", 1, "'-finput-charset=latin1'");
  for (const std::string flag : {"-fplan9-extensions", "-funsigned-bitfields", "-fexec-charset=IBM1047",
                                 "-mabi=ilp32", "--no-such-flag"}) {
    says("aarch64-linux-gnu-gcc " + flag, 2, "'" + flag + "'");
  }
  honours("aarch64-linux-gnu-gcc -fplan9-extensions -mabi=ilp32", "1", "-- -fno-plan9-extensions -mno-abi");
  honours("gcc -fsingle-precision-constant", "1", "", "_Static_assert(sizeof 1.0 == sizeof(float), \"\");");
  honours("aarch64-linux-gnu-gcc -fno-hosted -fno-unsigned-char", "!__STDC_HOSTED__ && !__CHAR_UNSIGNED__");
  honours("clang -Xclang -fopenmp -Xarch_host -DHOST", "_OPENMP && HOST");
  put_file("kit/actual.h", "#define MAPPED 1\n");
  put_file("kit/map.yaml",
           R"({"version": 0, "roots": [{"type": "file", "name": "/virtual/a.h", "external-contents": ")" +
               (scratch() / "kit/actual.h").string() + "\"}]}");
  honours("clang -ivfsoverlay map.yaml", "MAPPED", "", "#include \"/virtual/a.h\"");
  says("clang -include-pch absent.pch", 2, "'absent.pch'");
  put_file("kit/pre.h", "#define PRE 1\n");
  honours("clang -include-pch pre.h.pch", "PRE");
}

TEST_CASE("a kit's headers are found from where its compiler lies, which is not run") {
  put_program("kit/arm/bin/arm-none-eabi-gcc", "touch \"$SCRATCH/kit/was-run\"");
  put_file("kit/arm/lib/gcc/arm-none-eabi/9.3.1/include/own.h", "#define OWN 9\n");
  put_file("kit/arm/lib/gcc/arm-none-eabi/13.2.1/include/own.h", "#define OWN 13\n");
  put_file("kit/arm/lib/gcc/arm-none-eabi/13.2.1/include/stdint.h", "#error for GCC alone\n");
  put_file("kit/arm/arm-none-eabi/include/stdio.h", "#define LIBC 1\n");
  put_file("kit/arm/nano/stdio.h", "#define LIBC 2\n");
  put_file("kit/arm/arm-none-eabi/lib/nano.specs", "*link:\n-Dno\n\n*cpp:\n-isystem arm/nano %(old_cpp)\n");
  shell("mkdir -p kit/bin && ln -sf ../arm/bin/arm-none-eabi-gcc kit/bin/cc");
  const std::string headers = "#include <own.h>\n#include <stdint.h>\n#include <stdio.h>";
  const std::string right = "__arm__ && OWN == 13 && !__has_include(<unistd.h>) && !no && LIBC == ";
  honours("bin/cc", right + "1", "", headers);
  honours("arm/bin/arm-none-eabi-gcc --specs=nano.specs", right + "2", "", headers);
  for (const std::string value : {"1", "0"}) {
    put_file("kit/own.specs", "*cpp:\n-DSPEC=" + value + '\n');
    CHECK(check_as("bin/cc -specs=own.specs", "SPEC", "--cache kit/cache").status == (value == "1" ? 1 : 2));
  }
  says("bin/cc -specs=absent.specs", 1, "'-specs=absent.specs'");
  check_as("arm-none-eabi-gcc", right + "1", "", headers);
  CHECK(shell("PATH=$PWD/kit/arm/bin:$PATH nestflow check -p kit").status == 1);

  put_program("kit/linux/bin/aarch64-kit-linux-gnu-gcc", "touch \"$SCRATCH/kit/was-run\"");
  put_file("kit/linux/lib/gcc/aarch64-kit-linux-gnu/15.1.0/include/own.h", "");
  put_file("kit/linux/aarch64-kit-linux-gnu/libc/usr/include/stdio.h", "#define LIBC 3\n");
  honours("linux/bin/aarch64-kit-linux-gnu-gcc", "LIBC == 3 && __STDC_VERSION__ > 202000", "", headers);
  CHECK(!exists(scratch() / "kit/was-run"));
  CHECK(contains(check_as("/no/arm-none-eabi-gcc", "1", "", headers).err,
                 "cannot find '/no/arm-none-eabi-gcc'"));
}

TEST_CASE("a compiler is asked only if the user allows it, and gets no flag that could load code") {
  put_file("kit/far/stdio.h", "#define LIBC 4\n");
  put_program("kit/tools/build-it", R"(echo "$@" >>"$SCRATCH/asked"
case "$*" in *-mcpu=future*) echo '#define __FUTURE__ 1' ;; esac
printf 'Target: riscv-none-elf\ngcc version 12.1\n#include <...> search starts here:\n %s\nEnd of search list.\n' \
  "$SCRATCH/kit/far" >&2)");
  const std::string command = "tools/build-it -mcpu=future -fplugin=x.so -B. -wrapper sh";
  check_as(command, "1", "--query-driver 'kit/other/*'");
  check_as("other/../" + command, "1", "--query-driver 'kit/other/**'");
  CHECK(!exists(scratch() / "asked"));
  honours(command, "__riscv && __FUTURE__ && LIBC == 4", "--query-driver '**/build-*'", "#include <stdio.h>");
  CHECK(file_text("asked") == "-mcpu=future -E -dM -v -x c /dev/null\n-E -dM -v -x c /dev/null\n");
  put_program("kit/tools/build-it", "exit 3");
  says(command, 2, "cannot query", "--query-driver kit/tools/build-it");
}

TEST_CASE("what older compilers only warn of is accepted, with a database and without") {
  const std::string old = "g(a) { char *p = a; if (!p) return; return undeclared(p); }";
  honours("clang -Werror -pedantic-errors", "1", "", old);
  CHECK(run("check kit/a.c").status == 1);
}

TEST_CASE("a small file needs little address space, and a deep one gets more" * doctest::skip(sanitized)) {
  for (const std::string name : {"a", "b", "c"}) put_file("small/" + name + ".c", faulty_function);
  CHECK(shell("ulimit -v 800000; nestflow check --jobs 3 small/*.c").status == 1);
  for (const std::string& chain : {repeated("k + ", 60'000), repeated("(int){1} + ", 60'000)}) {
    put_file("chain.c", "int g(int k) { int a[] = {" + chain + "1}; return a[0]; }\n" + faulty_function);
    CHECK(run("check chain.c").status == 1);
  }
}

}  // namespace
}  // namespace nestflow::test
