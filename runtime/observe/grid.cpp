#include "runtime/observe/grid.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "runtime/io/output.h"

namespace sim {

std::string aligned(const Grid& grid) {
  std::vector<std::size_t> widths(grid.rows[0].size());
  for (const Grid::Row& row : grid.rows) {
    for (std::size_t at = 0; at < row.size(); ++at) widths[at] = std::max(widths[at], width_of(row[at]));
  }
  std::string text;
  for (const Grid::Row& row : grid.rows) {
    std::size_t gap = 0;
    for (std::size_t at = 0; at < row.size(); ++at) {
      const std::size_t spare = widths[at] - width_of(row[at]);
      const bool is_text = at < grid.text_columns;
      text.append(is_text ? gap : gap + spare, ' ').append(row[at]);
      gap = is_text ? 2 + spare : 2;
    }
    text += '\n';
  }
  return text;
}

std::size_t width_of(const std::string& text) {
  const auto starts_character = [](char byte) { return (byte & 0xC0) != 0x80; };
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

std::string rounded(double number, int digits) {
  // A count of millions is easier to read in full.
  const bool is_large = std::fabs(number) >= std::pow(10, digits) - 1 && std::fabs(number) < 1e15;
  if (is_large || !std::isfinite(number)) return exact_text(std::round(number));
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), number, std::chars_format::general, digits).ptr};
}

std::string counted(long count, const std::string& one, const std::string& several) {
  return std::to_string(count) + " " + (count == 1 ? one : several);
}

}  // namespace sim
