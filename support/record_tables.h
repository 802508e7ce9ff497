// The names that a table of records may have. The compiler checks those that it can see, and the runtime the rest.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace sim {

// SQL, and some file systems, do not tell the cases of ASCII letters apart.
inline std::string in_lower_case(std::string_view name) {
  std::string lower(name);
  for (char& letter : lower) letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  return lower;
}

// The nearest name that SQLite takes, and that fits in a file's.
inline std::string usable_table_name(std::string_view wanted) {
  std::size_t size = std::min<std::size_t>(wanted.size(), 200);
  while (size > 0 && size < wanted.size() && (wanted[size] & 0xC0) == 0x80) --size;  // inside a character
  std::string name(wanted.substr(0, size));
  std::ranges::replace_if(
      name, [](unsigned char letter) { return letter < ' '; }, '_');
  return name.empty() || in_lower_case(name).starts_with("sqlite_") ? "_" + name : name;
}

inline bool is_standard_table(std::string_view name) {
  const std::string lower = in_lower_case(name);
  return lower == "runs" || lower == "visits" || lower == "levels";
}

}  // namespace sim
