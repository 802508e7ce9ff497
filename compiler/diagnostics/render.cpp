// Diagnostics as text for a person, and as JSON for an editor.
#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "compiler/diagnostics/diagnostics.h"
#include "support/encoding.h"

namespace simc {
namespace {

constexpr std::size_t most_shown = 100;

// Text from the model must not drive the terminal.
std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const char32_t code = sim::take_utf8(text).value_or('?');
    const bool is_control = (code < ' ' && code != '\t') || (code >= 0x7F && code < 0xA0);
    sim::append_utf8(safe, is_control ? '?' : code);
  }
  return safe;
}

// The source line, cut down to the part around the place if it is very long, and a caret under the place.
std::string snippet(const Location& location) {
  constexpr std::size_t context = 120;
  std::string_view line = location.file->line_text(location.line());
  std::size_t start = std::min<std::size_t>(location.text().data() - line.data(), line.size());
  if (start > context) {
    line.remove_prefix(start - context);
    start = context;
  }
  line = line.substr(0, start + context);

  std::string marks;
  for (std::string_view rest = line.substr(0, start + location.length); !rest.empty(); sim::take_utf8(rest)) {
    const auto at = static_cast<std::size_t>(rest.data() - line.data());
    marks += at == start ? '^' : at > start ? '~' : line[at] == '\t' ? '\t' : ' ';
  }
  if (marks.find('^') == std::string::npos) marks += '^';
  return fmt::format("{:>5} | {}\n      | {}\n", location.line(), printable(line), marks);
}

std::string render_one(const Location& location, std::string_view severity, std::string_view text) {
  if (location.file == nullptr) return fmt::format("simc: {}: {}\n", severity, printable(text));
  return fmt::format("{}: {}: {}\n{}", printable(describe(location)), severity, printable(text), snippet(location));
}

nlohmann::ordered_json place_as_json(const Location& location, const std::string& text) {
  nlohmann::ordered_json object{{"file", nullptr}, {"line", 0}, {"column", 0}};
  if (location.file != nullptr) {
    const Location end{location.file, location.offset + location.length, 0};
    object = {{"file", location.file->name()},
              {"line", location.line()},
              {"column", location.column()},
              {"end_line", end.line()},
              {"end_column", end.column()}};
  }
  object["message"] = text;
  return object;
}

}  // namespace

std::string render_text(const std::vector<Diagnostic>& diagnostics) {
  std::string text;
  std::size_t shown = 0;
  for (const Diagnostic& diagnostic : diagnostics) {
    if (diagnostic.is_error && ++shown > most_shown) return text + "simc: there are more errors than these\n";
    text += render_one(diagnostic.location, diagnostic.is_error ? "error" : "warning", diagnostic.text);
    for (const Note& note : diagnostic.notes) text += render_one(note.location, "note", note.text);
    if (!diagnostic.fix.empty()) text += fmt::format("  fix: {}\n", printable(diagnostic.fix));
  }
  return text;
}

std::string render_json(const std::vector<Diagnostic>& diagnostics) {
  auto list = nlohmann::ordered_json::array();
  for (const Diagnostic& diagnostic : diagnostics) {
    nlohmann::ordered_json& object = list.emplace_back(place_as_json(diagnostic.location, diagnostic.text));
    object["severity"] = diagnostic.is_error ? "error" : "warning";
    object["code"] = diagnostic.name;
    object["fix"] = diagnostic.fix;
    object["notes"] = nlohmann::ordered_json::array();
    for (const Note& note : diagnostic.notes) object["notes"].push_back(place_as_json(note.location, note.text));
  }
  return list.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + "\n";
}

}  // namespace simc
