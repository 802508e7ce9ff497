#include "runtime/records/csv_writer.h"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <deque>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>

#include "runtime/io/output.h"
#include "runtime/observe/json_text.h"
#include "runtime/records/distinct_names.h"
#include "runtime/records/draft.h"

namespace sim {
namespace {

constexpr const char* index_name = "simc-records.json";

// Such as "Jan 5", "MAR1" or "10:30 PM".
bool is_date_with_word(std::string_view text) {
  if (text.find_first_of("0123456789") == std::string::npos) return false;
  const std::size_t first = text.find_first_not_of("0123456789.,:/- ");
  const std::size_t length = text.find_last_not_of("0123456789.,:/- ") + 1 - first;
  if (first == std::string::npos || length < 2 || length > 9) return false;
  const std::string word = in_lower_case(text.substr(first, length));
  constexpr auto months =
      std::to_array<std::string_view>({"january", "february", "march", "april", "may", "june", "july", "august",
                                       "september", "october", "november", "december"});
  return length == 2 ? word == "am" || word == "pm"
                     : std::ranges::any_of(months, [&](std::string_view month) { return month.starts_with(word); });
}

// Whether a spreadsheet would take it for a formula, a number, a date or a truth value. An apostrophe in front prevents
// that, so one that is there already needs another.
bool needs_apostrophe(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first == std::string::npos) return false;
  if (std::string_view("=+-@'").find(text[first]) != std::string::npos) return true;
  if (text.find_first_not_of("0123456789.,:/+-eET%$€£() \t") == std::string::npos)
    return text.find_first_of("0123456789") != std::string::npos;
  if (text == "#N/A" || is_date_with_word(text)) return true;
  return text.size() <= 5 && (in_lower_case(text) == "true" || in_lower_case(text) == "false");
}

void append_csv(std::string& line, std::string_view text) {
  const auto is_special = [](char letter) {
    return letter == ',' || letter == ';' || letter == '"' || (letter >= 0 && letter < ' ');
  };
  const bool is_quoted =
      text.empty() || text.front() == ' ' || text.back() == ' ' || std::ranges::any_of(text, is_special);
  if (is_quoted) line += '"';
  if (needs_apostrophe(text)) line += '\'';
  if (!is_quoted) return static_cast<void>(line += text);
  for (const char letter : text) line.append(letter == '"' ? 2 : 1, letter);
  line += '"';
}

void append_csv(std::string& /*line*/, std::monostate /*empty*/) {}

template <class Number>
void append_csv(std::string& line, Number number) {
  if constexpr (std::is_floating_point_v<Number>) {
    if (!std::isfinite(number) || number == std::trunc(number)) return static_cast<void>(line += exact_text(number));
  }
  std::array<char, 32> digits{};
  line.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

// Those that the folder's index lists.
std::set<std::string> own_csv_files(const std::filesystem::path& folder) {
  std::set<std::string> files;
  if (!holds_anything(folder / index_name)) return files;
  try {
    const nlohmann::json index = nlohmann::json::parse(std::ifstream(folder / index_name));
    for (const nlohmann::json& table : index.at("tables")) {
      const std::string file = table.at("file");
      if (file.ends_with(".csv") && file.find('/') == std::string::npos) files.insert(file);
    }
  } catch (const std::exception&) {
    throw RecordsError(std::string("its '") + index_name +
                       "' is not as simc wrote it; remove that, or give another folder");
  }
  return files;
}

class CsvWriter final : public TableWriter {
 public:
  explicit CsvWriter(const std::filesystem::path& folder) : folder_(folder), old_files_(own_csv_files(folder)) {}

  void add_table(const std::string& name, const std::vector<RecordColumn>& columns) override {
    constexpr std::array type_names{"integer", "boolean", "real", "text", "any"};
    const std::string file = file_for(name);
    old_files_.erase(file);
    std::vector<RecordCell> headings;
    index_ += tables_.empty() ? "\n" : ",\n";
    index_ += R"(  {"name": )" + json_text(name) + R"(, "file": )" + json_text(file) + R"(, "columns": [)";
    for (const RecordColumn& column : columns) {
      index_ += (headings.empty() ? R"({"name": )" : R"(, {"name": )") + json_text(column.name) + R"(, "type": ")" +
                type_names.at(static_cast<std::size_t>(column.type)) + R"("})";
      headings.emplace_back(column.name);
    }
    index_ += "]}";
    tables_.emplace_back(folder_ / file);
    add_row(tables_.size() - 1, headings);
  }

  void add_row(std::size_t table, std::span<const RecordCell> cells) override {
    std::string& lines = tables_[table].lines;
    held_ -= lines.size();
    for (const RecordCell& cell : cells) {
      std::visit([&](auto value) { append_csv(lines, value); }, cell);
      lines += ',';
    }
    lines.back() = '\n';
    held_ += lines.size();
    if (held_ > most_held) flush();
  }

  void finish() override {
    flush();
    Draft index(folder_ / index_name);
    index.append(R"({"format": "simc records", "version": )" + std::to_string(records_version) + R"(, "tables": [)" +
                 index_ + "\n]}\n");
    std::error_code ignored;
    for (const std::string& file : old_files_) std::filesystem::remove(folder_ / file, ignored);
    index.publish();
    for (CsvTable& table : tables_) table.draft.publish();
  }

 private:
  static constexpr std::size_t most_held = 1 << 20;

  struct CsvTable {
    explicit CsvTable(const std::filesystem::path& file) : draft(file) {}

    Draft draft;
    std::string lines;
  };

  // It stays in the folder, is not hidden, can be named in the index, and replaces nothing of anyone else's.
  std::string file_for(const std::string& table) {
    std::string stem = nlohmann::json::parse(json_text(table));
    if (stem != table) stem = "table";
    std::ranges::replace(stem, '/', '_');
    if (stem.starts_with('.')) stem[0] = '_';
    while (true) {
      std::string file = stems_.take(stem) + ".csv";
      if (old_files_.contains(file) || !holds_anything(folder_ / file)) return file;
      std::fprintf(stderr, "warning: simc did not write '%s', so the table '%s' gets another file\n",
                   (folder_ / file).c_str(), table.c_str());
    }
  }

  void flush() {
    for (CsvTable& table : tables_) {
      if (!table.lines.empty()) table.draft.append(table.lines);
      // A busy table keeps its room, since new pages cost as much as the writing.
      if (table.lines.size() < most_held / 16) std::string().swap(table.lines);
      table.lines.clear();
    }
    held_ = 0;
  }

  std::filesystem::path folder_;
  std::set<std::string> old_files_;  // that no table has taken yet
  DistinctNames stems_{DistinctNames::Case::is_ignored};
  std::deque<CsvTable> tables_;
  std::size_t held_ = 0;
  std::string index_;
};

}  // namespace

void check_csv_folder(const std::filesystem::path& folder) {
  const std::set<std::string> own = own_csv_files(folder);
  for (const std::string file : {"runs.csv", "visits.csv", "levels.csv"}) {
    if (!own.contains(file) && holds_anything(folder / file))
      throw RecordsError("it has a '" + file + "' that simc did not write; remove that, or give another folder");
  }
}

std::unique_ptr<TableWriter> make_csv_writer(const std::filesystem::path& folder) {
  return std::make_unique<CsvWriter>(folder);
}

}  // namespace sim
