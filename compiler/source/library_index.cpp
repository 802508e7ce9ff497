#include "compiler/source/library_index.h"

#include <cctype>
#include <set>
#include <sstream>

#include "compiler/source/source.h"

namespace simc {
namespace {

// The library begins each declaration in the first column, with its name last before a bracket, a '=' or the ';'.
bool declares(std::string_view line, std::string_view name) {
  if (line.empty() || std::isalpha(static_cast<unsigned char>(line[0])) == 0) return false;
  line = line.substr(0, line.find_first_of(line.starts_with("struct ") ? "<{;" : "({=;"));
  if (line.ends_with(' ')) line.remove_suffix(1);
  if (line.ends_with('>')) line = line.substr(0, line.rfind('<'));
  return line.substr(line.rfind(' ') + 1) == name;
}

}  // namespace

std::string include_advice(const std::filesystem::path& library_folder, std::string_view name) {
  std::error_code ignored;
  const std::filesystem::directory_iterator entries(library_folder / "sim", ignored);
  for (const std::filesystem::path& path : std::set<std::filesystem::path>(begin(entries), end(entries))) {
    std::string problem;
    std::istringstream lines(read_file(path, problem).value_or(""));
    for (std::string line; std::getline(lines, line);) {
      if (declares(line, name)) return "add '#include <sim/" + path.filename().string() + ">'";
    }
  }
  return "";
}

}  // namespace simc
