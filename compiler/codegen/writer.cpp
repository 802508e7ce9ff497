#include "compiler/codegen/writer.h"

#include <fmt/core.h>

#include <algorithm>

namespace simc {
namespace {

// So that a long chain of 'else if' does not make the file grow with its square.
constexpr std::size_t deepest_indent = 40;

}  // namespace

void Writer::line(std::string_view text) {
  text_.append(text.empty() ? 0 : 2 * std::min(depth_, deepest_indent), ' ').append(text) += '\n';
  ++next_line_;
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
