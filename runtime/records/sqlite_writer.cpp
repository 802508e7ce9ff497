#include "runtime/records/sqlite_writer.h"

#include <algorithm>
#include <array>
#include <climits>
#include <optional>

#include "runtime/records/draft.h"
#include "runtime/records/sqlite_library.h"

namespace sim {
namespace {

constexpr int application_id = 0x73696D63;  // "simc"

// SQLite keeps the text that made a table, so this tells simc's from any that were added.
constexpr const char* own_table_mark = "/* simc */";

std::string sql_name(const std::string& name) {
  std::string quoted = "\"";
  for (const char letter : name) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

// Rows go in many to a statement, which is three times as fast.
class SqliteTable {
 public:
  SqliteTable(const SqliteDatabase& database, const std::string& name, const std::vector<RecordColumn>& columns)
      : database_(database), name_(sql_name(name)), width_(columns.size()) {
    constexpr std::array type_names{" INTEGER", " BOOLEAN", " REAL", " TEXT", ""};
    std::string list;
    for (const RecordColumn& column : columns)
      list += (list.empty() ? "" : ", ") + sql_name(column.name) + type_names.at(static_cast<std::size_t>(column.type));
    database.execute("CREATE TABLE " + name_ + " (" + list + " " + own_table_mark + ")");
  }

  void add(std::span<const RecordCell> row) {
    for (const RecordCell& cell : row) {
      if (const auto* text = std::get_if<std::string_view>(&cell)) {
        add_text(*text);
      } else if (const auto* large = std::get_if<unsigned long>(&cell)) {
        *large > LONG_MAX ? add_text(std::to_string(*large)) : cells_.push_back(static_cast<long>(*large));
      } else {
        cells_.push_back(cell);
      }
    }
    if (cells_.size() + width_ > most_cells || texts_.size() > most_text) flush();
  }

  void flush() {
    if (cells_.empty()) return;
    if (prepared_for_ != cells_.size()) prepare();
    const SqliteLibrary& sqlite = SqliteLibrary::get();
    sqlite3_stmt* const statement = insertion_.get();
    const char* text = texts_.data();
    int place = 0;
    for (const RecordCell& cell : cells_) {
      ++place;
      if (const auto* real = std::get_if<double>(&cell)) {
        sqlite.bind_real(statement, place, *real);
      } else if (const auto* integer = std::get_if<long>(&cell)) {
        sqlite.bind_integer(statement, place, *integer);
      } else if (const auto* size = std::get_if<unsigned long>(&cell)) {
        database_.check(sqlite.bind_text(statement, place, text, *size, SQLITE_STATIC, SQLITE_UTF8));
        text += *size;
      } else {
        sqlite.bind_null(statement, place);
      }
    }
    database_.check(sqlite.step(statement));
    sqlite.reset(statement);
    cells_.clear();
    texts_.clear();
  }

 private:
  static constexpr std::size_t most_cells = 400;
  static constexpr std::size_t most_text = 1 << 16;

  void add_text(std::string_view text) {
    texts_ += text;
    cells_.emplace_back(text.size());
  }

  void prepare() {
    std::string sql = "INSERT OR FAIL INTO " + name_ + " VALUES (?";
    for (std::size_t at = 1; at < cells_.size(); ++at) sql += at % width_ == 0 ? "),(?" : ",?";
    insertion_ = database_.prepare(sql + ")");
    prepared_for_ = cells_.size();
  }

  const SqliteDatabase& database_;
  std::string name_;
  std::size_t width_;
  std::vector<RecordCell> cells_;  // an unsigned number is the size of the next of the texts
  std::string texts_;
  SqliteStatement insertion_{nullptr, nullptr};
  std::size_t prepared_for_ = 0;
};

class SqliteWriter final : public TableWriter {
 public:
  explicit SqliteWriter(const std::filesystem::path& file)
      : file_(file), draft_(file), database_(std::in_place, draft_.path(), SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE) {
    // A draft that is cut short is thrown away, so it needs no journal.
    database_->execute("PRAGMA page_size = 16384; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN;");
    database_->execute("PRAGMA application_id = " + std::to_string(application_id));
    database_->execute("PRAGMA user_version = " + std::to_string(records_version));
  }

  void add_table(const std::string& name, const std::vector<RecordColumn>& columns) override {
    tables_.emplace_back(*database_, name, columns);
  }

  void add_row(std::size_t table, std::span<const RecordCell> cells) override { tables_[table].add(cells); }

  void finish() override {
    for (SqliteTable& table : tables_) table.flush();
    tables_.clear();
    database_->execute("COMMIT");
    database_.reset();
    check_database(file_);
    // SQLite would apply what is left of the old file's journals to the new one.
    std::error_code ignored;
    for (const char* ending : {"-journal", "-wal", "-shm"}) std::filesystem::remove(file_.string() + ending, ignored);
    draft_.publish();
  }

  std::size_t most_columns() const override { return database_->limit(SQLITE_LIMIT_COLUMN); }

 private:
  std::filesystem::path file_;
  Draft draft_;
  std::optional<SqliteDatabase> database_;
  std::vector<SqliteTable> tables_;
};

}  // namespace

void check_database(const std::filesystem::path& file) {
  SqliteLibrary::get();
  if (!holds_anything(file)) return;
  const std::string advice = "; remove it, or give another name";
  std::string owner;
  std::string added;
  try {
    const SqliteDatabase database(file, SQLITE_OPEN_READONLY);
    owner = database.ask("PRAGMA application_id");
    added =
        database.ask(std::string("SELECT name FROM sqlite_master WHERE type != 'index' AND name NOT LIKE 'sqlite%' ") +
                     "AND instr(sql, '" + own_table_mark + "') = 0");
  } catch (const RecordsError& error) {
    throw RecordsError(std::string("the file is there already, and cannot be read as records (") + error.what() + ")" +
                       advice);
  }
  if (owner != std::to_string(application_id)) throw RecordsError("it is a database that simc did not write" + advice);
  if (!added.empty()) throw RecordsError("it holds '" + added + "', which simc did not write" + advice);
}

std::unique_ptr<TableWriter> make_sqlite_writer(const std::filesystem::path& file) {
  return std::make_unique<SqliteWriter>(file);
}

}  // namespace sim
