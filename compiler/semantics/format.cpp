#include "compiler/semantics/format.h"

#include <algorithm>

namespace simc {
namespace {

constexpr std::string_view integer_letters = "diuoxXc*";
constexpr std::string_view real_letters = "fFeEgGaA";

bool contains(std::string_view letters, char letter) { return letters.find(letter) != std::string_view::npos; }

struct Slot {
  char letter;  // '*' for a width or precision
  std::string conversion;
};

// Gives nothing after reporting a conversion that does not exist.
std::optional<std::vector<Slot>> read_slots(const Expr& pattern, Diagnostics& diagnostics) {
  const std::string text = pattern.text.substr(0, pattern.text.find('\0'));
  std::vector<Slot> slots;
  for (std::size_t start = text.find('%'); start != std::string::npos;) {
    const auto skip = [&](std::size_t from, const char* letters) {
      return std::min(text.find_first_not_of(letters, from), text.size());
    };
    std::size_t stars = 0;
    const auto skip_count = [&](std::size_t from) {
      stars += text[from] == '*' ? 1 : 0;
      return text[from] == '*' ? from + 1 : skip(from, "0123456789");
    };
    std::size_t at = skip_count(skip(start + 1, "-+ #0"));
    if (text[at] == '.') at = skip_count(at + 1);
    at = skip(at, "hlLjzt");
    const char letter = text[at];
    const std::string conversion = text.substr(start, at + 1 - start);
    if (conversion != "%%") {
      if (letter == '*' || !(contains(integer_letters, letter) || contains(real_letters, letter) || letter == 's')) {
        diagnostics.report(Problem::bad_format, pattern.location, {conversion});
        return std::nullopt;
      }
      slots.insert(slots.end(), stars, {'*', "*"});
      slots.push_back({letter, conversion});
    }
    start = text.find('%', at + 1);
  }
  return slots;
}

std::string advice(const Type* type, char letter) {
  if (type->is_real()) return "use '%g' or '%f', or cast the value to an integer type";
  if (type->is_integer())
    return contains(real_letters, letter) ? "use '%d', or cast the value: '(double)'" : "use '%d'";
  if (type == types::string) return "use '%s'";
  return type == types::ename ? "give the entity a number of its own, and print that" : "print its parts one by one";
}

}  // namespace

void check_format(const Expr& pattern, std::span<Expr* const> arguments, Diagnostics& diagnostics) {
  const std::optional<std::vector<Slot>> slots = read_slots(pattern, diagnostics);
  if (!slots) return;
  if (slots->size() != arguments.size()) {
    diagnostics.report(Problem::format_count, pattern.location,
                       {counted(slots->size(), "value"), std::to_string(arguments.size())});
    return;
  }
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const Type* type = arguments[index]->type;
    const auto& [letter, conversion] = (*slots)[index];
    const bool fits = letter == 's'                    ? type == types::string
                      : contains(real_letters, letter) ? type->is_real()
                                                       : type->is_integer();
    if (fits || type->is_error()) continue;
    diagnostics.report(Problem::format_type, arguments[index]->location, {conversion, spell(type)})
        .with_fix(advice(type, letter));
  }
}

}  // namespace simc
