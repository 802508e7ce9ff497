# Writes the definition of sim::runtime_digest() to the file OUTPUT. The build runs it with cmake -P.
file(GLOB_RECURSE files RELATIVE "${CMAKE_CURRENT_LIST_DIR}" "${CMAKE_CURRENT_LIST_DIR}/*.h" "${CMAKE_CURRENT_LIST_DIR}/*.cpp"
  "${CMAKE_CURRENT_LIST_DIR}/../support/*")
list(SORT files)
set(digests "")
foreach(file IN LISTS files)
  file(SHA256 "${CMAKE_CURRENT_LIST_DIR}/${file}" digest)
  string(APPEND digests "${digest}")
endforeach()
string(SHA256 digest "${digests}")
string(SUBSTRING "${digest}" 0 16 digest)
file(WRITE "${OUTPUT}" "#include <cstdint>\nnamespace sim {\nstd::uint64_t runtime_digest() { return 0x${digest}; }\n}\n")
