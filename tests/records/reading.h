// Reads records as a user would, with SQLite's own shell.
#pragma once

#include <catch2/catch.hpp>
#include <string>

#include "tests/support/model.h"

namespace test {

// A line for each row, with '|' between the cells.
inline std::string query(const Folder& folder, const std::string& database, const std::string& sql) {
  const Outcome outcome = folder.execute({"sqlite3", "-batch", "-readonly", "-init", "/dev/null", database, sql});
  INFO(sql << "\n" << outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

inline std::string dump(const Folder& folder, const std::string& database) { return query(folder, database, ".dump"); }

// Its files, with their text.
inline std::map<std::string, std::string> files_in(const std::filesystem::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder))
    files[entry.path().filename()] = entry.is_regular_file() ? read_text(entry.path()) : "";
  return files;
}

}  // namespace test
