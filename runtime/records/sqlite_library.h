// SQLite, loaded when it is first wanted. A model that writes no database then starts as fast as ever, and runs on a
// machine that lacks the library.
#pragma once

#include <sqlite3.h>

#include <memory>
#include <string>

namespace sim {

struct SqliteLibrary {
  // Throws RecordsError if it cannot be loaded.
  static const SqliteLibrary& get();

  decltype(&sqlite3_open_v2) open;
  decltype(&sqlite3_close_v2) close;
  decltype(&sqlite3_errmsg) message;
  decltype(&sqlite3_exec) execute;
  decltype(&sqlite3_limit) limit;
  decltype(&sqlite3_prepare_v2) prepare;
  decltype(&sqlite3_bind_null) bind_null;
  decltype(&sqlite3_bind_int64) bind_integer;
  decltype(&sqlite3_bind_double) bind_real;
  decltype(&sqlite3_bind_text64) bind_text;
  decltype(&sqlite3_step) step;
  decltype(&sqlite3_reset) reset;
  decltype(&sqlite3_column_text) column_text;
  decltype(&sqlite3_finalize) finalize;
};

using SqliteStatement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

// All throw RecordsError, with SQLite's reason.
class SqliteDatabase {
 public:
  SqliteDatabase(const std::string& path, int flags);

  void execute(const std::string& sql) const;
  SqliteStatement prepare(const std::string& sql) const;
  void check(int status) const;

  // The first cell of the answer, or nothing.
  std::string ask(const std::string& sql) const;

  std::size_t limit(int which) const { return static_cast<std::size_t>(sqlite_.limit(handle_.get(), which, -1)); }

 private:
  const SqliteLibrary& sqlite_ = SqliteLibrary::get();
  std::unique_ptr<sqlite3, decltype(&sqlite3_close_v2)> handle_{nullptr, sqlite_.close};
};

}  // namespace sim
