#include "runtime/records/table_maker.h"

#include <array>
#include <charconv>
#include <cstdio>

namespace sim {
namespace {

enum StandardTable : std::size_t { table_of_runs, table_of_visits, table_of_levels };

RecordCell time_cell(double time) { return std::isnan(time) ? RecordCell() : RecordCell(time); }

template <class Number>
std::optional<Number> read_wholly(std::string_view text) {
  Number number{};
  const auto [end, problem] = std::from_chars(text.begin(), text.end(), number);
  return problem == std::errc{} && end == text.end() ? std::optional(number) : std::nullopt;
}

// A result is a real number, unless that would lose digits of an integer.
RecordCell value_cell(const std::optional<NamedValue>& value, std::optional<ColumnType> type) {
  constexpr long exact_in_real = 1L << 53;
  if (!value || value->is_unobserved()) return {};
  if (value->kind == NamedValue::Kind::text) return value->text;
  if (value->kind == NamedValue::Kind::boolean) return long{value->text == "true"};
  if (const std::optional<long> whole = read_wholly<long>(value->text); whole && type != ColumnType::real) {
    if (type == ColumnType::integer || *whole > exact_in_real || *whole < -exact_in_real) return *whole;
  } else if (const auto large = read_wholly<unsigned long>(value->text); large && type != ColumnType::real) {
    return *large;
  }
  return read_wholly<double>(value->text).value_or(NAN);
}

ColumnType type_of_runs_column(const RunsTable& runs, std::size_t column) {
  const std::optional<ColumnType> given = runs.columns[column].type;
  std::optional<ColumnType> common = given;
  for (const auto& row : runs.rows) {
    const RecordCell cell = value_cell(row[column], given);
    if (std::holds_alternative<std::monostate>(cell) || given == ColumnType::boolean) continue;
    const ColumnType own = std::holds_alternative<long>(cell)            ? ColumnType::integer
                           : std::holds_alternative<double>(cell)        ? ColumnType::real
                           : std::holds_alternative<unsigned long>(cell) ? ColumnType::any
                                                                         : ColumnType::text;
    common = common.value_or(own) == own ? own : ColumnType::any;
  }
  return common.value_or(ColumnType::real);
}

}  // namespace

TableMaker::TableMaker(const Model& model, std::unique_ptr<TableWriter> writer, const RunsTable& runs)
    : model_(model), writer_(std::move(writer)) {
  using enum ColumnType;
  add_runs(runs);
  begin_table("visits", {{"run", integer},
                         {"entity", text},
                         {"part", text},
                         {"arrived", real},
                         {"started", real},
                         {"left", real},
                         {"outcome", text}});
  begin_table("levels", {{"run", integer}, {"time", real}, {"name", text}, {"value", real}});
}

// Returns the name that it gets.
std::string TableMaker::begin_table(const std::string& wanted, std::vector<RecordColumn> columns) {
  DistinctNames column_names(DistinctNames::Case::is_ignored);
  for (RecordColumn& column : columns) {
    std::ranges::replace(column.name, '\0', '_');
    column.name = column_names.take(column.name);
  }
  std::string name = table_names_.take(usable_table_name(wanted));
  writer_->add_table(name, columns);
  ++table_count_;
  return name;
}

void TableMaker::add_runs(const RunsTable& runs) {
  std::vector<RecordColumn> columns;
  for (const RunsTable::Column& column : runs.columns)
    columns.push_back({column.name, type_of_runs_column(runs, columns.size())});
  if (const std::size_t most = writer_->most_columns(); columns.size() > most) {
    std::fprintf(stderr, "%s: warning: the table 'runs' has room for %zu of its %zu columns; --results has them all\n",
                 model_.name, most, columns.size());
    columns.resize(most);
  }
  begin_table("runs", columns);
  for (const auto& row : runs.rows) {
    cells_.clear();
    for (std::size_t at = 0; at < columns.size(); ++at) cells_.push_back(value_cell(row[at], runs.columns[at].type));
    writer_->add_row(table_of_runs, cells_);
  }
}

RecordListener& TableMaker::for_run(std::size_t run) {
  run_ = static_cast<long>(run);
  parts_.clear();
  return *this;
}

RecordCell TableMaker::name_cell(const PartClient& client) {
  write_client_name(model_, client, name_);
  return name_.empty() ? RecordCell() : RecordCell(name_);
}

void TableMaker::add_level(std::size_t part, std::size_t level, double time, double value) {
  writer_->add_row(table_of_levels, std::array<RecordCell, 4>{run_, time, parts_[part].levels[level].name, value});
}

void TableMaker::add_visit(const PartVisit& visit) {
  const RecordCell outcome = std::isnan(visit.left) ? RecordCell() : RecordCell(visit.outcome());
  writer_->add_row(table_of_visits,
                   std::array<RecordCell, 7>{run_, name_cell(visit.client), parts_[visit.part].title, visit.arrived,
                                             time_cell(visit.started), time_cell(visit.left), outcome});
}

// The compiler has checked the names that it could see. Any other that will not do is changed, so that no row is lost.
std::size_t TableMaker::number_of_table(const ModelTable& table) {
  auto& tables = model_tables_[table.column_list];
  if (const auto known = tables.find(table.name); known != tables.end()) return known->second;
  std::vector<RecordColumn> columns{
      {"run", ColumnType::integer}, {"time", ColumnType::real}, {"entity", ColumnType::text}};
  columns.insert(columns.end(), table.columns.begin(), table.columns.end());
  const std::string wanted(table.name);
  const std::string name = begin_table(wanted, columns);
  if (name != wanted) {
    std::fprintf(stderr, "%s: warning: rows for the table '%s' are in '%s', since %s\n", model_.name, wanted.c_str(),
                 name.c_str(),
                 usable_table_name(wanted) == wanted ? "another has that name" : "no table can have that name");
  }
  return tables[wanted] = table_count_ - 1;
}

void TableMaker::add_row(const ModelTable& table, double time, const PartClient& entity,
                         std::span<const RecordCell> cells) {
  cells_ = {run_, time, name_cell(entity)};
  cells_.insert(cells_.end(), cells.begin(), cells.end());
  writer_->add_row(number_of_table(table), cells_);
}

}  // namespace sim
