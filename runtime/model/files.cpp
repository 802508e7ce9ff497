#include "runtime/model/files.h"

#include <array>
#include <cerrno>
#include <cstdio>
#include <map>
#include <mutex>
#include <string>
#include <system_error>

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
  std::FILE* file = std::fopen(path.c_str(), "rb");
  if (file == nullptr) return {std::generic_category().message(errno), ""};
  std::array<char, 1 << 16> block{};
  while (const std::size_t size = std::fread(block.data(), 1, block.size(), file))
    input.text.append(block.data(), size);
  if (std::ferror(file) != 0) input.problem = std::generic_category().message(errno);
  std::fclose(file);
  if (input.text.starts_with("\xFF\xFE") || input.text.starts_with("\xFE\xFF")) {
    return {"it is in UTF-16; save it as UTF-8", ""};
  }
  if (input.text.starts_with("\xEF\xBB\xBF")) input.text.erase(0, 3);
  return input;
}

const InputFile& input_file(const String& path) {
  static std::mutex mutex;
  static std::map<std::string, InputFile, std::less<>> files;
  const std::scoped_lock lock(mutex);
  auto found = files.find(view(path));
  if (found == files.end()) {
    // A name made up by a run that is later undone must not touch the file system.
    Worker::current().require_certainty();
    const std::string name(view(path));
    found = files.emplace(name, read_whole(name)).first;
  }
  return found->second;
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
