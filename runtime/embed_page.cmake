# Writes the definition of sim::blank_replay_page() to the file OUTPUT. The build runs it with cmake -P.
set(folder "${CMAKE_CURRENT_LIST_DIR}/replay/page")
file(READ "${folder}/page.html" page)
# A line that is only @NAME.EXT@ stands for that file.
string(REGEX MATCHALL "@[a-z]+[.][a-z]+@" places "${page}")
foreach(place IN LISTS places)
  string(REPLACE "@" "" name "${place}")
  file(READ "${folder}/${name}" text)
  string(REPLACE "${place}" "${text}" page "${page}")
endforeach()
file(WRITE "${OUTPUT}"
  "#include <string_view>\nnamespace sim {\nstd::string_view blank_replay_page() { return R\"page(${page})page\"; }\n}\n")
