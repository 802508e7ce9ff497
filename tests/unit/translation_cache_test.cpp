#include "compiler/driver/translation_cache.h"

#include <catch2/catch.hpp>

#include "compiler/diagnostics/diagnostics.h"
#include "tests/support/model.h"

namespace test {
namespace {

namespace fs = std::filesystem;

TEST_CASE("a translation is recalled only while its sources and options are the same") {
  const Folder folder;
  const fs::path home = folder.path() / "cache";
  fs::create_directory(home);
  const Words models{folder.write("model.sim", "#include \"part.sim\"\n#include \"alias.sim\"\n")};
  const std::string part = "#pragma once\nint x = 1;\n";
  fs::create_symlink(folder.write("parts/part.sim", part), folder.path() / "alias.sim");
  const simc::PreprocessorOptions options{.include_folders = {folder.path() / "parts"}};

  simc::Sources sources(folder.path() / "library");
  simc::Diagnostics diagnostics;
  std::string problem;
  simc::preprocess(*sources.load(models[0], problem), options, sources, diagnostics);
  REQUIRE_FALSE(diagnostics.has_errors());

  const simc::TranslationCache cache(home, models, options);
  CHECK_FALSE(cache.recall());
  cache.remember({"a warning", "3:c++."}, sources.sightings());
  const simc::Translation recalled = cache.recall().value_or(simc::Translation{});
  CHECK(recalled.warnings == "a warning");
  CHECK(recalled.cpp == "3:c++.");

  SECTION("a file is saved unchanged") {
    folder.write("parts/part.sim", part);
    CHECK(cache.recall());
  }
  SECTION("an included file changes, but not in size") {
    folder.write("parts/part.sim", "#pragma once\nint x = 2;\n");
    CHECK_FALSE(cache.recall());
  }
  SECTION("the model is removed") {
    fs::remove(models[0]);
    CHECK_FALSE(cache.recall());
  }
  SECTION("a new file hides an included one") {
    folder.write("part.sim", "");
    CHECK_FALSE(cache.recall());
  }
  SECTION("a link becomes a copy, which '#pragma once' does not skip") {
    fs::remove(folder.path() / "alias.sim");
    folder.write("alias.sim", part);
    CHECK_FALSE(cache.recall());
  }
  SECTION("the options differ") {
    CHECK_FALSE(simc::TranslationCache(home, models, {options.include_folders, {"N=2"}}).recall());
    CHECK_FALSE(simc::TranslationCache(home, models, {}).recall());
  }
  SECTION("the entry is cut short") {
    const fs::path entry = fs::directory_iterator(home)->path();
    for (auto size = fs::file_size(entry); size-- > 0;) {
      fs::resize_file(entry, size);
      REQUIRE_FALSE(cache.recall());
    }
  }
}

}  // namespace
}  // namespace test
