// Holds the code to the tables of folders in docs/architecture.md.
#include <catch2/catch.hpp>

#include "runtime/core/text.h"
#include "tests/support/model.h"

namespace test {
namespace {

namespace fs = std::filesystem;

// The names in the first column of the section's table.
Words folders_under(const std::string& heading) {
  const std::string page = read_text(project_file("docs/architecture.md"));
  const std::size_t start = page.find(heading);
  Words folders;
  for (const std::string& line : sim::split(page.substr(start, page.find("\n## ", start) - start), '\n')) {
    if (!line.starts_with("| `")) continue;
    const Words pieces = sim::split(sim::split(line, '|')[1], '`');
    for (std::size_t index = 1; index < pieces.size(); index += 2) folders.push_back(pieces[index]);
  }
  return folders;
}

void check_layers(const std::string& part, const Words& folders) {
  const fs::path root = project_file(part);
  const std::string directive = "#include \"" + part + "/";
  for (const auto& entry : fs::recursive_directory_iterator(root)) {
    const fs::path file = relative(entry.path(), root);
    if (file.extension() != ".h" && file.extension() != ".cpp") continue;
    INFO(entry.path());
    auto highest = std::ranges::find(folders, file.begin()->string());
    REQUIRE(highest != folders.end());
    if (*highest == "model" && file.extension() == ".cpp") ++highest;
    for (const std::string& line : sim::split(read_text(entry.path()), '\n')) {
      if (!line.starts_with(directive)) continue;
      INFO(line);
      CHECK(std::ranges::find(folders, sim::split(line, '/')[1]) <= highest);
    }
  }
}

TEST_CASE("each folder of the compiler and of the runtime uses only those listed before it") {
  check_layers("compiler", folders_under("## The compiler"));
  check_layers("runtime", folders_under("## The runtime"));
}

}  // namespace
}  // namespace test
