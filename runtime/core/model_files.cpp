#include "runtime/model/files.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "runtime/core/services.h"
#include "runtime/io/input_files.h"
#include "runtime/model/text.h"

namespace sim {
namespace {

const InputFile& opened(const String& path) {
  if (const InputFile* known = known_input_file(view(path))) return *known;
  // A name made up by a run that is later undone must not touch the file system.
  Services::current().require_certainty();
  return input_file(view(path));
}

}  // namespace

String file_problem(const String& path) { return model_string(opened(path).problem); }

long file_size(const String& path) { return static_cast<long>(opened(path).text.size()); }

String file_line(const String& path, long offset) {
  std::string_view rest = opened(path).text;
  rest.remove_prefix(std::min(static_cast<std::size_t>(offset), rest.size()));
  const std::size_t end = rest.find('\n');
  return model_string(end == std::string_view::npos ? rest : rest.substr(0, end + 1));
}

double parse_number(const String& text, long first, long end, int mark) {
  std::array<char, 40> digits{};
  if (first < 0 || first >= end || end > text.size() || end - first > std::ssize(digits)) return NAN;
  const char* const digits_end = std::transform(text.text() + first, text.text() + end, digits.begin(), [&](char sign) {
    return sign == mark ? '.' : sign == '.' ? ',' : sign;
  });
  double value = 0;
  const auto [stop, problem] = std::from_chars(digits.data(), digits_end, value);
  return problem == std::errc{} && stop == digits_end ? value : NAN;
}

}  // namespace sim
