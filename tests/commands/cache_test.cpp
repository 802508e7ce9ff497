// The cache of built programs.
#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

namespace fs = std::filesystem;

// Stands in for the C++ compiler. It counts its runs, and makes a program that prints where it lies.
const char* const counting_compiler = R"(#!/bin/sh
printf x >>builds
while [ "$1" != -o ]; do shift; done
printf '#!/bin/sh\ndirname "$0"\n' >"$2"
chmod +x "$2"
)";

// A copy of simc's tree, whose parts a test may change.
class CopiedSimc {
 public:
  CopiedSimc() {
    const fs::path root = fs::path(SIMC_PROGRAM).parent_path().parent_path();
    for (const char* part : {"bin", "include", "lib", "share"})
      fs::copy(root / part, folder.path() / part, fs::copy_options::recursive);
    fs::permissions(folder.write("tools/counting-c++", counting_compiler), fs::perms::owner_all);
    folder.write("model.sim", "#include \"part.sim\"\nentity driver {} { report(\"n\", N + M); }\n");
    folder.write("part.sim", "#ifndef M\n#define M 0\n#endif\n#define N 1\n");
    folder.write("builds", "");
  }

  Outcome run(const Words& options = {}, const Words& settings = {}) const {
    return folder.execute(Words{"sh", "-c", "PATH=$PWD/tools:$PATH exec \"$@\"", "sh", "env", "CXX=counting-c++"} +
                          settings + Words{"bin/simc", "run", "model.sim"} + options);
  }

  // Whether the first of two such runs builds, as the second must not.
  bool builds_once(const Words& options = {}, const Words& settings = {}) const {
    const std::string before = folder.read("builds");
    for (int turn = 0; turn < 2; ++turn) CHECK(run(options, settings).status == 0);
    return folder.read("builds") == before + "x";
  }

  void append(const std::string& name) const { folder.write(name, folder.read(name) + "\n"); }

  Folder folder;
};

TEST_CASE("the cache notices a changed include, flag, compiler or runtime") {
  const CopiedSimc simc;
  CHECK(simc.builds_once());
  CHECK_FALSE(simc.builds_once({"--seed", "2"}));
  CHECK(simc.builds_once({"-DM=2"}));
  CHECK(simc.builds_once({"-g"}));
  CHECK(simc.builds_once({}, {"CXX=counting-c++ -march=native"}));
  CHECK(simc.builds_once({}, {"CXX=env counting-c++"}));
  CHECK(simc.builds_once({}, {"CPATH=elsewhere"}));
  CHECK_FALSE(simc.builds_once());

  simc.folder.write("part.sim", "#define M 0\n#define N 7\n");
  CHECK(simc.builds_once());
  for (const char* part : {"lib/simc/libsimc_runtime.a", "include/simc/runtime/model/event.h", "tools/counting-c++"}) {
    INFO(part);
    simc.append(part);
    CHECK(simc.builds_once());
    CHECK(simc.builds_once({}, {"CXX=env counting-c++"}));
  }

  fs::remove(simc.folder.path() / "lib/simc/libsimc_runtime.a");
  const Outcome broken = simc.run();
  CHECK(broken.status == 1);
  CHECK_THAT(broken.err, Catch::Contains("libsimc_runtime.a' is missing"));
}

TEST_CASE("the cache is private to its user") {
  const CopiedSimc simc;
  const fs::path root = fs::canonical(simc.folder.path());
  const fs::path cache = root / ".cache/simc";
  const Words elsewhere{"HOME=" + (root / "home").string(), "TMPDIR=/no/such/folder"};
  const std::string in_home = (root / "home/.cache/simc\n").string();
  CHECK_THAT(simc.run({}, elsewhere).out, Catch::EndsWith(root.filename() / ".cache/simc\n"));
  CHECK(fs::status(cache).permissions() == fs::perms::owner_all);

  SECTION("one that others could read is closed to them") {
    fs::permissions(cache, fs::perms::others_read | fs::perms::others_exec, fs::perm_options::add);
    CHECK_FALSE(simc.builds_once({}, elsewhere));
    CHECK(fs::status(cache).permissions() == fs::perms::owner_all);
  }
  SECTION("one that others could write is not used") {
    fs::permissions(cache, fs::perms::group_write, fs::perm_options::add);
    CHECK(simc.run({}, elsewhere).out == in_home);
    const Outcome homeless = simc.run({}, elsewhere + Words{"HOME="});
    CHECK(homeless.status == 1);
    CHECK_THAT(homeless.err, Catch::Contains("no private folder"));
  }
  SECTION("nor one that others could replace") {
    fs::permissions(cache.parent_path(), fs::perms::all);
    CHECK(simc.run({}, elsewhere).out == in_home);
  }
  SECTION("nor a link") {
    fs::rename(cache, root / "moved");
    fs::create_directory_symlink(root / "moved", cache);
    CHECK(simc.run({}, elsewhere).out == in_home);
  }
}

TEST_CASE("runs that share an empty cache at the same time each get their own model") {
  const Folder folder;
  folder.write("model.sim", "entity driver {} { report(\"n\", N); }\n");
  const char* script = R"(for n in 1 2 3 4; do "$0" run model.sim -DN=$((n % 2)) >$n.txt & done; wait; cat ?.txt)";
  const Outcome outcome = folder.execute({"sh", "-c", script, SIMC_PROGRAM});
  CHECK(outcome.err.empty());
  CHECK(outcome.out == "n = 1\nn = 0\nn = 1\nn = 0\n");
  // A program and a translation for each value.
  CHECK(std::distance(fs::directory_iterator(folder.path() / ".cache/simc"), {}) == 4);
}

// Under 'mpirun simc run', each rank may build the model, and they refuse to run different programs.
TEST_CASE("two builds of a model for a debugger have the same bytes") {
  if (is_sanitized) return;  // a sanitizer keeps the scratch folder's name
  const Folder folder;
  folder.write("model.sim", "extern int twice(int); entity driver {} { report(\"n\", twice(2)); }\n");
  folder.write("twice.c", "int twice(int n) { return 2 * n; }\n");
  for (const char* program : {"first", "second"})
    REQUIRE(folder.simc({"build", "-g", "model.sim", "twice.c", "-o", program}).status == 0);
  CHECK((folder.read("first") == folder.read("second")));
}

}  // namespace
}  // namespace test
