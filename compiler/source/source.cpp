#include "compiler/source/source.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>

namespace simc {
namespace {

constexpr std::size_t largest_file = std::size_t{64} << 20;

std::string from_utf16(std::string_view bytes, bool big_endian) {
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
std::string decode(std::string bytes) {
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) bytes = from_utf16(bytes, bytes[0] == '\xFE');
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (bytes.find('\n') == std::string::npos) std::ranges::replace(bytes, '\r', '\n');
  return bytes;
}

}  // namespace

void append_utf8(std::string& text, char32_t code) {
  const int continuations = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const char32_t lead = continuations == 0 ? 0 : 0xFF80 >> continuations;
  text += static_cast<char>(lead | code >> (6 * continuations));
  for (int index = continuations - 1; index >= 0; --index)
    text += static_cast<char>(0x80 | (code >> (6 * index) & 0x3F));
}

SourceFile::SourceFile(std::string name, std::string text, bool in_library, int number)
    : name_(std::move(name)), text_(std::move(text)), in_library_(in_library), number_(number), line_starts_{0} {
  for (std::uint32_t offset = 0; offset < text_.size(); ++offset) {
    if (text_[offset] == '\n') line_starts_.push_back(offset + 1);
  }
}

int SourceFile::line_of(std::uint32_t offset) const {
  return static_cast<int>(std::ranges::upper_bound(line_starts_, offset) - line_starts_.begin());
}

int SourceFile::column_of(std::uint32_t offset) const {
  const std::uint32_t start = line_starts_[static_cast<std::size_t>(line_of(offset) - 1)];
  const std::string_view before = std::string_view(text_).substr(start, offset - start);
  return 1 + static_cast<int>(before.size()) - static_cast<int>(std::ranges::count_if(before, is_continuation_byte));
}

std::string_view SourceFile::line_text(int line) const {
  const std::string_view rest = std::string_view(text_).substr(line_starts_[static_cast<std::size_t>(line - 1)]);
  const std::string_view text = rest.substr(0, rest.find('\n'));
  return text.ends_with('\r') ? text.substr(0, text.size() - 1) : text;
}

std::string Location::excerpt() const {
  constexpr std::size_t longest = 70;
  std::string line;
  for (const char letter : text()) {
    if (line.size() >= longest && !is_continuation_byte(letter)) return line + "...";
    if (static_cast<unsigned char>(letter) > ' ') {
      line += letter;
    } else if (!line.ends_with(' ')) {
      line += ' ';
    }
  }
  return line;
}

Location Location::through(const Location& last) const {
  if (last.file != file || last.offset + last.length < offset + length) return *this;
  return {file, offset, last.offset + last.length - offset};
}

std::string describe(const Location& location) {
  return fmt::format("{}:{}:{}", location.file->name(), location.line(), location.column());
}

std::optional<std::string> read_file(const std::filesystem::path& path, std::string& problem) {
  std::FILE* file = std::fopen(path.c_str(), "rb");
  if (file == nullptr) {
    problem = std::generic_category().message(errno);
    return std::nullopt;
  }
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (const std::size_t size = bytes.size() > largest_file ? 0 : std::fread(block.data(), 1, block.size(), file)) {
    bytes.append(block.data(), size);
  }
  problem = std::ferror(file) != 0        ? std::generic_category().message(errno)
            : bytes.size() > largest_file ? fmt::format("it is larger than {} MiB", largest_file >> 20)
                                          : "";
  std::fclose(file);
  return problem.empty() ? std::optional(std::move(bytes)) : std::nullopt;
}

Sources::Sources(const std::filesystem::path& library_folder)
    : library_folder_(std::filesystem::weakly_canonical(library_folder)) {}

const SourceFile* Sources::load(const std::filesystem::path& path, std::string& problem) {
  std::error_code ignored;
  const std::filesystem::path identity = std::filesystem::weakly_canonical(path, ignored);
  for (const auto& [known, file] : loaded_) {
    if (known == identity && !identity.empty()) return file;
  }
  std::optional<std::string> bytes = read_file(path, problem);
  if (!bytes) return nullptr;
  const bool in_library = identity.parent_path() == library_folder_ / "sim";
  const int number = static_cast<int>(files_.size());
  files_.emplace_back(path.string(), decode(std::move(*bytes)), in_library, number);
  return loaded_.emplace_back(identity, &files_.back()).second;
}

const SourceFile* Sources::add(std::string name, std::string text) {
  const int number = static_cast<int>(files_.size());
  return &files_.emplace_back(std::move(name), std::move(text), false, number);
}

}  // namespace simc
