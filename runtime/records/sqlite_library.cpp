#include "runtime/records/sqlite_library.h"

#include <dlfcn.h>

#include <cstdlib>

#include "runtime/records/tables.h"

namespace sim {
namespace {

// NOLINTBEGIN(concurrency-mt-unsafe): one thread writes the records, and nothing sets variables
[[noreturn]] void fail_to_load_sqlite() {
  throw RecordsError(std::string("SQLite cannot be loaded (") + dlerror() +
                     "); install it (libsqlite3-0 on Debian), give its path in SIMC_SQLITE, or name a FOLDER/ for CSV");
}

SqliteLibrary load_sqlite() {
  const char* given = std::getenv("SIMC_SQLITE");
  void* handle = dlopen(given != nullptr && *given != '\0' ? given : "libsqlite3.so.0", RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) fail_to_load_sqlite();
  const auto find = [&]<class Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(dlsym(handle, name));
    if (function == nullptr) fail_to_load_sqlite();
  };
  SqliteLibrary library{};
  find(library.open, "sqlite3_open_v2");
  find(library.close, "sqlite3_close_v2");
  find(library.message, "sqlite3_errmsg");
  find(library.execute, "sqlite3_exec");
  find(library.limit, "sqlite3_limit");
  find(library.prepare, "sqlite3_prepare_v2");
  find(library.bind_null, "sqlite3_bind_null");
  find(library.bind_integer, "sqlite3_bind_int64");
  find(library.bind_real, "sqlite3_bind_double");
  find(library.bind_text, "sqlite3_bind_text64");
  find(library.step, "sqlite3_step");
  find(library.reset, "sqlite3_reset");
  find(library.column_text, "sqlite3_column_text");
  find(library.finalize, "sqlite3_finalize");
  return library;
}
// NOLINTEND(concurrency-mt-unsafe)

}  // namespace

const SqliteLibrary& SqliteLibrary::get() {
  static const SqliteLibrary library = load_sqlite();
  return library;
}

SqliteDatabase::SqliteDatabase(const std::string& path, int flags) {
  sqlite3* handle = nullptr;
  const int status = sqlite_.open(path.c_str(), &handle, flags | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(handle);
  check(status);
}

void SqliteDatabase::check(int status) const {
  if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE)
    throw RecordsError(sqlite_.message(handle_.get()));
}

void SqliteDatabase::execute(const std::string& sql) const {
  check(sqlite_.execute(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

SqliteStatement SqliteDatabase::prepare(const std::string& sql) const {
  sqlite3_stmt* statement = nullptr;
  check(sqlite_.prepare(handle_.get(), sql.c_str(), -1, &statement, nullptr));
  return {statement, sqlite_.finalize};
}

std::string SqliteDatabase::ask(const std::string& sql) const {
  const SqliteStatement statement = prepare(sql);
  const int status = sqlite_.step(statement.get());
  check(status);
  const unsigned char* text = status == SQLITE_ROW ? sqlite_.column_text(statement.get(), 0) : nullptr;
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

}  // namespace sim
