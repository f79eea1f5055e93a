# nestflow::report: text, JSON, SARIF, DOT and HTML.
find_package(fmt 9 CONFIG REQUIRED GLOBAL)
nestflow_library(report PUBLIC nestflow::check PRIVATE fmt::fmt)
target_compile_definitions(nestflow_report PRIVATE NESTFLOW_VERSION="${PROJECT_VERSION}")

# The page's markup, style and scripts, as string constants: page/model.js becomes model_js.
file(GLOB assets CONFIGURE_DEPENDS page/*.html page/*.css page/*.js)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
set(constants "")
foreach(asset IN LISTS assets)
  file(READ ${asset} text)
  cmake_path(GET asset FILENAME name)
  string(MAKE_C_IDENTIFIER ${name} name)
  string(APPEND constants "inline constexpr std::string_view ${name} = R\"asset(${text})asset\";\n")
endforeach()
file(CONFIGURE OUTPUT generated/page_assets.hpp @ONLY CONTENT
  "#pragma once\n#include <string_view>\nnamespace nestflow::report {\n@constants@}\n")
target_include_directories(nestflow_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
