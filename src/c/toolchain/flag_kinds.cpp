#include "c/toolchain/flag_kinds.hpp"

#include <clang/Driver/Options.h>
#include <llvm/Option/Option.h>

namespace nestflow::c {

bool is_withheld(const llvm::opt::Option& option, std::string_view flag) {
  using namespace clang::driver::options;
  const auto matches = [&](std::initializer_list<ID> ids) {
    return std::ranges::any_of(ids, [&](ID id) { return option.matches(id); });
  };
  if (matches({OPT_pthread, OPT_undef})) return false;
  const bool other_phase = matches({OPT_Action_Group,
                                    OPT_Diag_Group,
                                    OPT_pedantic_Group,
                                    OPT_Link_Group,
                                    OPT_DebugInfo_Group,
                                    OPT_StaticAnalyzer_Group,
                                    OPT_Wa_COMMA,
                                    OPT_Xassembler,
                                    OPT_mllvm,
                                    OPT__param,
                                    OPT_p,
                                    OPT_pg,
                                    OPT_mtune_EQ,
                                    OPT_mfpmath_EQ,
                                    OPT_pass_exit_codes,
                                    OPT_C,
                                    OPT_CC,
                                    OPT_P,
                                    OPT_d_Group,
                                    OPT__SLASH_link});
  const bool writes = matches({OPT_o,
                               OPT_M,
                               OPT_MM,
                               OPT_MG,
                               OPT_MJ,
                               OPT_H,
                               OPT_v,
                               OPT__HASH_HASH_HASH,
                               OPT_dumpdir,
                               OPT_save_temps_EQ,
                               OPT_save_stats_EQ,
                               OPT__serialize_diags,
                               OPT_gen_cdb_fragment_path,
                               OPT__version,
                               OPT_help,
                               OPT__SLASH_showIncludes,
                               OPT__SLASH_showIncludes_user,
                               OPT__SLASH_P,
                               OPT__SLASH_EP,
                               OPT__SLASH_Yc,
                               OPT__SLASH_Yu,
                               OPT__SLASH_Fp,
                               OPT__SLASH_Fo,
                               OPT__SLASH_FA,
                               OPT__SLASH_Fa,
                               OPT__SLASH_o}) ||
                      starts_with_one_of(flag, {"-print-", "--print-", "-dump", "-fmodules", "-ftime-",
                                                "-fprofile", "-fproc-stat-report", "-fsanitize-"});
  // To offload, the driver runs a tool that lists the machine's graphics cards.
  const bool runs = matches({OPT_offload_Group, OPT_cuda_Group, OPT_hip_Group, OPT_internal_Group}) ||
                    starts_with_one_of(flag, {"-fplugin", "-fpass-plugin", "-iplugindir", "-fopenmp-",
                                              "-Xopenmp", "-Xarch", "--offload", "-foffload"});
  return other_phase || writes || runs;
}

Words clang_spelling(std::string_view flag) {
  if (flag == "-fsingle-precision-constant") return {"-Xclang", "-cl-single-precision-constant"};
  if (flag == "-fno-hosted") return {"-ffreestanding"};
  if (flag == "-fno-freestanding") return {"-fhosted"};
  if (flag == "-fno-unsigned-char") return {"-fsigned-char"};
  if (flag == "-fsignaling-nans") return {"-D__SUPPORT_SNAN__"};
  return {};
}

Loss loss_without(std::string_view flag) {
  const std::string lower = llvm::StringRef(flag).lower();
  if (starts_with_one_of(lower, {"-fexec-charset=", "-finput-charset=", "-fwide-exec-charset="})) {
    const std::string_view set = std::string_view(lower).substr(lower.find('=') + 1);
    if (is_one_of(set, {"utf-8", "utf8"})) return Loss::nothing;
    const bool lacks_ascii = starts_with_one_of(set, {"ibm", "ebcdic", "cp037", "cp1047", "utf", "ucs"});
    return lacks_ascii && !lower.starts_with("-fwide") ? Loss::meaning : Loss::details;
  }
  // What Clang does without being told.
  if (is_one_of(flag, {"-mabi=lp64", "-mfpu=auto"})) return Loss::nothing;
  if (is_one_of(flag, {"-fplan9-extensions",
                       "-fcond-mismatch",
                       "-funsigned-bitfields",
                       "-fno-signed-bitfields",
                       "-fpreprocessed",
                       "-fgimple",
                       "-fgnu-tm",
                       "-fcilkplus",
                       "-mint8",
                       "-mint32",
                       "-m16",
                       "-m32",
                       "-m64",
                       "-mx32",
                       "-mlong32",
                       "-mlong64",
                       "-mshort",
                       "-mbig-endian",
                       "-mbig",
                       "-m96bit-long-double",
                       "-m128bit-long-double"}) ||
      starts_with_one_of(flag,
                         {"-fsso-struct", "-mabi=", "-mdouble=", "-mlong-double", "-mstructure-size"})) {
    return Loss::meaning;
  }
  // These choose among instructions that the processor has anyway, and define no macro.
  if (starts_with_one_of(flag, {"-mno-",
                                "-mindirect-branch",
                                "-mfunction-return",
                                "-mpreferred-stack",
                                "-mincoming-stack",
                                "-mrecord-",
                                "-mfentry",
                                "-mnop-mcount",
                                "-mskip-rax",
                                "-mharden-",
                                "-mstack-",
                                "-maccumulate-",
                                "-mthumb-interwork",
                                "-mlongcall",
                                "-mlong-call",
                                "-mtext-section",
                                "-mfix-",
                                "-malign-",
                                "-mrelax",
                                "-mcall-prologues",
                                "-msave-restore",
                                "-msmall-data",
                                "-mpreferred-",
                                "-mtls-",
                                "-mapcs",
                                "-msched-",
                                "-mword-relocations",
                                "-moutline-atomics",
                                "-momit-",
                                "-mcmodel=",
                                "-minline-",
                                "-mbranch-cost",
                                "-mslow-flash",
                                "-mpic-",
                                "-msingle-pic"})) {
    return Loss::nothing;
  }
  if (flag.starts_with("-m")) return Loss::details;
  return starts_with_one_of(flag, {"-f", "-g", "-O", "-W"}) ||
                 is_one_of(flag, {"-Q", "-remap", "-no-canonical-prefixes"})
             ? Loss::nothing
             : Loss::meaning;
}

bool names_processor(std::string_view flag) {
  return starts_with_one_of(flag, {"-mcpu=", "-march=", "-mfpu=", "-mmcu="});
}

}  // namespace nestflow::c
