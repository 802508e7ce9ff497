// Builds the text of the generated file: indentation, and the #line marks that lead back to the model.
#pragma once

#include <string>
#include <string_view>

#include "compiler/source/source.h"

namespace simc {

class Writer {
 public:
  // While one of these lasts, what is written is the model's own code, at which a debugger may stop.
  class ModelCode {
   public:
    explicit ModelCode(Writer& writer) : writer_(writer) { writer.is_in_model_code_ = true; }
    ModelCode(const ModelCode&) = delete;
    ModelCode& operator=(const ModelCode&) = delete;
    ~ModelCode() { writer_.is_in_model_code_ = false; }

   private:
    Writer& writer_;
  };

  // For a debugger, a mark holds for one line, and all others get the number 0, so that no breakpoint lands on them.
  explicit Writer(bool is_for_debugger = false) : is_for_debugger_(is_for_debugger) {}
  bool is_for_debugger() const { return is_for_debugger_; }

  void line(std::string_view text);
  void blank();
  void comment(std::string_view text);
  void heading(std::string_view title);
  void label(std::string_view name);

  // 'open' adds a brace to its line, and 'close' ends with 'tail'.
  void open(std::string_view text);
  void close(std::string_view tail = "");
  void reopen(std::string_view text);

  // The next line stands for this place in the model.
  void mark(const Location& location);

  const std::string& text() const { return text_; }

 private:
  void number_for_debugger(std::string_view text);

  bool is_for_debugger_;
  bool is_in_model_code_ = false;
  std::string text_;
  std::size_t depth_ = 0;
  const SourceFile* file_ = nullptr;
  int next_line_ = 0;
};

// A C++ string literal with exactly these bytes.
std::string string_literal(std::string_view bytes);

}  // namespace simc
