// The records are the same however a run is spread, broken or repeated.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <csignal>
#include <fstream>

#include "tests/records/reading.h"

namespace test {
namespace {

using Catch::Contains;

// Returns all of the database.
std::string recorded(const Model& model, const Words& options, const Words& launcher = {}, int status = 0) {
  remove(model.folder().path() / "r.sqlite");
  const Outcome outcome = model.folder().execute(launcher + Words{"./model", "--records", "r.sqlite"} + options);
  INFO(fmt::format("{}\n{}", fmt::join(options, " "), outcome.err));
  CHECK(outcome.status == status);
  return dump(model.folder(), "r.sqlite");
}

// The parts work out their results in their own way.
void check_against_results(const Folder& folder) {
  for (const auto& [sql, result] : std::map<std::string, std::string>{
           {"avg(started - arrived) FROM visits WHERE part = 'desk'", "desk wait mean"},
           {"count(started) FROM visits WHERE part = 'crane'", "crane served"},
           {"count(*) FROM visits WHERE part = 'crane' AND outcome = 'gave up'", "crane gave up"},
           {"avg(started - arrived) FROM visits WHERE part = 'till'", "till wait mean"},
           {"count(*) FROM visits WHERE part = 'till' AND outcome = 'lost'", "till lost"},
           {"avg(left - arrived) FROM visits WHERE part = 'till' AND outcome = 'served'", "out stay mean"},
           {"avg(left - arrived) FROM visits WHERE part = 'tank' AND outcome = 'put'", "tank deposit wait mean"},
           {"count(*) FROM visits WHERE part = 'rack' AND outcome = 'got'", "rack gets"},
           {"sum(value * span) / 300 FROM (SELECT value, lead(time, 1, 300) OVER (ORDER BY rowid) - time AS span "
            "FROM levels WHERE name = 'crane queue')",
            "crane queue mean"}}) {
    INFO(result);
    const double reported = std::stod(query(folder, "r.sqlite", fmt::format(R"(SELECT "{}" FROM runs)", result)));
    CHECK(reported > 0);
    CHECK(std::stod(query(folder, "r.sqlite", "SELECT " + sql)) == Approx(reported).epsilon(1e-9));
  }
}

void check_everywhere(const Model& model, const std::string& whole) {
  const Words failing{"-p", "fails_at=120"};
  const std::string failed = recorded(model, failing, {}, 3);
  CHECK(query(model.folder(), "r.sqlite",
              "SELECT status, (SELECT max(time) BETWEEN 110 AND 120 FROM stays) FROM runs") == "failed|1\n");
  for (const Words& layout : parallel_layouts()) {
    CHECK((recorded(model, layout) == whole));
    CHECK((recorded(model, layout + failing, {}, 3) == failed));
  }
  CHECK((recorded(model, {"--protocol", "auto", "--threads", "2"}) == whole));
  for (const char* protocol : {"conservative", "optimistic"}) {
    if (has_mpi()) CHECK((recorded(model, {"--protocol", protocol, "--threads", "1"}, mpirun(2)) == whole));
  }
  const std::string rows = query(model.folder(), "r.sqlite", ".dump visits levels stays");
  recorded(model, {"--warm-up", "100"});
  CHECK((query(model.folder(), "r.sqlite", ".dump visits levels stays") == rows));
}

void check_checkpoints(const Model& model, const std::string& whole) {
  const Folder& folder = model.folder();
  const Words saving{"--checkpoint", "saved", "--checkpoint-every", "110"};
  const Words resuming{"--resume", "saved", "--records", "again.sqlite"};
  const auto check_resumed = [&](const Words& options, bool replays, const Words& launcher = {}) {
    remove(folder.path() / "again.sqlite");
    const Outcome outcome = folder.execute(launcher + Words{"./model"} + resuming + options);
    INFO(outcome.err);
    CHECK((outcome.err.find("replaying") != std::string::npos) == replays);
    CHECK((dump(folder, "again.sqlite") == whole));
  };
  // It goes on past its last checkpoint, and the spool ends in the midst of a block.
  CHECK((recorded(model, saving + Words{"--protocol", "optimistic", "--threads", "2"}) == whole));
  std::ofstream(folder.path() / "saved.records", std::ios::app) << "cut short";
  check_resumed({}, false);
  check_resumed({"--checkpoint", "other", "--protocol", "conservative", "--threads", "2"}, false);
  check_resumed(saving, false);
  if (has_mpi()) check_resumed({"--protocol", "conservative", "--threads", "1"}, false, mpirun(2));
  CHECK_THAT(model.run({"--resume", "saved"}).err, Contains("give --records again"));

  std::fstream(folder.path() / "saved.records").seekp(200) << "changed";
  check_resumed({}, true);
  if (has_mpi()) check_resumed({"--protocol", "optimistic", "--threads", "1"}, true, mpirun(2));
  remove(folder.path() / "saved.records");
  model.run(saving);
  check_resumed({"--checkpoint", "saved", "--checkpoint-every", "70"}, true);
  check_resumed({}, false);
}

// The run would never end, so the signal comes in its midst.
void check_signals(const Model& model) {
  const Folder& folder = model.folder();
  for (const int signal : {SIGTERM, SIGKILL}) {
    remove(folder.path() / "long");
    remove(folder.path() / "long.sqlite");
    const std::string script =
        fmt::format(R"("$@" & until [ -e long ]; do sleep 0.01; done; kill -{} $!; wait $!)", signal);
    CHECK(folder
              .execute({"sh", "-c", script, "sh", "./model", "--until", "1e12", "--records", "long.sqlite",
                        "--checkpoint", "long", "--checkpoint-every", "500"})
              .status == 128 + signal);
    if (signal == SIGTERM)
      CHECK(query(folder, "long.sqlite", "SELECT status, (SELECT count(*) > 500 FROM visits) FROM runs") ==
            "stopped|1\n");
    const std::string refusal = model.run({"--resume", "long", "--until", "0"}).err;
    const std::string until = std::to_string(std::stod(refusal.substr(refusal.find("at time ") + 8)) + 50);
    CHECK_THAT(model.run({"--resume", "long", "--until", until, "--records", "long.sqlite"}).err,
               !Contains("replaying"));
    CHECK((dump(folder, "long.sqlite") == recorded(model, {"--until", until})));
  }
}

void check_experiments(const Model& model) {
  const Folder& folder = model.folder();
  const auto rows_of = [&](int run) {
    return query(
        folder, "r.sqlite",
        fmt::format(
            "SELECT entity, part, arrived, started, left, outcome FROM visits WHERE run = {0};"
            "SELECT time, name, value FROM levels WHERE run = {0}; SELECT time, entity, way FROM stays WHERE run = {0}",
            run));
  };
  recorded(model, {"--seed", "2", "-p", "fails_at=50"}, {}, 3);
  const std::string failed = rows_of(1);
  recorded(model, {"--seed", "3", "-p", "fails_at=999"});
  const std::string last = rows_of(1);

  const Words plan{"--replications", "3", "--sweep", "fails_at=50,999"};
  const std::string whole = recorded(model, plan + Words{"--threads", "1", "--results", "results.csv"}, {}, 3);
  CHECK(query(folder, "r.sqlite", "SELECT run, seed, status, fails_at FROM runs WHERE seed > 1") ==
        "2|2|failed|50.0\n3|3|failed|50.0\n5|2|ok|999.0\n6|3|ok|999.0\n");
  CHECK((rows_of(2) == failed && rows_of(6) == last));
  CHECK((recorded(model, plan + Words{"--threads", "3"}, {}, 3) == whole));
  CHECK_THAT(model.run(plan + Words{"--records", "csv/"}).err, Contains("to repeat it") && !Contains("--records "));
  CHECK(folder.read("csv/runs.csv") == folder.read("results.csv"));
  CHECK(files_in(folder.path() / "csv").size() == 5);

  // Those that failed are run again, and so is one whose notes have gone.
  const Words again = plan + Words{"--resume", "runs", "--records", "r.sqlite"};
  recorded(model, plan + Words{"--checkpoint", "runs"}, {}, 3);
  CHECK_THAT(model.run(again + Words{"--checkpoint", "runs"}).err, Contains("after 3 finished runs"));
  CHECK((dump(folder, "r.sqlite") == whole));
  folder.execute({"sh", "-c", "rm r.sqlite r.sqlite.simc-runs/5-*"});
  CHECK_THAT(model.run(again).err, Contains("after 2 finished runs"));
  CHECK((dump(folder, "r.sqlite") == whole));

  if (!has_mpi()) return;
  // Each rank works in a folder of its own, as on a machine with its own disk.
  const Words apart{
      "sh", "-c", R"(rank=${OMPI_COMM_WORLD_RANK:-$PMI_RANK}; [ $rank = 0 ] || { mkdir $rank; cd $rank; }; exec "$@")",
      "sh"};
  folder.execute(mpirun(3) + apart + Words{folder.path() / "model", "--records", "ranks.sqlite"} + plan);
  CHECK((dump(folder, "ranks.sqlite") == whole));
  CHECK(folder.execute({"find", ".", "-name", "*.simc-runs"}).out.empty());
}

void check_memory(const Model& model) {
  if (is_sanitized) return;
  const auto peak_kibibytes = [&](const char* path, const char* until) {
    return std::stod(model.folder().execute({"time", "-f", "%M", "./model", "--records", path, "--until", until}).err);
  };
  for (const char* path : {"large.sqlite", "large/"})
    CHECK(peak_kibibytes(path, "80000") < peak_kibibytes(path, "16000") + 3000);
  CHECK(file_size(model.folder().path() / "large.sqlite") > 20'000'000);
}

TEST_CASE("records are the same under every protocol, after a checkpoint and in an experiment") {
  const Model model = Model::from_file("tests/records/data/crowd.sim");
  const std::string whole = recorded(model, {});
  check_against_results(model.folder());
  check_everywhere(model, whole);
  check_checkpoints(model, whole);
  check_signals(model);
  check_experiments(model);
  check_memory(model);
}

}  // namespace
}  // namespace test
