// Builds the text of the generated file: indentation, and the #line marks that lead back to the model.
#pragma once

#include <string>
#include <string_view>

#include "compiler/source/source.h"

namespace simc {

class Writer {
 public:
  void line(std::string_view text);
  void blank();
  void comment(std::string_view text);
  void label(std::string_view name);

  // 'open' adds a brace to its line, and 'close' ends with 'tail'.
  void open(std::string_view text);
  void close(std::string_view tail = "");
  void reopen(std::string_view text);

  // The next line stands for this place in the model.
  void mark(const Location& location);

  const std::string& text() const { return text_; }

 private:
  std::string text_;
  std::size_t depth_ = 0;
  const SourceFile* file_ = nullptr;
  int next_line_ = 0;
};

// A C++ string literal with exactly these bytes.
std::string string_literal(std::string_view bytes);

}  // namespace simc
