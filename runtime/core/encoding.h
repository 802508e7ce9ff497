// Reading text files as people save them. The compiler reads models with this too, so it is only a header.
#pragma once

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <optional>
#include <string>
#include <system_error>

namespace sim {

// The whole of a file, or nothing with the reason in 'problem'.
inline std::optional<std::string> read_bytes(const std::string& path, std::size_t largest, std::string& problem) {
  std::FILE* file = std::fopen(path.c_str(), "rb");
  if (file == nullptr) {
    problem = std::generic_category().message(errno);
    return std::nullopt;
  }
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (const std::size_t size = bytes.size() > largest ? 0 : std::fread(block.data(), 1, block.size(), file)) {
    bytes.append(block.data(), size);
  }
  problem = std::ferror(file) != 0 ? std::generic_category().message(errno) : "";
  if (bytes.size() > largest) problem.assign("it is larger than ").append(std::to_string(largest >> 20)).append(" MiB");
  std::fclose(file);
  return problem.empty() ? std::optional(std::move(bytes)) : std::nullopt;
}

inline void append_utf8(std::string& text, char32_t code) {
  const int continuations = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const char32_t lead = continuations == 0 ? 0 : 0xFF80 >> continuations;
  text += static_cast<char>(lead | code >> (6 * continuations));
  for (int index = continuations - 1; index >= 0; --index)
    text += static_cast<char>(0x80 | (code >> (6 * index) & 0x3F));
}

inline std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) -> char32_t {
    return static_cast<unsigned char>(bytes[at + (big_endian ? 0 : 1)]) << 8 |
           static_cast<unsigned char>(bytes[at + (big_endian ? 1 : 0)]);
  };
  std::string text;
  for (std::size_t at = 2; at + 1 < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if (code >> 10 == 0xD800 >> 10 && at + 3 < bytes.size()) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(at) & 0x3FF);
    }
    append_utf8(text, code);
  }
  return text;
}

// Editors on Windows mark the encoding at the start, and old ones on the Mac end lines with a carriage return alone.
inline std::string decode_text(std::string bytes) {
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) bytes = from_utf16(bytes, bytes[0] == '\xFE');
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (bytes.find('\n') == std::string::npos) std::ranges::replace(bytes, '\r', '\n');
  return bytes;
}

}  // namespace sim
