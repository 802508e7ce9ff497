#include "runtime/model/files.h"

#include <filesystem>
#include <map>
#include <mutex>
#include <string>
#include <system_error>

#include "runtime/core/encoding.h"
#include "runtime/core/text.h"
#include "runtime/core/worker.h"

namespace sim {
namespace {

struct InputFile {
  std::string problem;
  std::string text;
};

InputFile read_whole(const std::string& path) {
  InputFile input;
  const std::optional<std::string> bytes = read_bytes(path, SIZE_MAX, input.problem);
  if (bytes) input.text = decode_text(*bytes);
  if (input.text.find('\0') == std::string::npos) return input;
  return {"it is not text, or is in UTF-16 with no byte-order mark; save it as UTF-8", ""};
}

const InputFile& input_file(const String& path) {
  static std::mutex mutex;
  static std::map<std::string, const InputFile*, std::less<>> by_name;
  static std::map<std::filesystem::path, InputFile> by_identity;
  const std::scoped_lock lock(mutex);
  if (const auto known = by_name.find(view(path)); known != by_name.end()) return *known->second;

  // A name made up by a run that is later undone must not touch the file system.
  Worker::current().require_certainty();
  const std::string name(view(path));
  std::error_code ignored;
  const std::filesystem::path identity =
      std::filesystem::weakly_canonical(std::filesystem::absolute(name, ignored), ignored);
  const auto [file, is_new] = by_identity.try_emplace(identity.empty() ? std::filesystem::path(name) : identity);
  if (is_new) file->second = read_whole(name);
  return *(by_name[name] = &file->second);
}

}  // namespace

String file_problem(const String& path) { return model_string(input_file(path).problem); }

long file_size(const String& path) { return static_cast<long>(input_file(path).text.size()); }

String file_line(const String& path, long offset) {
  std::string_view rest = input_file(path).text;
  rest.remove_prefix(std::min(static_cast<std::size_t>(offset), rest.size()));
  const std::size_t end = rest.find('\n');
  return model_string(end == std::string_view::npos ? rest : rest.substr(0, end + 1));
}

}  // namespace sim
