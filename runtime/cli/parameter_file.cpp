#include "runtime/cli/parameter_file.h"

// Every model links to this file, so it takes no more of the library than it needs.
#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>

#include "runtime/cli/parameters.h"
#include "runtime/core/encoding.h"

namespace sim {
namespace {

constexpr std::size_t largest_file = std::size_t{16} << 20;

// As -p would take it.
std::string text_for(const Parameter& parameter, const toml::node& node) {
  const bool takes_text = parameter.kind == Parameter::Kind::text;
  if (const auto* string = node.as_string()) {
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
  const std::optional<std::string> bytes = read_bytes(path, largest_file, problem);
  if (!bytes) throw UsageError("cannot read '" + path + "': " + problem);
  const std::string text = decode_text(*bytes);
  if (text.find('\0') != std::string::npos)
    throw UsageError("'" + path + "' is not text, or is in UTF-16 with no byte-order mark; save it as UTF-8");
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& mistake) {
    refuse(path, mistake.source(), "this is not TOML: " + std::string(mistake.description()));
  }
}

}  // namespace

void read_parameter_file(const Model& model, const std::string& path) {
  for (const auto& [key, node] : parse(path)) {
    try {
      Parameter& parameter = find_parameter(model, key.str());
      set_parameter(parameter, text_for(parameter, node));
    } catch (const UsageError& mistake) {
      refuse(path, key.source(), mistake.what() + std::string(node.is_table() ? "; the file takes no [sections]" : ""));
    }
  }
}

}  // namespace sim
