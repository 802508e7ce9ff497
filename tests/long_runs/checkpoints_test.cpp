// --checkpoint and --resume: a run that is broken anywhere ends as an unbroken one does.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <catch2/catch.hpp>

#include "runtime/long_runs/format.h"
#include "support/digest.h"
#include "tests/protocols/other_compiler.h"
#include "tests/support/model.h"
#include "tests/support/resuming.h"

namespace test {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

constexpr const char* workshop_path = "tests/long_runs/stored/workshop.sim";

void clear_workshop(const Model& model) {
  model.folder().write("names.txt", "bolt\nnut\nwasher\n");
  model.folder().write("late.txt", "from an earlier run\n");
  fs::remove(model.folder().path() / "journal.txt");
  fs::remove(model.folder().path() / "saved");
}

std::string workshop_files(const Model& model) {
  return model.folder().read("journal.txt") + model.folder().read("late.txt");
}

void check_refused(const Outcome& outcome, const std::string& reason) {
  CHECK(outcome.status == 2);
  CHECK(outcome.out.empty());
  CHECK_THAT(outcome.err, Contains(reason));
}

std::string with_checksum(std::string bytes) {
  bytes.resize(bytes.size() - sizeof(std::uint64_t));
  const std::uint64_t checksum = sim::digest_of(bytes);
  return bytes.append(reinterpret_cast<const char*>(&checksum), sizeof checksum);
}

TEST_CASE("a run saved under one layout resumes under another") {
  const Model model = Model::from_file(workshop_path);
  const Words settings{"--seed", "5", "-p", "workers=9", "-p", "title=the shop"};
  clear_workshop(model);
  Stats expected;
  const Outcome whole = model.run(settings + Words{"--results", "whole.csv"}, expected);
  const std::string files = workshop_files(model);
  REQUIRE(whole.status == 0);
  REQUIRE(expected["end_time"] == 400);

  std::vector<Model::Layout> layouts{{}};
  for (const Words& options : parallel_layouts()) layouts.push_back({{}, options});
  int ranks = 0;
  for (const std::string& protocol : has_mpi() ? rank_protocols() : Words{}) {
    layouts.insert(layouts.begin() + 2 + 5L * ranks,
                   {mpirun(2 + ranks % 2), {"--protocol", protocol, "--threads", ranks < 2 ? "2" : "1"}});
    ++ranks;
  }

  // Each run that saves goes on past its last checkpoint, as one that is killed would.
  for (std::size_t index = 0; index < layouts.size(); ++index) {
    const Model::Layout& saving = layouts[index];
    const Model::Layout& resuming = layouts[(index + 7) % layouts.size()];
    INFO(fmt::format("{}, then {}", fmt::join(saving.launcher + saving.options, " "),
                     fmt::join(resuming.launcher + resuming.options, " ")));
    clear_workshop(model);
    Stats stats;
    const Words checkpoints{"--checkpoint", "saved", "--checkpoint-every", std::to_string(21 + 13 * (index % 12))};
    const Outcome first =
        model.run(settings + saving.options + checkpoints + Words{"--until", "260"}, stats, saving.launcher);
    model.folder().write("names.txt", "the saved run never saw this\n");
    const Outcome rest =
        model.run(resuming.options + Words{"--resume", "saved", "--until", "1e9", "--results", "rest.csv"}, stats,
                  resuming.launcher);
    CHECK(joined_output(first, rest) == whole.out);
    CHECK(workshop_files(model) == files);
    CHECK(model.folder().read("rest.csv") == model.folder().read("whole.csv"));
    CHECK(stats["events"] == expected["events"]);
    CHECK(stats["dropped"] == expected["dropped"]);
    CHECK(stats["end_time"] == 400);
  }

  // Many pauses change nothing, whichever protocol goes on from them.
  const Words often = settings + Words{"--checkpoint", "saved", "--checkpoint-every", "17"};
  clear_workshop(model);
  CHECK(model.run_everywhere(often).out == whole.out);
}

TEST_CASE("a reference is saved wherever it points in an entity with very many variables") {
  std::string variables;
  std::string calls;
  std::string sum = "0";
  for (int number = 0; number < 300; ++number) {
    variables += fmt::format("long v{0} = {0};\n", number);
    calls += fmt::format("bump(v{});\n", number);
    sum += fmt::format(" + v{}", number);
  }
  const Folder folder;
  folder.write("model.sim", "void bump(long& value) { hold(1); value += 7; }\nentity driver {} {\n" + variables +
                                calls + "report(\"sum\", " + sum + ");\n}\n");
  for (const std::string& compiler : {std::string(), other_compiler()}) {
    REQUIRE(folder.execute({"env", "CXX=" + compiler, SIMC_PROGRAM, "build", "-g", "model.sim"}).status == 0);
    for (const double time : {1.5, 150.5, 298.5}) {
      INFO(compiler << " at " << time);
      const Words saving{"--checkpoint", "saved", "--checkpoint-every", fmt::to_string(time)};
      REQUIRE(folder.execute(Words{"./model", "--until", fmt::to_string(time + 0.25)} + saving).status == 0);
      CHECK(folder.execute({"./model", "--resume", "saved", "--until", "1000"}).out == "sum = 46950\n");
      fs::remove(folder.path() / "saved");
    }
  }
}

TEST_CASE("a checkpoint that a release has stored still resumes") {
  const Model model = Model::from_file(workshop_path);
  clear_workshop(model);
  const Outcome whole = model.run();
  const std::string files = workshop_files(model);
  CHECK(whole.out == read_text(project_file("tests/long_runs/stored/workshop.out")));

  for (std::uint32_t version = 1; version <= sim::checkpoint_version; ++version) {
    clear_workshop(model);
    model.folder().write("saved", read_text(project_file(fmt::format("tests/long_runs/stored/version-{}", version))));
    const Outcome rest = model.run({"--resume", "saved", "--until", "400"});
    CHECK_THAT(rest.err, Contains("resuming at time 100,") && !Contains("warning"));
    CHECK(joined_output(whole, rest) == whole.out);
    CHECK(workshop_files(model) == files);
  }

  const Words experiment{"--replications", "3", "--until", "5", "--dry-run", "--show", "lathe wait mean"};
  model.folder().write("runs", read_text(project_file("tests/long_runs/stored/experiment-version-1")));
  const Outcome continued = model.run(experiment + Words{"--resume", "runs"});
  CHECK_THAT(continued.err, Contains("after 2 finished runs"));
  CHECK(continued.out == model.run(experiment).out);

  // A message on its way still knows where it was sent.
  const Words longer{"-p", "closing=2000"};
  const Outcome failed = model.run(longer + Words{"--checkpoint", "saved", "--checkpoint-every", "600"});
  const Outcome failed_again = model.run({"--resume", "saved"});
  CHECK(failed.status == 3);
  CHECK(failed_again.status == 3);
  CHECK_THAT(failed.err, Contains("'stray' is sent to"));
  CHECK_THAT(failed_again.err, Catch::EndsWith(failed.err));

  // One that is unsound, or does not fit, is refused before any file is touched.
  const std::string sound = read_text(project_file("tests/long_runs/stored/version-1"));
  const auto resume = [&](const std::string& bytes, const Words& options = {}) {
    model.folder().write("saved", bytes);
    return model.run(options + Words{"--resume", "saved"});
  };
  const auto changed = [&](std::size_t place) {
    return std::string(sound).replace(place, 1, 1, static_cast<char>(sound[place] ^ 2));
  };
  model.folder().write("journal.txt", "untouched");
  check_refused(model.run({"--resume", "absent"}), "cannot resume from 'absent': No such file");
  check_refused(model.run({"--resume", "."}), "cannot resume from '.'");
  check_refused(resume(""), "'saved': it is empty");
  check_refused(resume("name,value\n"), "'saved': it is not a checkpoint");
  for (const std::size_t size : {std::size_t{16}, std::size_t{25}, sound.size() / 2, sound.size() - 1})
    check_refused(resume(sound.substr(0, size)), "'saved': it is damaged or cut short");
  for (const std::size_t place : {std::size_t{17}, sound.size() / 2, sound.size() - 1})
    check_refused(resume(changed(place)), "'saved': it is damaged or cut short");
  check_refused(resume(sound + "\n"), "'saved': it is damaged or cut short");
  check_refused(resume(with_checksum(changed(18))), "format version 131073");
  check_refused(resume(with_checksum(changed(sound.find(".sim") + 4))), "workshop.sim has changed");
  check_refused(resume(sound, {"--seed", "2"}), "saved with --seed 1");
  check_refused(resume(sound, {"-p", "workers=7"}), "saved with workers=6");
  check_refused(resume(sound, {"--until", "99"}), "saved at time 100, which is after --until");
  CHECK(model.folder().read("journal.txt") == "untouched");
  CHECK(resume(sound, {"--seed", "1", "-p", "workers=6"}).status == 0);
}

TEST_CASE("checkpoints guard the user's files") {
  const std::string source = R"(#include <sim/files.sim>
    file log;
    entity driver {} {
      log = fopen("log.txt", "w");
      for (int i = 1; i <= 25; i++) { hold(1); fprintf(log, "%100000d\n", i); printf("%d\n", i); }
    })";
  const Model model = Model::from_text(source);
  const Folder& folder = model.folder();
  const Words saving{"--checkpoint", "saved", "--checkpoint-every", "20"};
  const Outcome whole = model.run(saving);
  const std::string log = folder.read("log.txt");

