#include <catch2/catch.hpp>
#include <cmath>

#include "runtime/model/text.h"
#include "tests/support/model.h"

namespace test {
namespace {

using Catch::Contains;
using sim::split;

// Two entities report as they pass a ball, so that a parallel run has results to undo and to put in order.
const char* const rally = R"(
  #include <sim/files.sim>
  param double rate = 1;
  param int hits = 3;
  param int twice = 2 * hits;
  param string label = "plain";
  param bool talks = false;
  param double fails_below = 0;
  message ball { int left; ename from; };
  entity player {} {
    for (;;) {
      wait until mtype(ball) {
        report("hit", sclock());
        if (msg.ball.left > 1) invoke msg.ball.from with ball{msg.ball.left - 1, self} after 0.1 + expon(1 / rate);
      }
    }
  }
  entity driver {} {
    double draw = uniform(0, 1);
    ename first = new player{};
    invoke first with ball{hits, new player{}} after 1;
    if (talks) {
      printf("hello %d", hits);
      file log = fopen("log.txt", "w");
      fprintf(log, "%d hits\n", hits);
    }
    report("draw", draw);
    if (draw < fails_below) error("too low");
    finalize { report("label", label); }
  }
)";

// Of a CSV file with nothing in quotes.
Words column(const std::string& csv, const std::string& name) {
  const Words lines = split(csv, '\n');
  const Words headings = split(lines[0], ',');
  const auto at = static_cast<std::size_t>(std::ranges::find(headings, name) - headings.begin());
  Words cells;
  for (std::size_t line = 1; line + 1 < lines.size(); ++line) cells.push_back(split(lines[line], ',').at(at));
  return cells;
}

struct Trial {
  Outcome outcome;
  std::string csv;
};

Trial run(const Model& model, const Words& options, const Words& launcher = {}) {
  const Outcome outcome = model.folder().execute(launcher + Words{"./model", "--results", "r.csv"} + options);
  return {outcome, model.folder().read("r.csv")};
}

void check_grid(const Model& model) {
  const auto [outcome, csv] =
      run(model, {"--sweep", "hits=1,2", "--sweep", "rate=0.1:0.3:0.1", "--replications", "2", "--seed", "7"});
  CHECK(outcome.status == 0);
  CHECK(outcome.err.empty());
  CHECK(split(csv, '\n')[0] == "run,seed,status,rate,hits,twice,label,talks,fails_below,draw,hit,label #2,hit #2");
  const Words rates{"0.1", "0.1", "0.2", "0.2", "0.3", "0.3"};
  CHECK(column(csv, "rate") == rates + rates);
  CHECK(column(csv, "twice") == Words(6, "2") + Words(6, "4"));
  const Words draws = column(csv, "draw");
  CHECK(draws[0] != draws[1]);
  for (std::size_t row = 0; row < draws.size(); ++row) {
    CHECK(column(csv, "seed")[row] == (row % 2 == 0 ? "7" : "8"));
    CHECK(draws[row] == draws[row % 2]);
    CHECK(column(csv, "hit #2")[row].empty() == (row < 6));
  }

  const Words last{"-p", "hits=2", "-p", "rate=0.3", "--seed", "8"};
  const Trial alone = run(model, last);
  CHECK(alone.outcome.out == model.run(last).out);
  CHECK(column(alone.csv, "hit #2") == Words{column(csv, "hit #2").back()});
  CHECK(column(run(model, {"--sweep", "rate=0.2:-0.1:-0.1, 5:6", "-p", "hits=1"}).csv, "rate") ==
        Words{"0.2", "0.1", "0", "-0.1", "5", "6"});
}

void check_intervals(const Model& model) {
  for (const auto& [count, student] : {std::pair{2, 12.7062}, {10, 2.26216}, {11, 2.22814}, {31, 2.04227}}) {
    const auto [outcome, csv] = run(model, {"--replications", std::to_string(count)});
    double sum = 0;
    double squares = 0;
    for (const std::string& cell : column(csv, "draw")) {
      sum += std::stod(cell);
      squares += std::pow(std::stod(cell), 2);
    }
    Words line = split(split(outcome.out, '\n').at(1), ' ');
    std::erase(line, "");
    REQUIRE(line.size() == 4);
    CHECK(line[1] == std::to_string(count));
    CHECK(std::stod(line[2]) == Approx(sum / count).epsilon(1e-5));
    const double variance = (squares - sum * sum / count) / (count - 1);
    CHECK(std::stod(line[3]) == Approx(student * std::sqrt(variance / count)).epsilon(5e-4));
  }
}

void check_spreading(const Model& model) {
  const Words experiment{"--sweep", "hits=20,3", "--replications", "4", "-p", "talks=true"};
  const Trial expected = run(model, experiment + Words{"--threads", "1"});
  CHECK_THAT(expected.outcome.out, Catch::StartsWith("== run 1 (hits=20, seed 1) ==\nhello 20\n== run 2 "));
  CHECK(model.folder().read("log.run-4.txt") == "20 hits\n");
  CHECK(model.folder().read("log.run-5.txt") == "3 hits\n");
  CHECK(!std::filesystem::exists(model.folder().path() / "log.txt"));

  const Words speculating{"--protocol",  "time-warp",   "--threads",         "2",
                          "--placement", "round-robin", "--force-rollbacks", "1"};
  std::vector<Model::Layout> layouts{{{}, {"--threads", "5"}}, {{}, speculating}};
  if (has_mpi()) layouts.push_back({mpirun(3), {"--threads", "2"}});
  for (const Model::Layout& layout : layouts) {
    model.folder().write("r.csv", "");
    const Trial found = run(model, experiment + layout.options, layout.launcher);
    CHECK(found.outcome.status == 0);
    CHECK(found.outcome.err.empty());
    CHECK(found.outcome.out == expected.outcome.out);
    CHECK(found.csv == expected.csv);
  }
  const Trial dry = run(model, experiment + Words{"--dry-run"});
  CHECK_THAT(dry.outcome.out, Catch::StartsWith("result"));
  CHECK(dry.csv == expected.csv);

  if (!has_mpi()) return;
  const std::string sequential = run(model, {"-p", "hits=20"}).csv;
  model.folder().write("r.csv", "");
  CHECK(run(model, Words{"-p", "hits=20"} + speculating, mpirun(2)).csv == sequential);
}

void check_failures(const Model& model) {
  const std::string label = "it's $HOME; `a` \"b\"";
  const auto [outcome, csv] = run(model, {"--sweep", "fails_below=0,2,0", "-p", "label=" + label, "--seed", "5"});
  CHECK(outcome.status == 3);
  CHECK(column(csv, "status") == Words{"ok", "failed", "ok"});
  CHECK(column(csv, "draw")[1].empty());
  CHECK_THAT(outcome.err,
             Contains("run 2 (fails_below=2, seed 5) failed") && Contains("too low") && Contains("1 of 3 runs failed"));
  const std::string lead = "to repeat it: ";
  const std::string command = split(outcome.err.substr(outcome.err.find(lead) + lead.size()), '\n')[0];
  const Outcome repeated = model.folder().execute({"sh", "-c", command});
  CHECK(repeated.status == 3);
  CHECK_THAT(outcome.err, Contains(repeated.err));
  CHECK_THAT(model.folder().execute({"sh", "-c", command + " -p fails_below=0"}).out,
             Contains("label = " + label + "\n"));

  std::filesystem::remove(model.folder().path() / "log.run-2.txt");
  std::filesystem::create_directory(model.folder().path() / "log.run-2.txt");
  const Trial unwritable = run(model, {"--replications", "3", "-p", "talks=1"});
  CHECK(unwritable.outcome.status == 1);
  CHECK_THAT(unwritable.outcome.err, Contains("cannot write 'log.run-2.txt'"));
  CHECK(column(unwritable.csv, "status") == Words{"ok", "failed", "ok"});
}

void check_parameter_files(const Model& model) {
  model.folder().write("p.toml", "\xEF\xBB\xBF# A comment\r\nrate = 0.25\r\nhits = 1e1\r\nlabel = 'C:\\a'\r\n");
  const std::string csv = run(model, {"-p", "rate=4", "--params", "p.toml"}).csv;
  CHECK_THAT(csv, Contains("\n1,1,ok,4,10,20,C:\\a,false,0,"));
  CHECK_THAT(run(model, {"--params", "p.toml", "--sweep", "hits=2"}).csv, Contains("\n1,1,ok,0.25,2,4,C:\\a,false,0,"));

  for (const auto& [text, complaint] : std::map<std::string, std::string>{
           {"rate = 1\nhist = 2", "bad.toml:2: there is no parameter 'hist' (did you mean 'hits'?)"},
           {"hits = 2.5", "takes a whole number that fits in 'int', not '2.5'"},
           {"hits = '2'", "not the text \"2\""},
           {"label = 2", "takes text in quotes, not 2"},
           {"rate = [1, 2]", "use --sweep"},
           {"[params]\nrate = 1", "no [sections]"},
           {"rate = 1\nrate = 2", "bad.toml:2: this is not TOML"}}) {
    model.folder().write("bad.toml", text);
    const Outcome refused = model.run({"--params", "bad.toml"});
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, Contains(complaint));
  }
}

