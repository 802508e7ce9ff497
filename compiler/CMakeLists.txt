# The compiler: a library with every stage, and the simc command around it.
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB_RECURSE compiler_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER compiler_sources EXCLUDE REGEX "/driver/main\\.cpp$")
simc_unite(compiler_sources)
add_library(simc_compiler STATIC ${compiler_sources} $<TARGET_OBJECTS:simc_support>)
target_link_libraries(simc_compiler PUBLIC simc_options fmt::fmt PRIVATE simc_grammar nlohmann_json::nlohmann_json)
if(SIMC_UNITY)
  target_precompile_headers(simc_compiler PRIVATE <algorithm> <deque> <filesystem> <functional> <map> <optional> <set>
    <span> <sstream> <fmt/format.h>)
endif()
# From 12.2 on, fmt/core.h gives fmt::format() only on request.
if(fmt_VERSION VERSION_GREATER_EQUAL 12.2)
  target_compile_definitions(simc_compiler PUBLIC FMT_DEPRECATED_HEAVY_CORE)
endif()
# Its time goes to ANTLR's library and to the C++ compiler.
target_compile_options(simc_compiler PRIVATE $<$<OR:$<CONFIG:Release>,$<CONFIG:>>:-O1>)
# A model is built with the flags that the runtime was, so that a sanitizer covers both.
list(JOIN SIMC_MODEL_FLAGS " " model_flags)
set_property(SOURCE driver/toolchain.cpp PROPERTY COMPILE_DEFINITIONS
  "SIMC_CXX=\"${CMAKE_CXX_COMPILER}\"" "SIMC_BUILD_FLAGS=\"${CMAKE_CXX_FLAGS}\"" "SIMC_MODEL_FLAGS=\"${model_flags}\""
  "SIMC_TBB=\"$<TARGET_LINKER_FILE:TBB::tbb>\"" "SIMC_METIS=\"${METIS_LIBRARY}\"")

add_executable(simc driver/main.cpp)
target_link_libraries(simc PRIVATE simc_compiler CLI11::CLI11)
target_compile_definitions(simc PRIVATE SIMC_VERSION="${PROJECT_VERSION}")
set_target_properties(simc PROPERTIES RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/bin>")
simc_optimize_lightly(driver/main.cpp)
