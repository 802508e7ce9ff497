# Finds ANTLR's C++ runtime and a tool whose parsers work with it. Sets 'antlr_command' and 'antlr_library'.
find_package(antlr4-runtime REQUIRED)
if(TARGET antlr4_static)
  set(antlr_library antlr4_static)
else()
  set(antlr_library antlr4_shared)
endif()

# Forgets the tool, so that the next run looks again.
function(refuse_antlr_tool problem)
  unset(ANTLR4_TOOL CACHE)
  message(FATAL_ERROR "${problem}\n"
    "Get antlr-${ANTLR_VERSION}-complete.jar from https://www.antlr.org/download/, and give CMake or tools/setup\n"
    "  -DANTLR4_TOOL=/path/to/antlr-${ANTLR_VERSION}-complete.jar\n"
    "That may also name a program. To use another runtime instead, put its prefix in -DCMAKE_PREFIX_PATH and add "
    "-Uantlr4-runtime_DIR.")
endfunction()

find_program(ANTLR4_TOOL antlr4 DOC "The ANTLR tool: a program, or a complete .jar")
set(antlr_command "${ANTLR4_TOOL}")
if(NOT ANTLR4_TOOL)
  refuse_antlr_tool("The ANTLR tool, antlr4, is not installed.")
elseif(ANTLR4_TOOL MATCHES "[.]jar$")
  find_package(Java REQUIRED COMPONENTS Runtime)
  set(antlr_command "${Java_JAVA_EXECUTABLE}" -jar "${ANTLR4_TOOL}")
endif()

execute_process(COMMAND ${antlr_command} OUTPUT_VARIABLE banner ERROR_VARIABLE banner RESULT_VARIABLE status)
if(NOT banner MATCHES "ANTLR Parser Generator +Version ([0-9.]+)")
  refuse_antlr_tool("${ANTLR4_TOOL} does not run as the ANTLR tool (${status}).\n${banner}")
endif()
set(tool_version "${CMAKE_MATCH_1}")

# 4.10 changed the format of a parser's tables, and the parsers of later tools use locks that came with 4.11.
if((tool_version VERSION_LESS 4.10 AND ANTLR_VERSION VERSION_GREATER_EQUAL 4.10) OR
   (tool_version VERSION_GREATER_EQUAL 4.10 AND ANTLR_VERSION VERSION_LESS 4.10) OR
   (tool_version VERSION_GREATER_EQUAL 4.11 AND ANTLR_VERSION VERSION_LESS 4.11))
  string(CONCAT problem "The parsers of ANTLR ${tool_version} (${ANTLR4_TOOL}) cannot work with "
    "ANTLR's C++ runtime ${ANTLR_VERSION} (${ANTLR4_INCLUDE_DIR}).")
  refuse_antlr_tool("${problem}")
endif()
