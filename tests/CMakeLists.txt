find_package(Catch2 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(rapidcheck REQUIRED)
include(Catch)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER test_sources EXCLUDE REGEX "/tests/(cases|fuzz|mpi/preload)/")
if(NOT MPI_CXX_FOUND)
  list(FILTER test_sources EXCLUDE REGEX "/tests/mpi/ranks_test\\.cpp$")
endif()
simc_unite(test_sources)
add_executable(simc_tests ${test_sources})
target_link_libraries(simc_tests
  PRIVATE simc_compiler simc_runtime Catch2::Catch2 nlohmann_json::nlohmann_json rapidcheck_catch)
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_include_directories(simc_tests PRIVATE support/catch2_3)
endif()
# Catch2 2 has its main() ready compiled only if it was built so, as Debian's is.
if(TARGET Catch2::Catch2WithMain)
  target_link_libraries(simc_tests PRIVATE Catch2::Catch2WithMain)
else()
  file(CONFIGURE OUTPUT main.cpp CONTENT "#define CATCH_CONFIG_MAIN\n#include <catch2/catch.hpp>\n")
  target_sources(simc_tests PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/main.cpp")
endif()
target_compile_definitions(simc_tests PRIVATE SIMC_PROGRAM="$<TARGET_FILE:simc>" SIMC_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# The time goes to the models that they run.
target_compile_options(simc_tests PRIVATE -O0)
add_dependencies(simc_tests simc simc_stdlib simc_model_headers)
if(MPI_CXX_FOUND)
  add_library(simc_unruly_network MODULE mpi/preload/unruly_network.cpp)
  target_link_libraries(simc_unruly_network PRIVATE simc_options MPI::MPI_CXX)
  # mpirun loads it too, and has no sanitizer.
  target_compile_options(simc_unruly_network PRIVATE -fno-sanitize=all)
  target_link_options(simc_unruly_network PRIVATE -fno-sanitize=all)
  add_dependencies(simc_tests simc_unruly_network)
  target_compile_definitions(simc_tests PRIVATE
    SIMC_MPIRUN="${MPIEXEC_EXECUTABLE}" SIMC_UNRULY_NETWORK="$<TARGET_FILE:simc_unruly_network>")
else()
  target_compile_definitions(simc_tests PRIVATE SIMC_MPIRUN="")
endif()
catch_discover_tests(simc_tests PROPERTIES TIMEOUT 300)

# These drive CMake, dpkg, the shells and the editors from outside the checkout.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
file(GLOB install_tests CONFIGURE_DEPENDS install/*_test.py)
foreach(file IN LISTS install_tests)
  get_filename_component(name "${file}" NAME_WE)
  add_test(NAME install/${name} COMMAND Python3::Interpreter -B -m unittest install.${name}
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
  set_tests_properties(install/${name} PROPERTIES TIMEOUT 1200
    ENVIRONMENT "SIMC_BUILD_DIR=${PROJECT_BINARY_DIR};SIMC_CMAKE=${CMAKE_COMMAND}")
endforeach()

# Debian's own Python is the one that sees Debian's pandas and pytest.
find_program(SIMC_PYTHON python3 HINTS /usr/bin DOC "The Python that tests the package" REQUIRED)
add_test(NAME python COMMAND "${SIMC_PYTHON}" -B -m pytest WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
set_tests_properties(python PROPERTIES TIMEOUT 900 ENVIRONMENT "SIMC=$<TARGET_FILE:simc>")

# What a release printed and stored. A folder is never recorded again.
file(GLOB releases CONFIGURE_DEPENDS LIST_DIRECTORIES true long_runs/released/*)
list(FILTER releases EXCLUDE REGEX "/run$")
add_test(NAME released COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/long_runs/released/run"
  "$<TARGET_FILE:simc>" ${releases})
set_tests_properties(released PROPERTIES TIMEOUT 600 ENVIRONMENT "XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR}/cache")

# Each model under cases/ is a test of its own; cases_test.cpp says what is checked. Files that models include or
# read lie in folders named 'data'.
file(GLOB_RECURSE cases CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" cases/*.sim)
list(FILTER cases EXCLUDE REGEX "/data/")
foreach(case IN LISTS cases)
  add_test(NAME "${case}" COMMAND simc_tests "[case]")
  set_tests_properties("${case}" PROPERTIES ENVIRONMENT "SIMC_CASE=tests/${case}" TIMEOUT 300)
endforeach()
