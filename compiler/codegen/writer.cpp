#include "compiler/codegen/writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "compiler/codegen/wrapping.h"

namespace simc {
namespace {

// So that a long chain of 'else if' does not make the file grow with its square.
constexpr std::size_t deepest_indent = 40;

constexpr std::size_t page_width = 120;
constexpr std::size_t least_width = 60;

}  // namespace

void Writer::line(std::string_view text) {
  const std::size_t indent = text.empty() ? 0 : 2 * std::min(depth_, deepest_indent);
  const auto add = [&](std::string_view part) {
    text_.append(indent, ' ').append(part) += '\n';
    if (!is_for_debugger_) ++next_line_;
  };
  // A debugger would take the rest of a broken line for the model's next.
  if (is_for_debugger_) number_for_debugger(text);
  if (is_for_debugger_ || indent + text.size() <= page_width) return add(text);
  for (const std::string& part : wrapped(text, std::max(page_width - indent, least_width))) add(part);
}

void Writer::heading(std::string_view title) {
  const std::string rule(page_width - 3, '=');
  blank();
  for (const std::string_view text : {std::string_view(rule), title, std::string_view(rule)}) comment(text);
}

// A function with no line of its own would seem to be part of the one before it.
void Writer::number_for_debugger(std::string_view text) {
  if (text.empty() || text.starts_with("//")) return;
  const int line = std::exchange(next_line_, 0);
  if (depth_ == 0 && line == 0 && !text.starts_with('}')) {
    text_ += "#line 1 \"<simc>\"\n";
  } else if (file_ != nullptr) {
    text_ += fmt::format("#line {} {}\n", line, string_literal(file_->name()));
  }
}

void Writer::blank() {
  if (!text_.ends_with("\n\n")) line("");
}

void Writer::comment(std::string_view text) {
  std::string safe(text);
  std::ranges::replace_if(
      safe, [](char letter) { return letter == '\\' || static_cast<unsigned char>(letter) < ' '; }, ' ');
  line("// " + safe);
}

void Writer::label(std::string_view name) {
  --depth_;
  line(fmt::format("{}:;", name));
  ++depth_;
}

void Writer::open(std::string_view text) {
  line(text.empty() ? "{" : fmt::format("{} {{", text));
  ++depth_;
}

void Writer::close(std::string_view tail) {
  --depth_;
  line(fmt::format("}}{}", tail));
}

void Writer::reopen(std::string_view text) {
  --depth_;
  open(fmt::format("}} {}", text));
}

void Writer::mark(const Location& location) {
  if (is_for_debugger_ && location.file != nullptr) {
    file_ = location.file;
    next_line_ = is_in_model_code_ ? location.line() : 0;
    return;
  }
  if (location.file == nullptr || (location.file == file_ && location.line() == next_line_)) return;
  text_ += fmt::format("#line {}{}\n", location.line(),
                       location.file == file_ ? "" : " " + string_literal(location.file->name()));
  file_ = location.file;
  next_line_ = location.line();
}

std::string string_literal(std::string_view bytes) {
  std::string literal = "\"";
  for (const char letter : bytes) {
    if (letter == '"' || letter == '\\') {
      literal += {'\\', letter};
    } else if (letter == '\n' || letter == '\t') {
      literal += letter == '\n' ? "\\n" : "\\t";
    } else if (letter < ' ' || letter > '~') {
      literal += fmt::format("\\{:03o}", static_cast<unsigned char>(letter));
    } else {
      literal += letter;
    }
  }
  return literal + '"';
}

}  // namespace simc
