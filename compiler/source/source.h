// Source files, and places in them.
#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace simc {

class SourceFile {
 public:
  SourceFile(std::string name, std::string text, bool in_library, int number,
             std::filesystem::path library_folder = {});

  // As the user gave it, or as an #include found it.
  const std::string& name() const { return name_; }
  const std::string& text() const { return text_; }
  bool in_library() const { return in_library_; }
  const std::filesystem::path& library_folder() const { return library_folder_; }

  // In the order of loading.
  int number() const { return number_; }

  // Lines and columns count from 1. A column is one character, however many bytes it has.
  int line_of(std::uint32_t offset) const;
  int column_of(std::uint32_t offset) const;
  std::string_view line_text(int line) const;

 private:
  std::string name_;
  std::string text_;
  bool in_library_;
  int number_;
  std::filesystem::path library_folder_;
  std::vector<std::uint32_t> line_starts_;
  std::vector<std::uint32_t> continuations_;  // so that finding a column does not take as long as the line is
};

struct Location {
  const SourceFile* file = nullptr;
  std::uint32_t offset = 0;
  std::uint32_t length = 0;

  int line() const { return file->line_of(offset); }
  int column() const { return file->column_of(offset); }
  std::string_view text() const { return std::string_view(file->text()).substr(offset, length); }

  // The source on one line, cut short if it is long.
  std::string excerpt() const;

  bool is_in_library() const { return file != nullptr && file->in_library(); }

  // From here to the end of 'last', if that lies later in the same file.
  Location through(const Location& last) const;

  bool operator==(const Location&) const = default;
};

// "file:line:column"
std::string describe(const Location& location);

// What was found under a path. A compilation gives the same result for as long as all of its sightings hold.
struct Sighting {
  std::string path;
  std::string identity;  // the path with its links followed, or empty if there was no file
  std::string text;

  bool still_holds() const;
};

// Owns the text of every file of one compilation.
class Sources {
 public:
  explicit Sources(const std::filesystem::path& library_folder);

  const std::filesystem::path& library_folder() const { return library_folder_; }

  // Null if the file cannot be read; 'problem' then says why. A file is loaded once, under any name.
  const SourceFile* load(const std::filesystem::path& path, std::string& problem);
  const SourceFile* add(std::string name, std::string text);
  bool exists(const std::filesystem::path& path);

  // Of every path that was loaded, or found not to exist.
  std::vector<Sighting> sightings() const;

 private:
  struct Request {
    std::filesystem::path path;
    std::filesystem::path identity;
    const SourceFile* file;  // null if there was none
  };

  std::filesystem::path library_folder_;
  std::deque<SourceFile> files_;
  std::vector<Request> requests_;
};

// The whole of a file, or nothing with the reason in 'problem'.
std::optional<std::string> read_file(const std::filesystem::path& path, std::string& problem);

inline bool is_continuation_byte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

}  // namespace simc