void check_refusals(const Model& model) {
  for (const auto& [line, complaint] :
       std::map<std::string, std::string>{{"--sweep rat=1,2", "did you mean 'rate'?"},
                                          {"--sweep hits=1,x", "takes a whole number"},
                                          {"--sweep hits=1:2:0.5", "not '1.5'"},
                                          {"--sweep hits=3:1", "never reaches its end"},
                                          {"--sweep hits=1..3", "FROM:TO"},
                                          {"--sweep hits=1:2000 --replications 2000", "at most 1000000 runs"},
                                          {"--sweep hits=1 --sweep hits=2", "swept twice"},
                                          {"--sweep hits=1 -p hits=2", "both -p and --sweep"},
                                          {"--replications 0", "from 1 to"},
                                          {"--replications 2 --stats s.json", "--stats is for a single run"},
                                          {"--results r.txt", ".csv or .json"},
                                          {"--params absent.toml", "cannot read 'absent.toml'"},
                                          {"--replications 2 --results absent/r.csv", "cannot write"}}) {
    const Outcome refused = model.run(split(line, ' ') + Words{"-p", "talks=true"});
    CHECK(refused.status == (complaint == "cannot write" ? 1 : 2));
    CHECK(refused.out.empty());
    CHECK_THAT(refused.err, Contains(complaint));
  }
}

