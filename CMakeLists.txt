cmake_minimum_required(VERSION 3.22)
project(simc VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "Compiler for parallel discrete-event simulations")

if(PROJECT_IS_TOP_LEVEL)
  find_package(Catch2 QUIET)
  find_package(rapidcheck QUIET)
  if(Catch2_FOUND AND rapidcheck_FOUND)
    set(can_test ON)
  endif()
endif()
option(SIMC_TESTS "Build the tests (by default, if Catch2 and RapidCheck are installed)" ${can_test})
option(SIMC_MPI "Let models run under mpirun, if MPI is installed" ON)
option(SIMC_WERROR "Treat the C++ compiler's warnings as errors" OFF)
option(SIMC_UNITY "Compile a folder at a time: faster from clean, but slower after a small change" OFF)

if(NOT PROJECT_IS_TOP_LEVEL)
  # The build type is the other project's to choose, but having none should not make its models slow.
  add_compile_options("$<$<CONFIG:>:-O3;-DNDEBUG>")
elseif(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_library(simc_options INTERFACE)
target_include_directories(simc_options INTERFACE "${PROJECT_SOURCE_DIR}")
# Nodes are built with designated initialisers, which leave the other fields at their defaults on purpose.
target_compile_options(simc_options INTERFACE -Wall -Wextra -Wno-missing-field-initializers $<$<BOOL:${SIMC_WERROR}>:-Werror>)

# The build tree has the layout of an installed one, so simc finds its files the same way in both.
function(simc_ship target folder)
  set(destination "${PROJECT_BINARY_DIR}/${folder}")
  list(TRANSFORM ARGN REPLACE "^.*/" "" OUTPUT_VARIABLE copies)
  list(TRANSFORM copies PREPEND "${destination}/")
  add_custom_command(OUTPUT ${copies}
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${destination}"
    COMMAND "${CMAKE_COMMAND}" -E copy ${ARGN} "${destination}"
    DEPENDS ${ARGN} COMMENT "Copying to ${folder}" VERBATIM)
  add_custom_target(${target} ALL DEPENDS ${copies})
  if(PROJECT_IS_TOP_LEVEL)
    install(FILES ${ARGN} DESTINATION "${folder}")
  endif()
endfunction()

include(cmake/BuildTime.cmake)

# For generated code. All but the last are part of the language: integers wrap, and every machine rounds alike.
# runtime/CMakeLists.txt explains the last.
set(SIMC_MODEL_FLAGS -fno-fast-math -fwrapv -ffp-contract=off -fno-math-errno -fno-tree-slp-vectorize)

# Every built model links to these two, so the compiler must know where they are too.
find_package(TBB REQUIRED)
include(cmake/Metis.cmake)

# Only the header, which holds all the code.
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
target_include_directories(simc_options SYSTEM INTERFACE "${XXHASH_INCLUDE_DIR}")

set(MPI_CXX_FOUND FALSE)
if(SIMC_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI 3 COMPONENTS CXX)
endif()

add_subdirectory(support)
add_subdirectory(grammar)
add_subdirectory(compiler)
add_subdirectory(runtime)
add_subdirectory(stdlib)

# What simcConfig.cmake gives to find_package(), for a project that takes simc in with FetchContent.
add_library(simc_model INTERFACE)
target_include_directories(simc_model SYSTEM INTERFACE "${PROJECT_BINARY_DIR}/include/simc")
target_link_libraries(simc_model INTERFACE "$<LINK_ONLY:simc_runtime>")
set_target_properties(simc_model PROPERTIES INTERFACE_SIMC_MODEL_FLAGS "${SIMC_MODEL_FLAGS}")
add_dependencies(simc_model simc_model_headers simc_stdlib)
add_library(simc::runtime ALIAS simc_model)
add_executable(simc::simc ALIAS simc)
include(cmake/SimcAddModel.cmake)

if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(packaging)
endif()
if(SIMC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
