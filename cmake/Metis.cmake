# Finds METIS, with integers of either width, and sees that a model will be able to use it.
find_library(METIS_LIBRARY metis REQUIRED)
cmake_path(GET METIS_LIBRARY PARENT_PATH metis_folder)
find_path(METIS_INCLUDE_DIR metis.h HINTS "${metis_folder}/../include" PATH_SUFFIXES metis REQUIRED)

if(NOT CMAKE_CROSSCOMPILING AND NOT SIMC_CHECKED_METIS STREQUAL "${METIS_LIBRARY};${METIS_INCLUDE_DIR}")
  # The library fills an array of its own integers with -1, which shows how wide they are.
  set(probe "${PROJECT_BINARY_DIR}/metis_probe")
  file(WRITE "${probe}/widths.cpp" [[
#include <metis.h>
int main() {
  idx_t options[2 * METIS_NOPTIONS] = {};
  METIS_SetDefaultOptions(options);
  return options[METIS_NOPTIONS - 1] == -1 && options[METIS_NOPTIONS] == 0 ? 0 : 3;
}
]])
  try_run(metis_status metis_links "${probe}" "${probe}/widths.cpp" LINK_LIBRARIES "${METIS_LIBRARY}"
    CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${METIS_INCLUDE_DIR}"
    COMPILE_OUTPUT_VARIABLE compiler_output RUN_OUTPUT_VARIABLE probe_output)
  set(advice "Name a library and its own header with -DMETIS_LIBRARY=FILE -DMETIS_INCLUDE_DIR=FOLDER.")
  if(NOT metis_links OR NOT metis_status MATCHES "^[03]$")
    message(FATAL_ERROR "${compiler_output}${probe_output}\nA program cannot be built and run with ${METIS_LIBRARY} and "
      "${METIS_INCLUDE_DIR}/metis.h. Models link to that library alone, so METIS 5.2 must hold GKlib, or be a shared "
      "library that is linked to it.\n${advice}")
  elseif(metis_status EQUAL 3)
    message(FATAL_ERROR "The integers of ${METIS_LIBRARY} are not as wide as IDXTYPEWIDTH in "
      "${METIS_INCLUDE_DIR}/metis.h says.\n${advice}")
  endif()
  set(SIMC_CHECKED_METIS "${METIS_LIBRARY};${METIS_INCLUDE_DIR}" CACHE INTERNAL "")
endif()
