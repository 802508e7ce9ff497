// Where the tables of --records go. docs/records.md describes the format, and tests/records/stored pins each version.
#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace sim {

constexpr int records_version = 1;

// In a column of 'any', each cell has its own type.
enum class ColumnType : unsigned char { integer, boolean, real, text, any };

struct RecordColumn {
  std::string name;
  ColumnType type;
};

// The first is an empty cell.
using RecordCell = std::variant<std::monostate, long, unsigned long, double, std::string_view>;

struct RecordsError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// What was there before stays until finish(). All throw RecordsError, and leave nothing half written behind.
class TableWriter {
 public:
  virtual ~TableWriter() = default;

  // Tables are numbered from 0, as they are added. Their names differ in more than case, and so do their columns'.
  virtual void add_table(const std::string& name, const std::vector<RecordColumn>& columns) = 0;
  virtual void add_row(std::size_t table, std::span<const RecordCell> cells) = 0;
  virtual void finish() = 0;

  virtual std::size_t most_columns() const { return SIZE_MAX; }
};

}  // namespace sim