  // A large file is cut back, and not copied.
  CHECK(fs::file_size(folder.path() / "saved") < 10000);
  CHECK(model.run({"--resume", "saved"}).out == "21\n22\n23\n24\n25\n");
  CHECK((folder.read("log.txt") == log));
  folder.write("log.txt", std::string(log.size(), 'x'));
  check_refused(model.run({"--resume", "saved"}), "bytes to 'log.txt', and that file is missing or has changed");
  folder.write("log.txt", log);

  // A comment and another name do not make another model, but a token does.
  folder.write("same.sim", "// Reworded.\n" + source);
  const Outcome same = folder.simc({"run", "same.sim", "--resume", "saved"});
  CHECK(same.out == "21\n22\n23\n24\n25\n");
  CHECK_THAT(same.err, !Contains("replay"));
  folder.write("model.sim", source + " int unused;");
  check_refused(folder.simc({"run", "model.sim", "--resume", "saved"}), "another model: model.sim has changed");
  check_refused(model.run({"--resume", project_file("tests/long_runs/stored/version-1")}),
                "another model, workshop.sim");

  check_refused(model.run({"--checkpoint", "model.sim"}), "that file exists, and is not a checkpoint");
  check_refused(model.run({"--checkpoint", "absent/saved"}), "cannot write a checkpoint to 'absent/saved'");
  check_refused(model.run({"--checkpoint", "/dev/null"}), "not an ordinary file");
  check_refused(model.run({"--checkpoint-every", "5"}), "needs --checkpoint");
  for (const std::string interval : {"0", "-1", "soon", "0s", "5m"})
    check_refused(model.run({"--checkpoint", "saved", "--checkpoint-every", interval}), "not '" + interval + "'");
  check_refused(model.run(saving + Words{"--replications", "2"}), "is for a single run");

  // A full disk leaves the old checkpoint whole.
  const std::string old = folder.read("saved");
  fs::remove(folder.path() / "log.txt");
  fs::create_symlink("/dev/null", folder.path() / "log.txt");
  const Outcome full = folder.execute(Words{"prlimit", "--fsize=150", "./model"} + saving);
  CHECK(full.status == 1);
  CHECK_THAT(full.err, Contains("cannot write the checkpoint 'saved': File too large"));
  CHECK(folder.read("saved") == old);
  CHECK(!fs::exists(folder.path() / "saved.simc-partial"));
}

}  // namespace
}  // namespace test
