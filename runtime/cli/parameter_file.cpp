#include "runtime/cli/parameter_file.h"

#include <algorithm>
#include <cctype>

#include "runtime/cli/toml_library.h"
#include "runtime/settings/parameters.h"
#include "support/encoding.h"

namespace sim {
namespace {

// The library frees a key like a.b.c by recursion, so this also bounds its use of the stack.
constexpr std::size_t largest_file = std::size_t{1} << 20;

// The library takes only UTF-8, even in a comment. This stands for a byte that is not; Unicode keeps it for such uses.
constexpr char32_t stand_in = 0xFDD0;
constexpr const char* not_utf8 =
    "this text is not in UTF-8; it may be in Windows-1252 or another code page, so save the file as UTF-8";

std::string with_stand_ins(std::string_view text) {
  std::string valid;
  while (!text.empty()) append_utf8(valid, take_utf8(text).value_or(stand_in));
  return valid;
}

bool has_stand_in(std::string_view text) {
  while (!text.empty()) {
    if (take_utf8(text) == stand_in) return true;
  }
  return false;
}

std::string_view line_of(std::string_view text, std::size_t number) {
  for (; number > 1 && text.find('\n') != std::string_view::npos; --number) text.remove_prefix(text.find('\n') + 1);
  return text.substr(0, text.find('\n'));
}

// The library's words say what it expected, but not what people tend to have written.
std::string advice_for(std::string_view line) {
  line = line.substr(0, line.find(" #"));
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (has("\u00A0")) return "; the line has a no-break space";
  if (has("\u201C") || has("\u2018") || has("\u201E")) return "; write straight quotes, not curly ones";
  if (has("\"") && has("\\")) return "; put a path with backslashes in single quotes";
  const std::size_t first = line.find_first_not_of(" \t");
  if (first != std::string_view::npos && line[first] == '[') {
    const bool is_plain = std::ranges::all_of(line, [](char letter) { return letter > ' ' || letter == '\r'; });
    return is_plain && !has("+") && !has("%") ? ""
                                              : "; put a name with spaces or signs in quotes, as in [\"two nurses\"]";
  }
  if (!has("=")) return "; a line is NAME = VALUE, and a comment begins with '#'";
  const std::size_t start = line.find_first_not_of(" \t", line.find('=') + 1);
  if (start == std::string_view::npos) return "; the value is missing";
  const std::string_view value = line.substr(start);
  const bool is_numeric = value.find_first_not_of("0123456789+-.,eE \t") == std::string_view::npos;
  if (is_numeric && has(",")) return "; write a number with a decimal point, and no comma";
  const bool is_word = std::isalpha(static_cast<unsigned char>(value[0])) != 0;
  return is_word ? "; text stands in quotes, and true and false are in lower case" : "";
}

// As -p would take it.
std::string text_for(const Parameter& parameter, const toml::node& node) {
  const bool takes_text = parameter.kind == Parameter::Kind::text;
  if (const auto* string = node.as_string()) {
    if (has_stand_in(string->get())) throw UsageError(not_utf8);
    if (!takes_text) refuse_value(parameter, "the text \"" + string->get() + "\"");
    if (string->get().find('\0') != std::string::npos) refuse_value(parameter, "text with a null character");
    return string->get();
  }
  if (node.is_array()) refuse_value(parameter, "a list; to run with each value, use --sweep");
  if (node.is_table()) refuse_value(parameter, "a table");
  if (!node.is_number() && !node.is_boolean()) refuse_value(parameter, "a date or time");
  const std::string text = node.is_boolean()   ? (node.as_boolean()->get() ? "true" : "false")
                           : node.is_integer() ? std::to_string(node.as_integer()->get())
                                               : exact_text(node.as_floating_point()->get());
  if (takes_text) refuse_value(parameter, text);
  return text;
}

[[noreturn]] void refuse(const std::string& path, const toml::source_region& place, std::string_view problem) {
  throw UsageError(path + ":" + std::to_string(place.begin.line) + ": " + std::string(problem));
}

toml::table parse(const std::string& path) {
  std::string problem;
  const std::optional<std::string> decoded = read_text_file(path, largest_file, problem);
  if (!decoded) throw UsageError("cannot read '" + path + "': " + problem);
  const std::string text = with_stand_ins(*decoded);
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& mistake) {
    const std::string_view line = line_of(text, mistake.source().begin.line);
    if (has_stand_in(line.substr(0, line.find('#')))) refuse(path, mistake.source(), not_utf8);
    refuse(path, mistake.source(), "this is not TOML: " + std::string(mistake.description()) + advice_for(line));
  }
}

using Entry = std::pair<const toml::key*, const toml::node*>;

// The library keeps them in the order of their names.
std::vector<Entry> in_written_order(const toml::table& table) {
  std::vector<Entry> entries;
  for (const auto& [key, node] : table) entries.emplace_back(&key, &node);
  std::ranges::sort(entries, {}, [](const Entry& entry) {
    return std::pair(entry.first->source().begin.line, entry.first->source().begin.column);
  });
  return entries;
}

NamedValue scenario_value(const Model& model, const std::string& path, const Entry& entry) {
  try {
    if (entry.second->is_table())
      throw UsageError("a scenario cannot hold another; put a name with a dot in quotes, as in [\"rate 1.5\"]");
    Parameter& parameter = find_parameter(model, entry.first->str());
    set_parameter(parameter, text_for(parameter, *entry.second));
    return value_of(parameter);
  } catch (const UsageError& mistake) {
    refuse(path, entry.first->source(), mistake.what());
  }
}

}  // namespace

std::vector<Scenario> read_scenario_file(const Model& model, const std::string& path) {
  const toml::table file = parse(path);
  std::vector<NamedValue> common;
  std::vector<Scenario> scenarios;
  for (const Entry& entry : in_written_order(file)) {
    const auto& [key, node] = entry;
    if (node->is_array_of_tables()) refuse(path, key->source(), "a scenario begins with [name], in single brackets");
    if (!node->is_table()) {
      common.push_back(scenario_value(model, path, entry));
      continue;
    }
    if (has_stand_in(key->str())) refuse(path, key->source(), not_utf8);
    const auto is_control = [](unsigned char letter) { return letter < ' '; };
    if (key->empty() || std::ranges::any_of(key->str(), is_control))
      refuse(path, key->source(), "a scenario needs a name of one line");
    Scenario& scenario = scenarios.emplace_back(Scenario{std::string(key->str())});
    for (const Entry& setting : in_written_order(*node->as_table()))
      scenario.values.push_back(scenario_value(model, path, setting));
  }
  if (scenarios.empty()) throw UsageError("'" + path + "' has no scenario; begin each with a line such as [base]");
  for (Scenario& scenario : scenarios) scenario.values.insert(scenario.values.begin(), common.begin(), common.end());
  return scenarios;
}

void read_parameter_file(const Model& model, const std::string& path) {
  for (const auto& [key, node] : parse(path)) {
    try {
      Parameter& parameter = find_parameter(model, key.str());
      set_parameter(parameter, text_for(parameter, node));
    } catch (const UsageError& mistake) {
      refuse(path, key.source(),
             mistake.what() +
                 std::string(node.is_table() ? "; the file takes no [sections], which are for --scenarios" : ""));
    }
  }
}

}  // namespace sim
