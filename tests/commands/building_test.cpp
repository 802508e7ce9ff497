// Building models that have awkward names, for a debugger, and from Make.
#include <catch2/catch.hpp>
#include <chrono>

#include "tests/support/model.h"

namespace test {
namespace {

namespace fs = std::filesystem;

TEST_CASE("paths may hold spaces, hyphens, dollars and quotes, and never reach a shell") {
  const Folder folder;
  const std::string odd = "-a b'c\"d $HOME $(touch ran) `touch ran`;*,@\\";
  folder.write(odd + "/part.sim", "extern int twice(int);\n");
  folder.write(odd + "/twice.h", "#define TWO 2\n");
  folder.write(odd + ".c", "#include <twice.h>\nint twice(int n) { return TWO * n; }\n");
  folder.write(odd + ".sim", "#include <part.sim>\nentity driver {} { report(\"n\", twice(4)); error(\"stop\"); }\n");
  const Words settings{"env", "XDG_CACHE_HOME=" + (folder.path() / odd).string(),
                       "TMPDIR=" + (folder.path() / odd).string(), SIMC_PROGRAM};
  const auto check_ran = [&](const Outcome& outcome) {
    CHECK(outcome.out == "n = 8\n");
    CHECK_THAT(outcome.err, Catch::Contains(odd + ".sim:2:") && Catch::Contains("error: stop"));
  };

  check_ran(folder.execute(settings + Words{"run", "-g", odd + ".sim", odd + ".c", "-I", odd, "--stats", odd + ".j"}));
  CHECK_THAT(folder.read(odd + ".j"), Catch::Contains("\"events\""));
  CHECK(folder.execute(settings + Words{"-g", "-I", odd, "-L", odd, "-o", odd + "!", "--", odd + ".sim", odd + ".c"})
            .err.empty());
  check_ran(folder.execute({"./" + odd + "!"}));
  CHECK(folder.simc({"emit", odd + ".sim", "-I" + odd, "-o", odd + ".cpp"}).err.empty());
  CHECK_THAT(folder.read(odd + ".cpp"), Catch::Contains("int main("));
  CHECK_THAT(folder.simc({"check", "--", "-absent.sim"}).err, Catch::Contains("cannot read './-absent.sim'"));
  CHECK_FALSE(fs::exists(folder.path() / "ran"));
}

TEST_CASE("with -g, gdb shows a model's lines and variables") {
  const Folder folder;
  folder.write("model.sim", R"(int limit = 9;
int scaled(int amount) {
  int result = amount * 7;
  return result;
}
entity clerk { int desk } {
  int served = 40;
  hold(1);
  served += scaled(desk);
}
entity driver {} { new clerk{3}; }
)");
  REQUIRE(folder.simc({"build", "-g", "model.sim"}).status == 0);
  Words command{"gdb", "-nx", "-batch", "-iex", "set debuginfod enabled off"};
  for (const char* step :
       {"break model.sim:4", "run", "print amount", "print result", "print limit", "up", "print served", "print desk"})
    command = command + Words{"-ex", step};
  const Outcome session = folder.execute(command + Words{"./model"});
  INFO(session.err);
  for (const char* shown : {"return result;", "$1 = 3\n$2 = 21\n$3 = 9\n", "served += scaled", "$4 = 40\n$5 = 3\n"})
    CHECK_THAT(session.out, Catch::Contains(shown));
}

TEST_CASE("only GCC gets GCC's own flags") {
  const Folder folder;
  folder.write("model.sim", "entity driver {} {}\n");
  const auto arguments_of = [&](const std::string& name) {
    fs::permissions(folder.write(name, "#!/bin/sh\necho \"$@\" >arguments\n"), fs::perms::owner_all);
    folder.execute({"env", "CXX=./" + name, SIMC_PROGRAM, "build", "model.sim"});
    return folder.read("arguments");
  };
  for (const char* name : {"clang++", "x86_64-linux-gnu-clang++-14", "c++"})
    CHECK_THAT(arguments_of(name), Catch::Contains("-O2") && !Catch::Contains("-fira-region"));
#ifdef __x86_64__
  for (const char* name : {"g++", "x86_64-linux-gnu-g++-12"})
    CHECK_THAT(arguments_of(name), Catch::Contains("-fira-region"));
#endif
}

TEST_CASE("a depfile tells Make what a model includes") {
  const Folder folder;
  folder.write("model.sim", "#include <a $b#.sim>\nentity driver {} {}\n");
  const std::string part = folder.write("parts/a $b#.sim", "");
  folder.write("Makefile", "model.cpp:\n\t@echo stale\ninclude model.d\n");
  REQUIRE(folder.simc({"emit", "model.sim", "-Iparts", "-o", "model.cpp", "--depfile", "model.d"}).status == 0);
  const auto is_stale = [&] { return folder.execute({"env", "MAKEFLAGS=", "make", "-s"}).out == "stale\n"; };
  CHECK_FALSE(is_stale());
  fs::last_write_time(part, fs::file_time_type::clock::now() + std::chrono::seconds(5));
  CHECK(is_stale());
  fs::remove(part);
  CHECK(is_stale());
  CHECK(folder.simc({"emit", "model.sim", "--depfile", "model.d"}).status == 2);
}

TEST_CASE("simc verify refuses the options of a single run") {
  const Folder folder;
  folder.write("model.sim", "entity driver {} {}\n");
  for (const std::string option : {"--checkpoint", "--checkpoint-every", "--resume", "--report", "--trace"}) {
    for (const Words& words : {Words{option, "1"}, Words{option + "=1"}}) {
      const Outcome outcome = folder.simc(Words{"verify", "model.sim"} + words);
      CHECK(outcome.status == 2);
      CHECK_THAT(outcome.err, Catch::Contains(option + " is for a single run"));
    }
  }
  CHECK_THAT(folder.simc({"verify", "--profile", "model.sim"}).err, Catch::Contains("--profile is for a single run"));
}

}  // namespace
}  // namespace test