// One test, so that the model is built once.
TEST_CASE("an experiment keeps every run, however they are spread") {
  const Model model = Model::from_text(rally);
  check_grid(model);
  check_intervals(model);
  check_spreading(model);
  check_failures(model);
  check_parameter_files(model);
  check_refusals(model);
}

TEST_CASE("a results file has every digit and no formula, and outlives a run that is killed") {
  const Folder folder;
  folder.write("die.c", "#include <signal.h>\nint die(int signal) { return raise(signal); }\n");
  folder.write("model.sim", R"(
    extern int die(int);
    param float share = 0.1;
    param int signal = 0;
    entity driver {} {
      report("seed", 9007199254740993L + die(signal));
      report("sum", 0.1 + 0.2);
      report("low", -INFINITY);
      report("=name", " @a,\"b\"\n");
    }
  )");
  REQUIRE(folder.simc({"build", "-g", "model.sim", "die.c"}).status == 0);
  const Outcome outcome = folder.execute({"./model", "--sweep", "signal=9,0", "--results", "r.csv"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("signal 9") && Contains("to repeat it: ./model -p signal=9 --seed 1\n"));
  CHECK(folder.read("r.csv") ==
        "run,seed,status,share,signal,seed #2,sum,low,'=name\n"
        "1,1,failed,,9,,,,\n"
        "2,1,ok,0.1,0,9007199254740993,0.30000000000000004,-Inf,\"' @a,\"\"b\"\"\n\"\n");
  CHECK(folder.execute({"./model", "--results", "r.json"}).status == 0);
  CHECK(folder.read("r.json") == R"([
  {"run": 1, "seed": 1, "status": "ok", "share": 0.1, "signal": 0, "seed #2": 9007199254740993, )"
                                 R"("sum": 0.30000000000000004, "low": "-Inf", "=name": " @a,\"b\"\n"}
]
)");
}

}  // namespace
}  // namespace test
