// Runs the models of the pages, and sees that no other example goes untested.
#include <catch2/catch.hpp>

#include "runtime/model/text.h"
#include "tests/support/model.h"
#include "tests/support/pages.h"

namespace test {
namespace {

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
  int models = 0;
  for (const std::filesystem::path& page : all_pages()) {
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

TEST_CASE("the SimPy programs in the documentation print what their translations do") {
  const std::vector<Block> blocks = blocks_of(project_file("docs/migrating.md"));
  int programs = 0;
  for (auto block = blocks.begin(); block != blocks.end(); ++block) {
    if (block->kind != "python") continue;
    const auto output = std::ranges::find(block, blocks.end(), "output", &Block::kind);
    REQUIRE(output != blocks.end());
    // Debian's own Python is the one that sees Debian's SimPy.
    const Outcome outcome = Folder().execute({"/usr/bin/python3", "-c", block->text});
    INFO(outcome.err);
    CHECK(outcome.out == output->text);
    ++programs;
  }
  CHECK(programs > 0);
}

TEST_CASE("each mistake in the documentation gets the message that its page shows") {
  int mistakes = 0;
  for (const std::filesystem::path& page : all_pages()) {
    const std::vector<Block> blocks = blocks_of(page);
    for (std::size_t index = 0; index < blocks.size(); ++index) {
      if (!blocks[index].kind.starts_with("c ")) continue;
      const Folder folder;
      folder.write("bank.sim", blocks[index].text);
      const Outcome outcome = folder.simc(sim::split(blocks[index].kind.substr(2), ' ') + Words{"bank.sim"});
      CHECK(outcome.out + outcome.err == blocks.at(index + 1).text);
      ++mistakes;
    }
  }
  CHECK(mistakes > 5);
}

TEST_CASE("the documentation has no example that the tests leave out") {
  std::string tests;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(project_file("tests"))) {
    if (entry.path().stem().string().ends_with("_test")) tests += read_text(entry.path());
  }
  std::ranges::replace(tests, '\'', '"');  // for those in Python
  for (const std::filesystem::path& page : all_pages()) {
    std::string previous;
    for (const auto& [kind, line, text] : blocks_of(page)) {
      INFO(page.string() << ":" << line);
      if (const std::size_t mark = kind.find('#'); mark != std::string::npos) {
        CHECK(tests.find("example(\"" + kind.substr(mark + 1) + "\")") != std::string::npos);
      } else if (kind == "output") {
        CHECK((previous == "sim" || previous == "sh"));
      } else if (!previous.starts_with("c ")) {
        CHECK(
            (kind == "sim" || kind == "sh" || kind == "python" || kind.starts_with("file ") || kind.starts_with("c ")));
      }
      previous = kind;
    }
  }
}

}  // namespace
}  // namespace test
