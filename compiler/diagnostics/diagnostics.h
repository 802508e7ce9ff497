// Collects what is wrong with a model, and prints it.
#pragma once

#include <deque>
#include <functional>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/source/source.h"

namespace simc {

enum class Problem {
#define ERROR(name, text, fix) name,
#define WARNING(name, text, fix) name,
#include "compiler/diagnostics/catalogue.def"
#undef ERROR
#undef WARNING
};

struct Note {
  Location location;
  std::string text;
};

struct Diagnostic {
  std::string_view name;
  bool is_error = true;
  Location location;  // has no file if the problem has no place
  std::string text;
  std::string fix;
  std::vector<Note> notes;

  Diagnostic& note(const Location& place, std::string note_text);
  Diagnostic& with_fix(std::string fix_text);

  // Makes "did you mean" the fix, if one of the names is close to 'misspelt'.
  Diagnostic& suggest(std::string_view misspelt, const std::vector<std::string>& names);
};

// Generic code with its types given.
struct Instance {
  std::string name;
  Location asked_at;
  const Instance* asked_in = nullptr;

  // The one that code which is not generic asked for.
  const Instance& outermost() const;
};

class Diagnostics {
 public:
  // What is being checked. A report says where it was asked for.
  const Instance* instance = nullptr;

  // Beyond the limit on their number, they are dropped.
  Diagnostic& report(Problem problem, const Location& location, std::initializer_list<std::string> arguments = {});

  // Abandons the pass, with an error, when it has found too many errors or made too large a tree.
  void run_within_limits(const std::function<void()>& pass);

  bool has_errors() const;

  // In the order of the source. Code that is checked twice, such as a base entity's, is reported once.
  std::vector<Diagnostic> sorted() const;

  // For a trial whose mistakes will be met again.
  std::size_t count() const { return all_.size(); }
  void forget_after(std::size_t count);

 private:
  std::deque<Diagnostic> all_;
  std::size_t errors_ = 0;
  Diagnostic dropped_;
  bool may_abandon_ = false;
};

std::string render_text(const std::vector<Diagnostic>& diagnostics);
std::string render_json(const std::vector<Diagnostic>& diagnostics);

// Whether 'typed' could be a slip for 'name'.
bool is_close(std::string_view typed, std::string_view name);

// "1 argument", "2 arguments"
std::string counted(std::size_t count, std::string_view noun);

inline std::string in_quotes(std::string_view text) { return std::string(1, '\'').append(text) + '\''; }

}  // namespace simc
