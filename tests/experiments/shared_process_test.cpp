#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

using Catch::Contains;

// It leaves behind all that a run can, and says which process it is in.
constexpr const char* untidy = R"(
  #include <sim/files.sim>
  #include <sim/strings.sim>
  param int size = 2;
  param int twice = 2 * size;
  param string label = "plain";
  param int fails_at = 0;
  param int hangs_at = 0;
  param int lines = 1;
  param bool tells_process = false;
  struct counter { long count = twice; };
  counter made;
  map<int, counter> absent;
  long sums[3];
  vector<string> names;
  shared long visits;
  entity driver {} {
    names.push_back(label);
    report("left over", made.count++ - twice + sums[1]++ + names.size() - 1 + visits++);
    report("twice", absent[0].count);
    observe(format("seed %d", __seed() % 2), uniform(0, 1));
    for (int i = 0; i < lines; i++) printf("%s %d\n", label, __seed());
    fprintf(fopen("/dev/stdout", "w"), "by name\n");
    if (__seed() == 2) warning("the second");
    fprintf(fopen("log.txt", "a"), "%d\n", __seed());
    report("last log", __file_size(format("log.run-%d.txt", MAX(1, __seed() - 1))));
    if (tells_process) report("process", __parse_number(split(__file_line("/proc/self/stat", 0), " ")[0]));
    if (__seed() == fails_at) error("unlucky");
    if (__seed() == hangs_at) fopen("hanging.txt", "w");
    hold(1);
    while (__seed() == hangs_at && sclock() > 0) continue;
  }
)";

Outcome run_afresh(const Model& model, const Words& options) {
  model.folder().execute({"sh", "-c", "rm -f *.txt"});
  return model.run(options + Words{"--threads", "1", "--results", "r.csv"});
}

void check_same_as_alone(const Model& model) {
  model.folder().write("s.toml", "[big]\nsize = 5\nlabel = 'a label that is too long to be kept inline'\n[plain]\n");
  const Words options{"--scenarios", "s.toml", "--replications", "12", "-p", "fails_at=7", "-p", "lines=3000"};
  const Outcome shared = run_afresh(model, options);
  const std::string results = model.folder().read("r.csv");
  CHECK(model.folder().read("log.run-15.txt") == "3\n");
  const Outcome alone = run_afresh(model, options + Words{"--disable", "process-reuse"});
  CHECK(shared.status == 3);
  CHECK(shared.out == alone.out);
  CHECK(results == model.folder().read("r.csv"));
  CHECK_THAT(results, Contains("\n24,12,ok,plain,2,4,plain,7,0,3000,false,0,4,"));
  CHECK_THAT(shared.err, Contains("run 14 (plain, seed 2) says:\n") && Contains("2 of 24 runs failed"));
}

void check_sharing(const Model& model) {
  const auto has_one_process = [&](const Words& more) {
    const Words options{"--replications", "2", "-p", "tells_process=true", "--show", "process"};
    return run_afresh(model, options + more).out.ends_with(" 0\n");
  };
  CHECK(!has_one_process({"--disable", "process-reuse"}));
  CHECK(!has_one_process({"--memory-limit", "1G"}));
  // A process that has lived for a second is replaced, and the machine may be that busy.
  bool has_shared = false;
  for (int attempt = 0; attempt < 20 && !has_shared; ++attempt) has_shared = has_one_process({});
  CHECK(has_shared);
}

// Run 40 lies in the middle of a batch.
void check_killing(const Model& model) {
  model.folder().execute({"sh", "-c", "rm -f *.txt"});
  const Outcome outcome = model.folder().execute({"sh", "-c", R"sh(
    ./model --replications 60 --threads 1 -p hangs_at=40 --results r.csv &
    until [ -e hanging.run-40.txt ]; do sleep 0.02; done
    kill -9 $(grep -ls "^PPid:.$!\$" /proc/[0-9]*/status | cut -d/ -f3)
    wait $!)sh"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("run 40 (seed 40) failed:\n  it was ended by signal 9") && Contains("1 of 60 runs"));
  CHECK_THAT(outcome.out, Contains("== run 39 (seed 39) ==\nplain 39\nby name\n== run 41 (seed 41) ==\nplain 41\n"));
  for (const std::string run : {"33", "39", "41"}) CHECK(model.folder().read("log.run-" + run + ".txt") == run + "\n");
}

// The checkpoint is cut short in its last run, as if the experiment had been killed.
void check_going_on(const Model& model) {
  const Words options{"--replications", "12", "-p", "lines=0"};
  const Outcome whole = run_afresh(model, options);
  const std::string results = model.folder().read("r.csv");
  CHECK(run_afresh(model, {"--replications", "8", "-p", "lines=0", "--checkpoint", "saved"}).status == 0);
  const std::string saved = model.folder().read("saved");
  model.folder().write("saved", saved.substr(0, saved.size() - 5));
  remove(model.folder().path() / "log.run-8.txt");

  const Outcome rest = model.run(options + Words{"--resume", "saved", "--results", "r.csv", "--threads", "1"});
  CHECK_THAT(rest.err, Contains("going on after 7 finished runs"));
  CHECK_THAT(rest.out, Catch::StartsWith("== run 8 "));
  CHECK_THAT(whole.out, Catch::EndsWith(rest.out));
  CHECK(model.folder().read("r.csv") == results);
  CHECK(model.folder().read("log.run-7.txt") == "7\n");
  CHECK_THAT(model.run(options + Words{"--resume", "saved"}).err, Contains("after 12 finished runs"));

  for (const auto& [more, complaint] : std::map<Words, std::string>{
           {{"--seed", "2"}, "its run 1 has lines=0, seed 1, and this experiment's has lines=0, seed 2"},
           {{"--until", "5"}, "saved with neither --until nor --warm-up"}}) {
    const Outcome refused = model.run(options + more + Words{"--resume", "saved"});
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, Contains(complaint));
  }
  CHECK_THAT(model.run(options + Words{"--checkpoint", "r.csv"}).err, Contains("that file exists"));
  CHECK(model.folder().read("r.csv") == results);
  CHECK_THAT(model.run({"--resume", "saved"}).err, Contains("give that experiment's options too"));
  CHECK_THAT(model.run(options + Words{"--resume", "r.csv"}).err, Contains("not an experiment's checkpoint"));
  CHECK_THAT(model.run(options + Words{"--resume", "saved"}).err, Contains("after 12 finished runs"));
}

TEST_CASE("runs that share a process give what they would alone, and one that is killed costs only itself") {
  const Model model = Model::from_text(untidy);
  check_same_as_alone(model);
  check_sharing(model);
  check_killing(model);
  check_going_on(model);
}

TEST_CASE("each run finds foreign code as a new process would") {
  const Folder folder;
  folder.write("count.c", "int count(void) { static int calls; return ++calls; }\n");
  folder.write("model.sim", "extern int count();\nentity driver {} { report(\"calls\", count()); }\n");
  const Outcome outcome = folder.simc({"run", "model.sim", "count.c", "--replications", "5", "--threads", "1"});
  CHECK(outcome.out == "result  runs  mean  95% +/-\ncalls      5     1        0\n");
}

}  // namespace
}  // namespace test
