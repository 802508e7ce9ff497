#include <catch2/catch.hpp>
#include <sstream>

#include "tests/support/model.h"
#include "tests/support/pages.h"

namespace test {
namespace {

// As GitHub makes one from a heading.
std::string anchor_of(const std::string& heading) {
  std::string anchor;
  for (const unsigned char letter : heading.substr(heading.find(' ') + 1)) {
    if (std::isalnum(letter) != 0 || letter == '-' || letter == '_') anchor += static_cast<char>(std::tolower(letter));
    if (letter == ' ') anchor += '-';
  }
  return anchor;
}

bool has_anchor(const std::filesystem::path& page, const std::string& anchor) {
  std::istringstream lines(read_text(page));
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with('#') && anchor_of(line) == anchor) return true;
  }
  return false;
}

TEST_CASE("the links in the documentation lead somewhere") {
  for (const std::filesystem::path& page : all_pages()) {
    const std::string text = read_text(page);
    for (std::size_t at = 0; (at = text.find("](", at)) != std::string::npos; at += 2) {
      const std::string link = text.substr(at + 2, text.find(')', at) - at - 2);
      if (link.starts_with("https:")) continue;
      const std::size_t hash = link.find('#');
      const std::filesystem::path target = hash == 0 ? page : page.parent_path() / link.substr(0, hash);
      INFO(page.string() << ": " << link);
      REQUIRE(exists(target));
      if (hash != std::string::npos) CHECK(has_anchor(target, link.substr(hash + 1)));
    }
  }
}

}  // namespace
}  // namespace test
