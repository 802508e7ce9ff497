#include "compiler/codegen/wrapping.h"

#include <catch2/catch.hpp>

#include "support/text.h"
#include "tests/support/model.h"

namespace test {
namespace {

TEST_CASE("a long line of C++ is broken at its outermost gaps, and means the same") {
  CHECK(simc::wrapped("short(line);", 30) == Words{"short(line);"});
  CHECK(simc::wrapped("call(first(1, 2), second(3, 4), third);", 30) ==
        Words{"call(first(1, 2),", "    second(3, 4), third);"});
  CHECK(simc::wrapped(R"("one \" // two three four five six")", 24) ==
        Words{R"("one \" // two three ")", R"(    "four five six")"});
  CHECK(simc::wrapped("// one two \"three four five six seven", 24) ==
        Words{"// one two \"three four", "// five six seven"});
  CHECK(simc::wrapped(std::string(50, 'x'), 24) == Words{std::string(50, 'x')});
}

TEST_CASE("the generated file keeps the model's own code together, in lines that fit a page") {
  const std::string cpp = Folder().simc({"emit", project_file("samples/harbour.sim")}).out;
  const std::size_t own = cpp.find("// The model's own entities and code");
  const std::size_t library = cpp.find("// The standard library's code");
  REQUIRE(own < library);
  REQUIRE(library < cpp.find("// For the engines"));
  const std::string own_part = cpp.substr(own, library - own);
  CHECK_THAT(own_part, Catch::Contains("entity::driver::resume(") && !Catch::Contains("share/simc"));
  CHECK(cpp.find("entity::resource_pool::resume(") > library);
  CHECK_THAT(cpp, !Catch::Contains("u__") && !Catch::Contains("___"));
  for (const std::string& line : sim::split(cpp, '\n')) {
    // A path cannot be broken.
    if (line.size() > 120) CHECK_THAT(line, Catch::Contains(".sim"));
  }
}

}  // namespace
}  // namespace test
