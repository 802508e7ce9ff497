#include "runtime/experiments/results_file.h"

#include <algorithm>
#include <set>

#include "runtime/model/text.h"
#include "runtime/observe/json_text.h"
#include "runtime/records/distinct_names.h"
#include "runtime/system/exit.h"

namespace sim {
namespace {

using Kind = NamedValue::Kind;

std::string csv_text(std::string text) {
  // A spreadsheet would run these as a formula.
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first != std::string::npos && std::string_view("=+-@").find(text[first]) != std::string::npos)
    text.insert(0, 1, '\'');
  if (first == 0 && text.find_first_of(",;\"\t\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string csv_cell(const NamedValue* value) {
  if (value == nullptr) return "";
  return value->kind == Kind::text ? csv_text(value->text) : value->text;
}

ColumnType type_of_result(const NamedValue& value) {
  if (value.kind == Kind::text) return ColumnType::text;
  if (value.number_type == NumberType::real) return ColumnType::real;
  return value.number_type == NumberType::integer ? ColumnType::integer : ColumnType::boolean;
}

// Numbers of several types are reals. There is no type for text among numbers.
std::optional<ColumnType> common_type(const ResultColumn& column) {
  std::optional<ColumnType> common;
  for (const auto& [run, value] : column.by_run) {
    const ColumnType own = type_of_result(*value);
    if (common && (common == ColumnType::text) != (own == ColumnType::text)) return std::nullopt;
    common = common.value_or(own) == own ? own : ColumnType::real;
  }
  return common;
}

// Rows of cells, each null if the run has no value for it.
class Sheet {
 public:
  Sheet(const Model& model, const std::vector<RunRecord>& records)
      : model_(model), records_(records), results_(result_columns(records)) {
    DistinctNames names;
    for (const char* name : {"run", "seed"}) columns_.push_back({names.take(name), ColumnType::integer});
    columns_.push_back({names.take("status"), ColumnType::text});
    if (std::ranges::any_of(records, [](const RunRecord& record) { return record.scenario.has_value(); }))
      columns_.push_back({names.take("scenario"), ColumnType::text});
    for (const Parameter& parameter : model.parameters)
      columns_.push_back({names.take(parameter.name), column_type_of(parameter)});
    for (const ResultColumn& column : results_) columns_.push_back({names.take(column.name), common_type(column)});
  }

  std::string csv() const {
    std::string text;
    for (const RunsTable::Column& column : columns_) text.append(text.empty() ? "" : ",").append(csv_text(column.name));
    for (std::size_t run = 0; run < records_.size(); ++run) {
      if (records_[run].was_stopped) continue;
      const std::vector<std::string> cells = row(run, csv_cell);
      for (std::size_t at = 0; at < cells.size(); ++at) text.append(at == 0 ? "\n" : ",").append(cells[at]);
    }
    return text + '\n';
  }

  std::string json() const {
    std::string text = "[";
    for (std::size_t run = 0; run < records_.size(); ++run) {
      if (records_[run].was_stopped) continue;
      const std::vector<std::string> cells = row(run, json_cell);
      text += text.size() == 1 ? "\n  {" : ",\n  {";
      for (std::size_t at = 0; at < cells.size(); ++at)
        text.append(at == 0 ? "" : ", ").append(json_text(columns_[at].name)).append(": ").append(cells[at]);
      text += '}';
    }
    return text + "\n]\n";
  }

  RunsTable table() const {
    RunsTable table{columns_};
    const auto copy = [](const NamedValue* value) { return value != nullptr ? std::optional(*value) : std::nullopt; };
    for (std::size_t run = 0; run < records_.size(); ++run) {
      if (!records_[run].was_stopped) table.rows.push_back(row(run, +copy));
    }
    return table;
  }

 private:
  template <class Cell>
  std::vector<Cell> row(std::size_t run, Cell (*cell)(const NamedValue*)) const {
    const RunRecord& record = records_[run];
    const NamedValue number{"", Kind::number, std::to_string(run + 1)};
    const NamedValue seed{"", Kind::number, std::to_string(record.seed)};
    const NamedValue status{.text = record.has_failed ? "failed" : "ok"};
    std::vector<Cell> cells{cell(&number), cell(&seed), cell(&status)};
    if (record.scenario) {
      const NamedValue scenario{.text = *record.scenario};
      cells.push_back(cell(&scenario));
    }
    for (const Parameter& parameter : model_.parameters) {
      const auto found = std::ranges::find(record.parameters, parameter.name, &NamedValue::name);
      cells.push_back(cell(found != record.parameters.end() ? &*found : nullptr));
    }
    for (const ResultColumn& column : results_) cells.push_back(cell(column.at(run)));
    return cells;
  }

  const Model& model_;
  const std::vector<RunRecord>& records_;
  std::vector<ResultColumn> results_;
  std::vector<RunsTable::Column> columns_;
};

}  // namespace

std::string json_cell(const NamedValue* value) {
  if (value == nullptr || value->is_unobserved()) return "null";
  const bool is_literal = value->kind != Kind::text && value->text != "NaN" && !value->text.ends_with("Inf");
  return is_literal ? value->text : json_text(value->text);
}

ColumnType column_type_of(const Parameter& parameter) {
  using enum Parameter::Kind;
  if (parameter.kind == boolean) return ColumnType::boolean;
  return parameter.kind == real ? ColumnType::real : parameter.kind == text ? ColumnType::text : ColumnType::integer;
}

void add_empty_tallies(std::vector<RunRecord>& records) {
  std::set<std::string> names;
  for (const RunRecord& record : records) names.insert(record.observed.begin(), record.observed.end());
  for (RunRecord& record : records) {
    if (record.has_failed || record.was_stopped || record.observed.size() == names.size()) continue;
    // From the last name back, since the tallies are in order at the end of the results.
    std::ptrdiff_t later_results = 0;
    // NOLINTNEXTLINE(modernize-loop-convert): Clang 14 cannot compile views::reverse of GCC 12's library
    for (auto name = names.rbegin(); name != names.rend(); ++name) {
      const std::vector<NamedValue> empty = Observations::empty_results(*name);
      if (!std::ranges::binary_search(record.observed, *name))
        record.results.insert(record.results.end() - later_results, empty.begin(), empty.end());
      later_results += std::ssize(empty);
    }
    record.observed.assign(names.begin(), names.end());
  }
}

const NamedValue* ResultColumn::at(std::size_t run) const {
  const auto found = std::ranges::lower_bound(by_run, run, {}, [](const auto& entry) { return entry.first; });
  return found != by_run.end() && found->first == run ? found->second : nullptr;
}

std::vector<ResultColumn> result_columns(std::span<const RunRecord> records) {
  std::vector<ResultColumn> columns;
  std::map<std::string, std::size_t> places;
  std::vector<std::size_t> layout;  // the column of each result, which most runs share with the one before
  for (std::size_t run = 0; run < records.size(); ++run) {
    const std::vector<NamedValue>& results = records[run].results;
    if (run == 0 || !std::ranges::equal(results, records[run - 1].results, {}, &NamedValue::name, &NamedValue::name)) {
      DistinctNames names;
      layout.clear();
      for (const NamedValue& result : results) {
        const auto [place, is_new] = places.try_emplace(names.take(result.name), columns.size());
        if (is_new) columns.push_back({place->first});
        layout.push_back(place->second);
      }
    }
    for (std::size_t index = 0; index < results.size(); ++index)
      columns[layout[index]].by_run.emplace_back(run, &results[index]);
  }
  return columns;
}

void check_results_name(const std::string& path) {
  if (!has_extension(path, ".csv") && !has_extension(path, ".json"))
    throw UsageError("--results takes a file whose name ends in .csv or .json, not '" + path + "'");
}

RunsTable runs_table(const Model& model, const std::vector<RunRecord>& records) {
  return Sheet(model, records).table();
}

std::string results_text(const Model& model, const std::string& path, const std::vector<RunRecord>& records) {
  const Sheet sheet(model, records);
  return has_extension(path, ".csv") ? sheet.csv() : sheet.json();
}

}  // namespace sim
