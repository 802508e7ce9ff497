// Runs the shell commands of the pages. tests/install has those of docs/install.md.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/support/model.h"
#include "tests/support/pages.h"

namespace test {
namespace {

// What a reader of the pages would have. A launch gets two ranks and a short run, whatever it asks for.
std::string shell_preamble() {
  return fmt::format(R"(PATH='{}':$PATH
tools/run() {{ simc run "$@"; }}
sudo() {{ false; }}
command -v dot >/dev/null || dot() {{ cat; }}
mpirun() {{
  while [[ $1 != ./* ]]; do shift; done
  "$1" --help >/dev/null  # builds it
  [[ $* != *--replications* ]] || set -- "$@" --replications 2
  {} "$@" --threads 1 --until 3
}}
)",
                     std::filesystem::path(SIMC_PROGRAM).parent_path().string(), fmt::join(mpirun(2), " "));
}

// './NAME' is the sample of that name, else the page's last model, unless an example has built it.
void provide_programs(const Folder& folder, const std::string& script) {
  std::istringstream words(script);
  for (std::string word; words >> word;) {
    if (!word.starts_with("./") || exists(folder.path() / word)) continue;
    const std::string sample = "samples/" + word.substr(2) + ".sim";
    const std::string model = exists(folder.path() / sample) ? sample : "model.sim";
    permissions(std::filesystem::path(folder.write(word, "#!/bin/sh\nexec simc run " + model + " \"$@\"\n")),
                std::filesystem::perms::owner_all);
  }
}

Outcome run_script(const Folder& folder, const std::string& script) {
  provide_programs(folder, script);
  return folder.execute({"bash", "-e", "-o", "pipefail", "-c", shell_preamble() + script});
}

TEST_CASE("the commands in the documentation work") {
  const Folder folder;  // one for all, so that a sample is built once
  create_directory_symlink(project_file("samples"), folder.path() / "samples");
  int scripts = 0;
  for (const std::filesystem::path& page : all_pages()) {
    folder.write("model.sim", read_text(project_file("samples/closed_network.sim")));
    const std::vector<Block> blocks = blocks_of(page);
    for (auto block = blocks.begin(); block != blocks.end(); ++block) {
      if (block->kind == "sim") folder.write("model.sim", block->text);
      if (block->kind.starts_with("file ")) folder.write(block->kind.substr(block->kind.find(' ') + 1), block->text);
      if (block->kind != "sh") continue;
      if (block->text == "tools/test\n") continue;  // which is running now
      if (!has_mpi() && block->text.find("mpirun") != std::string::npos) continue;
      const Outcome outcome = run_script(folder, block->text);
      INFO(page.string() << ":" << block->line << "\n" << outcome.err);
      CHECK(outcome.status == 0);
      if (block + 1 != blocks.end() && block[1].kind == "output") CHECK(outcome.out == block[1].text);
      ++scripts;
    }
  }
  CHECK(scripts > 0);
}

// mpirun stands in for srun, so this checks the script and the model's options, but not Slurm's.
TEST_CASE("the Slurm script in the documentation starts a run") {
  if (!has_mpi()) return;
  const Folder folder;
  create_directory_symlink(project_file("samples"), folder.path() / "samples");
  const std::string job = "SLURM_CPUS_PER_TASK=16\nsrun() { mpirun \"$@\" -p nodes=100; }\n";
  const Outcome outcome = run_script(folder, job + example("slurm"));
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  CHECK(nlohmann::json::parse(folder.read("phold.json")).at("ranks") == 2);
}

TEST_CASE("the benchmark command in the documentation prints a table") {
  const Folder folder;
  folder.write("s35932.bench", "INPUT(a)\nOUTPUT(q)\nq = DFF(d)\nd = NAND(a, q)\n");
  const std::string shortened =
      fmt::format(R"(tools/bench() {{ '{}' "$@" --simc '{}' --pairs 1 --scale 0.02 algorithms/circuit; }}; )",
                  project_file("tools/bench"), SIMC_PROGRAM);
  const Outcome outcome = run_script(folder, shortened + example("bench"));
  INFO(outcome.err);
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, Catch::Contains("| circuit"));
}

}  // namespace
}  // namespace test
