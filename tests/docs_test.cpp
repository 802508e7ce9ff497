// Builds and runs the models in README.md and docs/. A ```sim block is a whole model, and the ```output block after it
// is exactly what it prints. Each ```file NAME block before it is written beside it. Other blocks are not run.
#include <catch2/catch.hpp>
#include <set>
#include <sstream>

#include "tests/support/model.h"

namespace test {
namespace {

struct Block {
  std::string kind;  // what follows the opening fence
  int line = 0;
  std::string text;
};

std::vector<Block> blocks_of(const std::filesystem::path& page) {
  std::vector<Block> blocks;
  std::istringstream lines(read_text(page));
  bool is_inside = false;
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    if (line.starts_with("```")) {
      is_inside = !is_inside;
      if (is_inside) blocks.push_back({line.substr(3), number, ""});
    } else if (is_inside) {
      blocks.back().text += line + "\n";
    }
  }
  return blocks;
}

void check_model(const std::vector<const Block*>& files, const Block& model, const Block& output) {
  const Folder folder;
  for (const Block* file : files) folder.write(file->kind.substr(file->kind.find(' ') + 1), file->text);
  folder.write("model.sim", model.text);
  // Without optimisation a model builds in about half the time.
  const Outcome outcome = folder.simc({"run", "-g", "model.sim"});
  INFO(outcome.err);
  CHECK(outcome.err.empty());
  CHECK(outcome.status == 0);
  CHECK(outcome.out == output.text);
}

TEST_CASE("every model in the documentation prints what its page says") {
  std::set<std::filesystem::path> pages;
  for (const char* folder : {"", "docs"}) {
    for (const auto& entry : std::filesystem::directory_iterator(project_file(folder))) {
      if (entry.path().extension() == ".md") pages.insert(entry.path());
    }
  }
  int models = 0;
  for (const std::filesystem::path& page : pages) {
    const std::vector<Block> blocks = blocks_of(page);
    std::vector<const Block*> files;
    for (std::size_t index = 0; index < blocks.size(); ++index) {
      if (blocks[index].kind.starts_with("file ")) files.push_back(&blocks[index]);
      if (blocks[index].kind != "sim") continue;
      INFO(page.string() << ":" << blocks[index].line);
      REQUIRE((index + 1 < blocks.size() && blocks[index + 1].kind == "output"));
      check_model(files, blocks[index], blocks[index + 1]);
      files.clear();
      ++models;
    }
  }
  CHECK(models > 0);
}

}  // namespace
}  // namespace test
