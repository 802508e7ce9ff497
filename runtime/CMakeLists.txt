# The library that every built model links to.
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE runtime_sources CONFIGURE_DEPENDS *.cpp)
add_library(simc_runtime STATIC ${runtime_sources})
target_link_libraries(simc_runtime
  PUBLIC simc_options Threads::Threads TBB::tbb "${METIS_LIBRARY}"
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
# A fused multiply-add would round differently from one machine to the next.
target_compile_options(simc_runtime PUBLIC -ffp-contract=off)
set_target_properties(simc_runtime PROPERTIES ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/simc")
# Merging the stores of an event's fields into vectors stalls the loads that follow them.
target_compile_options(simc_runtime PRIVATE -fno-tree-slp-vectorize)
simc_optimize_lightly(cli/command_line.cpp observe/stats.cpp observe/survey.cpp)

file(GLOB model_headers CONFIGURE_DEPENDS model/*.h)
simc_ship(simc_model_headers include/simc/runtime/model ${model_headers})
install(TARGETS simc_runtime ARCHIVE DESTINATION lib/simc)
