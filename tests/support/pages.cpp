#include "tests/support/pages.h"

#include <catch2/catch.hpp>
#include <sstream>

#include "tests/support/model.h"

namespace test {

std::set<std::filesystem::path> all_pages() {
  std::set<std::filesystem::path> pages;
  for (const char* folder : {"", "docs", "samples"}) {
    for (const auto& entry : std::filesystem::directory_iterator(project_file(folder))) {
      if (entry.path().extension() == ".md") pages.insert(entry.path());
    }
  }
  return pages;
}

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

std::string example(const std::string& name) {
  for (const std::filesystem::path& page : all_pages()) {
    for (const Block& block : blocks_of(page)) {
      if (block.kind.ends_with(" #" + name)) return block.text;
    }
  }
  FAIL("no page has the example #" << name);
  return {};
}

}  // namespace test
