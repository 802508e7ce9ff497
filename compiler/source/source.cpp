#include "compiler/source/source.h"

#include <fmt/core.h>

#include <algorithm>

#include "compiler/source/limits.h"
#include "support/encoding.h"

namespace simc {
namespace {

constexpr std::size_t largest_file = std::size_t{64} << 20;

std::optional<std::string> read_source(const std::filesystem::path& path, std::string& problem) {
  return sim::read_text_file(path.string(), limits::source_bytes, problem);
}

}  // namespace

SourceFile::SourceFile(std::string name, std::string text, bool in_library, int number,
                       std::filesystem::path library_folder)
    : name_(std::move(name)),
      text_(std::move(text)),
      in_library_(in_library),
      number_(number),
      library_folder_(std::move(library_folder)),
      line_starts_{0} {
  for (std::uint32_t offset = 0; offset < text_.size(); ++offset) {
    if (text_[offset] == '\n') line_starts_.push_back(offset + 1);
    if (is_continuation_byte(text_[offset])) continuations_.push_back(offset);
  }
}

int SourceFile::line_of(std::uint32_t offset) const {
  return static_cast<int>(std::ranges::upper_bound(line_starts_, offset) - line_starts_.begin());
}

int SourceFile::column_of(std::uint32_t offset) const {
  const std::uint32_t start = line_starts_[static_cast<std::size_t>(line_of(offset) - 1)];
  const auto continued =
      std::ranges::lower_bound(continuations_, offset) - std::ranges::lower_bound(continuations_, start);
  return 1 + static_cast<int>(offset - start) - static_cast<int>(continued);
}

std::string_view SourceFile::line_text(int line) const {
  const auto next = static_cast<std::size_t>(line);
  const std::size_t end = next < line_starts_.size() ? line_starts_[next] - 1 : text_.size();
  const std::string_view text = std::string_view(text_).substr(0, end).substr(line_starts_[next - 1]);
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
  return sim::read_bytes(path.string(), largest_file, problem);
}

bool Sighting::still_holds() const {
  std::error_code ignored;
  if (identity.empty()) return !std::filesystem::exists(path, ignored);
  // Reading a pipe would use it up.
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string problem;
  return read_source(path, problem) == text && std::filesystem::weakly_canonical(path, ignored) == identity;
}

Sources::Sources(const std::filesystem::path& library_folder)
    : library_folder_(std::filesystem::weakly_canonical(library_folder)) {}

const SourceFile* Sources::load(const std::filesystem::path& path, std::string& problem) {
  std::error_code ignored;
  const std::filesystem::path identity = std::filesystem::weakly_canonical(path, ignored);
  const auto known = std::ranges::find(requests_, identity, &Request::identity);
  if (known != requests_.end() && !identity.empty()) {
    const bool is_noted = std::ranges::count(requests_, path, &Request::path) != 0;
    return is_noted ? known->file : requests_.emplace_back(Request{path, identity, known->file}).file;
  }
  std::optional<std::string> text = read_source(path, problem);
  if (!text) return nullptr;
  const bool in_library = identity.string().starts_with((library_folder_ / "sim/").string());
  const int number = static_cast<int>(files_.size());
  files_.emplace_back(path.string(), std::move(*text), in_library, number, library_folder_);
  return requests_.emplace_back(Request{path, identity, &files_.back()}).file;
}

bool Sources::exists(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored)) return true;
  if (std::ranges::count(requests_, path, &Request::path) == 0) requests_.push_back({path, {}, nullptr});
  return false;
}

std::vector<Sighting> Sources::sightings() const {
  std::vector<Sighting> all;
  all.reserve(requests_.size());
  for (const auto& [path, identity, file] : requests_)
    all.push_back({path, identity, file != nullptr ? file->text() : ""});
  return all;
}

const SourceFile* Sources::add(std::string name, std::string text) {
  const int number = static_cast<int>(files_.size());
  return &files_.emplace_back(std::move(name), std::move(text), false, number, library_folder_);
}

}  // namespace simc
