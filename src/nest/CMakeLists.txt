# nestflow::nest: the reader and the interpreter.
find_package(antlr4-runtime CONFIG REQUIRED GLOBAL)
find_program(NESTFLOW_ANTLR antlr4 REQUIRED)
# The archive, where there is one: each shared library adds to every start.
find_library(NESTFLOW_UTF8PROC NAMES libutf8proc.a utf8proc REQUIRED)

set(grammar ${PROJECT_SOURCE_DIR}/grammar)
set(generated ${PROJECT_BINARY_DIR}/generated/nest)
set(generated_files NestLexer.h NestLexer.cpp NestLexer.tokens NestParser.h NestParser.cpp)
list(TRANSFORM generated_files PREPEND ${generated}/)
add_custom_command(OUTPUT ${generated_files}
  COMMAND ${NESTFLOW_ANTLR} -Werror -Dlanguage=Cpp -no-listener -package nestflow::nest -o ${generated}
    NestLexer.g4 NestParser.g4
  WORKING_DIRECTORY ${grammar}
  DEPENDS ${grammar}/NestLexer.g4 ${grammar}/NestParser.g4
  COMMENT "Generating the Nest parser")

nestflow_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(nestflow_nest STATIC ${sources} ${generated}/NestParser.h)
add_library(nestflow::nest ALIAS nestflow_nest)
set_target_properties(nestflow_nest PROPERTIES EXPORT_NAME nest)
nestflow_configure(nestflow_nest)
target_include_directories(nestflow_nest SYSTEM PRIVATE ${generated} ${ANTLR4_INCLUDE_DIR})
# The shared runtime spends milliseconds of every start on its XPath lexer, so our own programs take the archive.
set(antlr antlr4_shared)
if(PROJECT_IS_TOP_LEVEL AND TARGET antlr4_static)
  set(antlr $<BUILD_INTERFACE:antlr4_static> $<INSTALL_INTERFACE:antlr4_shared>)
endif()
target_link_libraries(nestflow_nest PUBLIC nestflow::core PRIVATE ${antlr} $<BUILD_INTERFACE:${NESTFLOW_UTF8PROC}> $<INSTALL_INTERFACE:utf8proc>)

# The one file that includes ANTLR and the generated code.
set_source_files_properties(parser.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -fno-char8_t)

# The same grammar without its actions, run in ANTLR's stock way: what tests and benchmark hold the reader to.
if(NESTFLOW_TESTS OR NESTFLOW_BENCH)
  set(stock ${PROJECT_BINARY_DIR}/generated/stock)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${grammar}/NestParser.g4)
  file(READ ${grammar}/NestParser.g4 rules)
  string(REGEX REPLACE "{(build|mark)[^}]*}| superClass = ParserBase;" "" rules "${rules}")
  string(REPLACE "grammar NestParser" "grammar StockParser" rules "${rules}")
  file(CONFIGURE OUTPUT ${stock}/StockParser.g4 CONTENT "${rules}" @ONLY)
  add_custom_command(OUTPUT ${stock}/StockParser.h ${stock}/StockParser.cpp
    COMMAND ${NESTFLOW_ANTLR} -Werror -Dlanguage=Cpp -no-listener -lib ${generated} StockParser.g4
    WORKING_DIRECTORY ${stock}
    DEPENDS ${stock}/StockParser.g4 ${grammar}/NestLexer.g4
    COMMENT "Generating the stock Nest parser")
  add_library(nestflow_stock STATIC EXCLUDE_FROM_ALL
    ${PROJECT_SOURCE_DIR}/tests/nest/stock/pipeline.cpp ${stock}/StockParser.h)
  add_dependencies(nestflow_stock nestflow_nest)
  nestflow_configure(nestflow_stock)
  target_compile_options(nestflow_stock PRIVATE -fno-char8_t)
  target_include_directories(nestflow_stock SYSTEM PRIVATE ${stock} ${generated} ${ANTLR4_INCLUDE_DIR})
  target_include_directories(nestflow_stock PUBLIC ${PROJECT_SOURCE_DIR}/tests/nest)
  target_link_libraries(nestflow_stock PUBLIC nestflow::nest)
endif()
