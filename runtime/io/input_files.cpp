#include "runtime/io/input_files.h"

#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <map>
#include <mutex>
#include <system_error>

#include "runtime/io/file_names.h"
#include "support/encoding.h"

namespace sim {
namespace {

using InputsByName = std::map<std::string, const InputFile*, std::less<>>;

struct Shelf {
  std::mutex lock;  // guards the rest
  InputsByName read;
  InputsByName kept;
  FileNames names;
  std::map<std::string, InputFile> by_first_name;
  std::function<InputFile(const std::string&)> fetch;
  std::map<std::string, InputFile> by_own_name;  // only where they came from can it be told which are the same file
  bool expects_readers = false;
  std::map<FileId, std::size_t> stream_sizes;  // what the files of standard output and error held at the start
};

Shelf& shelf() {
  static Shelf only;
  return only;
}

InputFile read_whole(const std::string& path) {
  InputFile input;
  const std::optional<FileId> id = id_of_file(path);
  const auto stream = id ? shelf().stream_sizes.find(*id) : shelf().stream_sizes.end();
  if (stream == shelf().stream_sizes.end()) {
    input.text = read_text_file(path, SIZE_MAX, input.problem).value_or("");
  } else if (stream->second > 0) {
    const std::optional<std::string> bytes = read_bytes(path, SIZE_MAX, input.problem);
    if (bytes) input.text = decode_text(bytes->substr(0, stream->second), input.problem).value_or("");
  }
  return input;
}

const InputFile& load(const std::string& name) {
  if (shelf().fetch) return shelf().by_own_name[name] = shelf().fetch(name);
  const auto [file, is_new] = shelf().by_first_name.try_emplace(shelf().names.first_name_of(name));
  if (is_new) file->second = read_whole(name);
  return file->second;
}

void visit_all(const InputsByName& files, const InputVisitor& visit) {
  const std::scoped_lock lock(shelf().lock);
  for (const auto& [path, file] : files) visit(path, *file);
}

void pretend(InputsByName& files, const std::string& path, const InputFile& file) {
  const std::scoped_lock lock(shelf().lock);
  const auto [known, is_new] = shelf().by_first_name.try_emplace(shelf().names.first_name_of(path), file);
  // Two names that now lead to one file may not have done so before, as with /dev/stdin.
  files[path] = is_new ? &known->second : &shelf().by_own_name.try_emplace(path, file).first->second;
}

}  // namespace

const InputFile& input_file(std::string_view path) {
  const std::scoped_lock lock(shelf().lock);
  const auto [known, is_new] = shelf().read.try_emplace(std::string(path));
  if (is_new) known->second = &load(known->first);
  return *known->second;
}

const InputFile* known_input_file(std::string_view path) {
  const std::scoped_lock lock(shelf().lock);
  const auto known = shelf().read.find(path);
  return known != shelf().read.end() ? known->second : nullptr;
}

void forget_input_files() {
  const std::scoped_lock lock(shelf().lock);
  shelf().read.clear();
  shelf().kept.clear();
  shelf().names = {};
  shelf().by_first_name.clear();
}

void for_each_input_file(const InputVisitor& visit) { visit_all(shelf().read, visit); }

void expect_readers() {
  const std::scoped_lock lock(shelf().lock);
  shelf().expects_readers = true;
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    // A terminal or a socket may be standard input too.
    struct stat status {};
    if (fstat(descriptor, &status) != 0 || !(S_ISREG(status.st_mode) || S_ISFIFO(status.st_mode))) continue;
    shelf().stream_sizes.try_emplace({status.st_dev, status.st_ino}, S_ISREG(status.st_mode) ? status.st_size : 0);
  }
}

const InputFile* keep_for_readers(const std::string& path) {
  const std::scoped_lock lock(shelf().lock);
  std::error_code ignored;
  if (!shelf().expects_readers || std::filesystem::is_other(path, ignored)) return nullptr;
  return shelf().kept[path] = &load(path);
}

void for_each_kept_file(const InputVisitor& visit) { visit_all(shelf().kept, visit); }

void pretend_to_have_read(const std::string& path, const InputFile& file) { pretend(shelf().read, path, file); }

void pretend_to_have_kept(const std::string& path, const InputFile& file) { pretend(shelf().kept, path, file); }

void fetch_input_files_with(std::function<InputFile(const std::string&)> fetch) {
  const std::scoped_lock lock(shelf().lock);
  shelf().fetch = std::move(fetch);
}

}  // namespace sim
