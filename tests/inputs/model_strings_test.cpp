// Whatever a model's strings and the name of its file hold, they stay data in all that simc writes.
#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "support/encoding.h"
#include "tests/support/model.h"

namespace test {
namespace {

// The same text as a model writes it and as it is. It tries to end a string, a comment and a line of C++, dot and JSON.
constexpr const char* awkward_literal = R"x("\"); exit(7); /* */ ?\?/ %d {} \\\n#error \"];} <b>\033[2J\0é\xE9\\")x";
constexpr char awkward_bytes[] = "\"); exit(7); /* */ ?\?/ %d {} \\\n#error \"];} <b>\033[2J\0é\xE9\\";

TEST_CASE("a model's strings stay strings in C++, dot and JSON") {
  const Folder folder;
  const std::string name = "a \"b\" $(c) *\\ {}\n\xE9.sim";
  folder.write(name, std::string("#define AWKWARD ") + awkward_literal + "\nparam string given = " + awkward_literal +
                         R"(;
    message note { string text; };
    entity server {} {
      map<string, double> delays;
      wait until mtype(note) st (msg.note.text == )" +
                         awkward_literal + R"() {
        invoke self with note{"\\"} after delays[)" +
                         awkward_literal + R"(];
        printf("%s|%s|%s", msg.note.text, given, __FILE__);
        assert(given != )" +
                         awkward_literal + R"();
      }
    }
    entity driver {} { invoke new server{} with note{AWKWARD}; })");
  const std::string awkward(awkward_bytes, sizeof awkward_bytes - 1);

  const Outcome run = folder.simc({"run", name});
  CHECK(run.status == 3);
  CHECK(run.out == awkward + "|" + awkward + "|" + name);
  CHECK_THAT(run.err, Catch::StartsWith(name + ":9:") && Catch::Contains("exit(7)"));

  const Outcome analysis = folder.simc({"analyze", "--format", "json", name});
  CHECK(analysis.err.empty());
  const nlohmann::json json = nlohmann::json::parse(analysis.out);
  CHECK(json["entities"][0]["file"] == "a \"b\" $(c) *\\ {}\n\uFFFD.sim");
  CHECK(json["setup"]["entities"]["server"] == 1);

  const std::string dot = folder.simc({"analyze", "--format", "dot", name}).out;
  CHECK_THAT(dot, Catch::Contains("\"driver\" -> \"server\"") && !Catch::Contains("exit") && !Catch::Contains("$(c)"));
}

TEST_CASE("a model's strings stay strings in diagnostics") {
  const Folder folder;
  const std::string name = "a \"b\"\033[2J.sim";
  folder.write(name, "#error \"}], {\\\"\" \033[2J \xC2\x9B \xE9\n");
  const nlohmann::json json = nlohmann::json::parse(folder.simc({"check", "--format", "json", name}).out);
  REQUIRE(json.size() == 1);
  CHECK(json[0]["file"] == name);
  CHECK(json[0]["message"] == "\"}], {\\\"\" \033[2J \xC2\x9B \uFFFD");

  const std::string text = folder.simc({"check", name}).err;
  CHECK_THAT(text,
             Catch::StartsWith("a \"b\"?[2J.sim:1:2: error: \"}], {\\\"\" ?[2J ? ?\n") && !Catch::Contains("\033"));
  CHECK(sim::is_utf8(text));
}

}  // namespace
}  // namespace test
