# The compiler: a library with every stage, and the simc command around it.
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB_RECURSE compiler_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER compiler_sources EXCLUDE REGEX "/driver/main\\.cpp$")
add_library(simc_compiler STATIC ${compiler_sources})
target_link_libraries(simc_compiler PUBLIC simc_options fmt::fmt PRIVATE simc_grammar nlohmann_json::nlohmann_json)
# Its time goes to ANTLR's library and to the C++ compiler.
target_compile_options(simc_compiler PRIVATE $<$<CONFIG:Release>:-O1>)
