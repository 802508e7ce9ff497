// One file under several names, and files that a run both reads and writes.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <catch2/catch.hpp>

#include "tests/support/model.h"
#include "tests/support/resuming.h"

namespace test {
namespace {

// Commands that run the model in each way that commits output differently.
std::vector<Words> ways_to_run() {
  std::vector<Words> ways{{"./model"}};
  for (const std::string& protocol : parallel_protocols())
    ways.push_back({"./model", "--protocol", protocol, "--threads", "2", "--placement", "round-robin"});
  if (has_mpi())
    ways.push_back(mpirun(2) +
                   Words{"./model", "--protocol", "optimistic", "--threads", "1", "--placement", "round-robin"});
  return ways;
}

void shell(const Folder& folder, const std::string& script) {
  REQUIRE(folder.execute({"sh", "-c", script}).status == 0);
}

TEST_CASE("a file that has two names is written in order") {
  const Model model = Model::from_text(R"(#include <sim/files.sim>
    param string first = "";
    param string second = "";
    param string mode = "w";
    entity driver {} {
      file one;
      if (first.empty()) printf("0\n"); else one = fopen(first, mode);
      file two = fopen(second, mode);
      if (!first.empty()) fprintf(one, "0\n");
      for (int i = 1; i <= 3; i++) {
        hold(1);
        fprintf(two, "b%d\n", i);
        if (first.empty()) printf("a%d\n", i); else fprintf(one, "a%d\n", i);
      }
    })");
  const Folder& folder = model.folder();
  const std::string expected = "0\nb1\na1\nb2\na2\nb3\na3\n";
  const Words saving{"--checkpoint", "saved", "--checkpoint-every", "2"};

  shell(folder, "ln -s /dev/stdout alias");
  for (const std::string name : {"/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "alias"}) {
    INFO(name);
    const Words second = params({"second=" + name});
    const Outcome whole = model.run(second + saving);
    CHECK(whole.out == expected);
    CHECK(joined_output(whole, model.run({"--resume", "saved"})) == expected);
    CHECK(folder.execute({"sh", "-c", "./model -p second=" + name + " | cat"}).out == expected);
    CHECK_THAT(model.run(second + Words{"--replications", "2"}).out, Catch::EndsWith("==\n" + expected));
  }
  for (const Words& way : ways_to_run()) CHECK(folder.execute(way + params({"second=/dev/stdout"})).out == expected);
  CHECK(folder.execute({"sh", "-c", "./model -p second=/dev/stderr 2>&1 | cat"}).out == expected);
  CHECK(folder.execute({"sh", "-c", "./model -p second=/dev/stderr 2>&1"}).out == expected);
  CHECK(model.run(params({"first=/dev/stderr", "second=/dev/fd/2"})).err == expected);
  shell(folder, "echo old >out; ./model -p second=./out >>out");
  CHECK(folder.read("out") == "old\n" + expected);

  // The last link leads to a file that does not exist yet.
  for (const char* making :
       {"echo old >a.txt; ln a.txt b.txt", "echo old >a.txt; ln -s a.txt b.txt", "ln -s a.txt b.txt"}) {
    for (const std::string second : {"b.txt", "./a.txt"}) {
      INFO(making << ", " << second);
      const Words names = params({"first=a.txt", "second=" + second});
      const auto make = [&] { shell(folder, std::string("rm -f ?.txt; ") + making); };
      for (const Words& way : {ways_to_run().front(), ways_to_run().back()}) {
        make();
        const std::string old = std::filesystem::exists(folder.path() / "a.txt") ? "old\n" : "";
        CHECK(folder.execute(way + names + params({"mode=a"}) + saving).status == 0);
        CHECK(folder.read("b.txt") == old + expected);
        CHECK(model.run({"--resume", "saved"}).status == 0);
        CHECK(folder.read("a.txt") == old + expected);
      }
      CHECK(model.run(names).status == 0);
      CHECK(folder.read("b.txt") == expected);
      CHECK(model.run(names + Words{"--replications", "2"}).status == 0);
      CHECK(folder.read("a.run-2.txt") == expected);
    }
  }
}

TEST_CASE("a run sees a file as it was before it wrote to it") {
  SECTION("though it only asks whether the file is readable") {
    const Model model = Model::from_text(R"(#include <sim/files.sim>
      entity asker {} {
        hold(2);
        printf("%d %d %d %d\n", is_readable("new.txt"), is_readable("link.txt"), is_readable("old.txt"),
               is_readable("stats.json"));
      }
      entity driver {} { new asker{}; hold(1); fopen("new.txt", "w"); fopen("old.txt", "w"); })");
    const Folder& folder = model.folder();
    shell(folder, "ln -s new.txt link.txt; touch old.txt");
    for (const Words& way : ways_to_run()) {
      INFO(fmt::format("{}", fmt::join(way, " ")));
      shell(folder, "rm -f new.txt stats.json");
      CHECK(folder.execute(way + Words{"--stats", "stats.json"}).out == "0 0 1 0\n");
    }
    shell(folder, "rm new.txt stats.json");
    model.run({"--checkpoint", "saved", "--checkpoint-every", "1.5", "--until", "1.75"});
    CHECK(model.run({"--resume", "saved", "--until", "9"}).out == "0 0 1 0\n");
  }

  SECTION("under another name, or as its standard output") {
    const Model model = Model::from_text(R"(#include <sim/files.sim>
      param string written = "a.txt";
      entity reader {} { hold(2); printf("%d\n", read_lines("hard.txt").size()); }
      entity driver {} {
        new reader{};
        hold(1);
        file out = fopen(written, "a");
        for (int i = 0; i < 5000; i++) fprintf(out, "more\n");
      })");
    const Folder& folder = model.folder();
    shell(folder, "touch a.txt; ln a.txt hard.txt");
    for (const Words& way : ways_to_run()) {
      INFO(fmt::format("{}", fmt::join(way, " ")));
      folder.write("a.txt", "one line\n");
      CHECK(folder.execute(way).out == "1\n");
    }
    shell(folder, "echo one line >a.txt; ./model -p written=/dev/stdout >>a.txt");
    CHECK_THAT(folder.read("a.txt"), Catch::EndsWith("more\n1\n"));
  }
}

TEST_CASE("a resumed run reads what the unbroken one did, though that went on to rewrite it") {
  const Model model = Model::from_text(R"(#include <sim/files.sim>
    void count(string path) {
      long runs = is_readable(path) ? to_integer(read_lines(path)[0]) : 0;
      file counter = fopen(path, "w");
      fprintf(counter, "%d\n", runs + 1);
      printf("%s had %d\n", path, runs);
    }
    entity counter {} { hold(8); count("old.txt"); count("new.txt"); }
    entity driver {} { new counter{}; finalize { count("last.txt"); } })");
  const Folder& folder = model.folder();
  for (const Words& way : {ways_to_run().front(), ways_to_run().back()}) {
    INFO(fmt::format("{}", fmt::join(way, " ")));
    shell(folder, "echo 1 >old.txt; echo 5 >last.txt; rm -f new.txt");
    const std::string expected = "old.txt had 1\nnew.txt had 0\nlast.txt had 5\n";
    CHECK(folder.execute(way + Words{"--checkpoint", "saved", "--checkpoint-every", "5"}).out == expected);
    CHECK(model.run({"--resume", "saved", "--until", "6"}).out == "last.txt had 5\n");
    for (const Words& resuming : {way, Words{"./model"}}) {
      CHECK(folder.execute(resuming + Words{"--resume", "saved"}).out == expected);
      CHECK(folder.read("old.txt") + folder.read("new.txt") + folder.read("last.txt") == "2\n1\n6\n");
    }
  }
}

TEST_CASE("a model that only writes keeps no copy of what it overwrites") {
  const Model model = Model::from_text(R"(#include <sim/files.sim>
    entity driver {} { fopen("log.txt", "w"); hold(1); hold(1); })");
  model.folder().write("log.txt", std::string(100'000, 'x'));
  REQUIRE(model.run({"--checkpoint", "saved", "--checkpoint-every", "1"}).status == 0);
  CHECK(model.folder().read("saved").size() < 1000);
}

}  // namespace
}  // namespace test
