# The lexer and parser, generated when simc is built.
include(../cmake/Antlr.cmake)
find_package(Threads REQUIRED)

set(generated_files SimLexer.cpp SimLexer.h SimParser.cpp SimParser.h)
list(TRANSFORM generated_files PREPEND "${CMAKE_CURRENT_BINARY_DIR}/")
add_custom_command(
  OUTPUT ${generated_files}
  COMMAND ${antlr_command} -Dlanguage=Cpp -Werror -no-listener -package simc_grammar -o "${CMAKE_CURRENT_BINARY_DIR}" Sim.g4
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  DEPENDS Sim.g4
  VERBATIM)
add_custom_target(simc_parser_sources DEPENDS ${generated_files})

add_library(simc_grammar STATIC ${generated_files})
add_dependencies(simc_grammar simc_parser_sources)
target_include_directories(simc_grammar SYSTEM PUBLIC "${CMAKE_CURRENT_BINARY_DIR}" "${ANTLR4_INCLUDE_DIR}")
target_link_libraries(simc_grammar PUBLIC ${antlr_library} Threads::Threads)
# ANTLR 4.7 writes u8"" literals, which in C++20 are no longer made of char.
target_compile_options(simc_grammar PRIVATE -fno-char8_t -w)
simc_optimize_lightly(${generated_files})

# Clang rejects a constructor in this header of ANTLR 4.9, which nothing here needs. So the generated files get a copy of
# ANTLR's main header without it.
file(READ "${ANTLR4_INCLUDE_DIR}/antlr4-runtime.h" main_header)
string(REPLACE "#include \"misc/InterpreterDataReader.h\"" "" main_header "${main_header}")
file(CONFIGURE OUTPUT antlr4-runtime.h CONTENT "${main_header}" @ONLY)
