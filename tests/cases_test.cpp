// Checks one model under cases/, named by SIMC_CASE. NAME.out is its exact output under every protocol. Comment lines
// in the model say the rest:
//   // exit: N      its status, if not 0. For 1, simc must refuse it, and there is no .out.
//   // line: N      the line that the message must point at
//   // says: TEXT   part of the message
// A folder named 'data' beside the model is copied to where it runs.
#include <catch2/catch.hpp>
#include <cstdlib>

#include "tests/support/model.h"

namespace test {
namespace {

std::string header(const std::string& text, const std::string& key) {
  const std::string label = "\n// " + key + ": ";
  const std::string lines = "\n" + text;
  const std::size_t found = lines.find(label);
  if (found == std::string::npos) return "";
  const std::size_t start = found + label.size();
  return lines.substr(start, lines.find('\n', start) - start);
}

Outcome run_case(std::filesystem::path path, bool is_refused) {
  if (is_refused) return Folder().simc({"build", path.string()});
  const Model model = Model::from_file(path.string());
  const std::filesystem::path data = path.parent_path() / "data";
  if (exists(data)) copy(data, model.folder().path() / "data", std::filesystem::copy_options::recursive);
  Outcome outcome = model.run_everywhere();
  CHECK(outcome.out == read_text(path.replace_extension(".out")));
  return outcome;
}

TEST_CASE("a model under cases/ does what its header and .out say", "[.][case]") {
  const char* name = std::getenv("SIMC_CASE");  // NOLINT(concurrency-mt-unsafe): there is one thread
  REQUIRE(name != nullptr);
  const std::filesystem::path path = project_file(name);
  const std::string text = read_text(path);
  const int status = header(text, "exit").empty() ? 0 : std::stoi(header(text, "exit"));

  const Outcome outcome = run_case(path, status == 1);
  INFO(outcome.err);
  CHECK(outcome.status == status);
  if (!header(text, "line").empty()) {
    CHECK_THAT(outcome.err, Catch::Contains(path.filename().string() + ":" + header(text, "line") + ":"));
  }
  CHECK_THAT(outcome.err, Catch::Contains(header(text, "says")));
}

}  // namespace
}  // namespace test
