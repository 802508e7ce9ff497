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

// The whole of a file, or nothing with the reason in 'problem'. Reading ends early at a block that holds 'stop_at'.
inline std::optional<std::string> read_bytes(const std::string& path, std::size_t largest, std::string& problem,
                                             std::string_view stop_at = {}) {
  std::FILE* file = std::fopen(path.c_str(), "rb");
  if (file == nullptr) {
    problem = std::generic_category().message(errno);
    return std::nullopt;
  }
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (const std::size_t size = bytes.size() > largest ? 0 : std::fread(block.data(), 1, block.size(), file)) {
    bytes.append(block.data(), size);
    if (!stop_at.empty() && std::string_view(block.data(), size).find(stop_at) != std::string_view::npos) break;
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

// Removes the first character from a text that is not empty. Where that is not UTF-8, removes a byte and gives nothing.
inline std::optional<char32_t> take_utf8(std::string_view& text) {
  const std::string_view all = text;
  const auto lead = static_cast<unsigned char>(all[0]);
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  char32_t code = lead & (0x7F >> length);
  for (const char byte : all.substr(1, length - 1)) code = code << 6 | (byte & 0x3F);
  std::string written_again;
  append_utf8(written_again, code);
  if (code > 0x10FFFF || code >> 11 == 0xD800 >> 11 || all.substr(0, length) != written_again) return std::nullopt;
  text = all.substr(length);
  return code;
}

inline bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (!take_utf8(text)) return false;
  }
  return true;
}

// Half of a surrogate pair comes out as bytes that are not UTF-8, so that whatever uses them can object.
inline std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) -> char32_t {
    return static_cast<unsigned char>(bytes[at + (big_endian ? 0 : 1)]) << 8 |
           static_cast<unsigned char>(bytes[at + (big_endian ? 1 : 0)]);
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if (code >> 10 == 0xD800 >> 10 && at + 3 < bytes.size() && unit(at + 2) >> 10 == 0xDC00 >> 10) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(at) & 0x3FF);
    }
    append_utf8(text, code);
  }
  return text;
}

inline void end_lines_with_line_feeds(std::string& text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text[at] != '\r' || text[at + 1] != '\n') text[kept++] = text[at] == '\r' ? '\n' : text[at];
  }
  text.resize(kept);
}

// What a file is, if its first bytes say that it is no text.
inline const char* other_format(std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0"))
    return "it is a workbook, a document or a zip file; save it as CSV or plain text";
  if (bytes.starts_with("\x1F\x8B")) return "it is compressed; unpack it first";
  if (bytes.starts_with("{\\rtf")) return "it is rich text; save it as plain text";
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv))
    return "it is in UTF-32; save it as UTF-8";
  return nullptr;
}

// Gives the text with no byte-order mark and with lines that end in LF, or nothing with the reason in 'problem'.
// UTF-16 becomes UTF-8. A legacy code page does not say which it is, so its bytes are left for their reader to refuse.
inline std::optional<std::string> decode_text(std::string bytes, std::string& problem) {
  if (const char* format = other_format(bytes)) {
    problem = format;
    return std::nullopt;
  }
  // Without a mark, UTF-16 shows in the null byte beside a first character that is ASCII.
  const bool big_endian = bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0);
  const bool is_utf16 = big_endian || bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0);
  const bool is_cut_short = is_utf16 && bytes.size() % 2 != 0;
  if (is_utf16) bytes = from_utf16(bytes, big_endian);
  problem = bytes.find('\0') != std::string::npos ? "it has a null byte, so it is not text"
            : is_cut_short                        ? "it begins as UTF-16, but ends in half a character"
                                                  : "";
  if (!problem.empty()) return std::nullopt;
  // A tool that did not know the first mark may have added a second, and DOS ends a file with Control-Z.
  std::size_t start = 0;
  while (bytes.compare(start, 3, "\xEF\xBB\xBF") == 0) start += 3;
  bytes.erase(0, start);
  if (bytes.ends_with('\x1A')) bytes.pop_back();
  end_lines_with_line_feeds(bytes);
  return bytes;
}

inline std::optional<std::string> read_text_file(const std::string& path, std::size_t largest, std::string& problem) {
  // No text has these, even in UTF-16, and a device that gives them may never end.
  std::optional<std::string> bytes = read_bytes(path, largest, problem, {"\0\0\0", 3});
  return bytes ? decode_text(std::move(*bytes), problem) : std::nullopt;
}

}  // namespace sim
