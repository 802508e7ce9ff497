// What only several ranks can get wrong. Every case and sample runs on ranks too, through run_everywhere().
#include <catch2/catch.hpp>
#include <fstream>

#include "tests/support/model.h"

namespace test {
namespace {

namespace fs = std::filesystem;

std::vector<Model::Layout> each_protocol(const Words& launcher, const std::string& threads = "1") {
  std::vector<Model::Layout> layouts;
  for (const std::string& protocol : rank_protocols())
    layouts.push_back({launcher, {"--protocol", protocol, "--threads", threads}});
  return layouts;
}

void check_refused(const Outcome& outcome, const std::string& reason) {
  INFO(outcome.err);
  CHECK(outcome.status == 2);
  CHECK(outcome.out.empty());
  REQUIRE(outcome.err.find(reason) != std::string::npos);
  CHECK(outcome.err.find(reason) == outcome.err.rfind(reason));
}

TEST_CASE("ranks print the same over TCP, and when batches are delayed and overtaken") {
  const Model model = Model::from_text(R"(
    param int ballast = 0;
    message parcel { vector<int> route; string note; };
    message alarm;
    message cargo { vector<char> bytes; };
    entity courier { ename to, vector<int> route } { invoke to with parcel{route, "by courier"} after 0.5 + expon(1); }
    entity depot { int id } {
      long seen;
      event_id pending;
      invoke self with parcel after expon(1);
      prehandler mtype(alarm) { printf("%g alarm at %d\n", sclock(), id); }
      prehandler mtype(cargo) { printf("%d bytes end in %d\n", msg.cargo.bytes.size(), msg.cargo.bytes.back()); }
      for (;;)
        wait until mtype(parcel) {
          vector<int> route = msg.parcel.route;
          route.push_back(id);
          if (++seen % 4 == 0) printf("%g %d %d %s\n", sclock(), id, route.size(), msg.parcel.note);
          ename next = entities(depot)[urand(0, 12)];
          if (bernoulli(0.2)) new courier{next, route} at urand(0, 6);
          else invoke next with parcel{route, "by post"} after urand(0, 3);
          cancel(pending);
          pending = invoke next with alarm after 1.5;
        }
      finalize { printf("%d saw %d\n", id, seen); }
    }
    entity driver {} {
      for (int i = 0; i < 12; i++) new depot{i} at i;
      hold(5);
      vector<char> bytes;
      bytes.resize(ballast);
      bytes.push_back(7);
      invoke entities(depot)[1] with cargo{bytes};
      stop(5.25);
    })");
  const Words unruly{std::string("LD_PRELOAD=") + SIMC_UNRULY_NETWORK};
  CHECK(model.run_in(each_protocol(mpirun(4, unruly))).out.size() > 500);
  CHECK(fs::exists(model.folder().path() / "held_back"));
  model.run_in(each_protocol(mpirun(2, unruly), "2"));

  // This message is too long for one piece.
  const Outcome heavy = model.run_in(each_protocol(mpirun(3, {"OMPI_MCA_btl=self,tcp"})), {"-p", "ballast=17000000"});
  CHECK_THAT(heavy.out, Catch::Contains("17000001 bytes end in 7"));
}

TEST_CASE("wrap-up brings entities, their buffers and their clusters to rank 0, in order") {
  const Model model = Model::from_text(R"(
    param int fails_at = -1;
    message note { string text; };
    message go;
    shared vector<long> roll;
    long total;
    void idle(string& name) {
      wait until { mtype(go) return; or mtype(endsim) name = name + "!"; }
    }
    entity late { int id } { finalize { printf("late %d %d\n", id, roll.size()); } }
    entity member { int id } {
      string name = format("%0300d", id);
      invoke self with note{format("for %d", id)};
      if (id % 500 == 0) new late{id} at id / 500;
      if (id % 700 == 0) new late{-id} near self;
      idle(name);
      roll.push_back(id);
      hold(1);
      wait until mtype(note);
      finalize {
        assert(id != fails_at);
        total = total * 31 + id + roll.size() + roll[0] + name.size();
        if (id % 100 == 0) printf("%s %s %d\n", name.substr(295), qhead(note).text, total);
      }
    }
    entity driver {} {
      for (int i = 0; i < 6000; i++) {
        if (i < 2000) new member{i} at i;
        else new member{i} near entities(member)[i % 2000];
      }
      hold(1);
      new late{1} at 2;
      finalize { report("total", total); }
    })");
  const std::vector<Model::Layout> layouts{{mpirun(3), {"--protocol", "conservative", "--threads", "2"}},
                                           {mpirun(2), {"--protocol", "optimistic", "--threads", "1"}}};
  CHECK_THAT(model.run_in(layouts).out, Catch::Contains("05900! for 5900"));
  CHECK(model.run_in(layouts, {"-p", "fails_at=301"}).status == 3);
}

TEST_CASE("a waiting function's references mean the same on rank 0, and the run options work on ranks") {
  const Model model = Model::from_text(R"(
    message go;
    message bid { int price; vector<int> lots; };
    struct ledger { long sum; int cells[3]; };
    shared long common;
    shared int common_cells[2];
    int prices[3] = {5, 6, 7};
    long limit = 40;
    void inner(long& total, int cells[], const long& bound, const int list[]) {
      wait until {
        mtype(go) return;
        or mtype(endsim) { total += bound + list[2]; cells[1] += qsize(bid); }
      }
    }
    void outer(long& total, int cells[]) {
      long own = 3;
      int own_cells[2];
      if (total % 2 == 0) inner(total, cells, limit, prices);
      else inner(own, own_cells, total, prices);
      total += own + own_cells[1];
    }
    entity trader { int id } {
      ledger book;
      map<string, vector<long>> accounts;
      ename next = entities(trader)[(id + 1) % 8];
      channel(next, 1);
      advance(next, 1);
      lookahead = 1;
      book.sum = id / 4;
      common = id;
      accounts["cash"].push_back(id);
      for (int i = 0; i < 3; i++) {
        vector<int> lots;
        lots.resize(id + i);
        invoke next with bid{urand(0, 100), lots} after 1 + i;
      }
      if (id % 4 == 0) outer(book.sum, book.cells);
      if (id % 4 == 1) outer(common, common_cells);
      if (id % 4 == 2) outer(accounts["cash"][0], book.cells);
      if (id % 4 == 3) inner(book.sum, book.cells, limit, prices);
      wait until mtype(bid);
      finalize {
        limit++;
        printf("%d %d %d %d %d %g\n", book.sum, book.cells[1], common, common_cells[1], accounts["cash"][0], expon(1));
        printf("%d %d %d\n", qhead(bid).price, qelem(3, bid).price, qelem(3, bid).lots.size());
      }
    }
    entity driver {} { for (int i = 0; i < 8; i++) new trader{i} at i == 0 ? 1 : 1 + i % 2; })");
  const Outcome outcome = model.run({"--trace", "expected.txt"});
  CHECK_THAT(outcome.out, Catch::StartsWith("50 3 0 0 0 "));
  for (const Model::Layout& layout : each_protocol(mpirun(3))) {
    const Words options{"--trace",        "trace.txt", "--force-rollbacks", "3",
                        "--memory-limit", "1G",        "--disable",         "probes"};
    Stats stats;
    CHECK(model.run(layout.options + options, stats, layout.launcher).out == outcome.out);
    CHECK(model.folder().read("trace.txt") == model.folder().read("expected.txt"));
  }
  Stats stats;
  CHECK(model.run({"--protocol", "conservative", "--dry-run"}, stats, mpirun(2)).out.empty());
}

TEST_CASE("ranks that differ are refused, and mistakes are reported once") {
  const std::string text = R"(
    #include <sim/files.sim>
    param int size = 1;
    entity writer {} { hold(1); fprintf(fopen("later.txt", "w"), "overwritten\n"); }
    entity reader {} { hold(2); printf("%s\n", read_lines("later.txt")[0]); }
    entity driver {} {
      printf("%s\n", read_lines("first.txt")[0]);
      fprintf(fopen("first.txt", "w"), "overwritten\n");
      new writer{} at 1;
      new reader{} at 2;
    })";
  const Model model = Model::from_text(text);
  const Folder& folder = model.folder();
  const auto write_inputs = [&](const std::string& first_elsewhere) {
    folder.write("first.txt", "first\n");
    folder.write("later.txt", "later\n");
    folder.write("elsewhere/first.txt", first_elsewhere);
  };
  const Words usual{(folder.path() / "model").string(), "--protocol", "conservative", "--threads", "1"};
  const auto run_beside = [&](const Words& odd_one) {
    return folder.execute(mpirun(2) + usual + Words{":", "-np", "1"} + odd_one);
  };
  const Words elsewhere{"-wdir", (folder.path() / "elsewhere").string()};

  write_inputs("another\n");
  check_refused(run_beside(elsewhere + usual), "the file 'first.txt' is not the same on rank 0 and rank 2");
  check_refused(run_beside(usual + params({"size=2"})), "the parameter 'size' is not the same");
  check_refused(run_beside(usual + Words{"--seed", "2"}), "the command line is not the same");
  check_refused(run_beside(usual + params({"sise=2"})), "on rank 2: ");
  fs::copy(folder.path() / "model", folder.path() / "other");
  std::ofstream(folder.path() / "other", std::ios::app) << '\n';
  check_refused(run_beside({"./other", "--protocol", "conservative"}), "the program is not the same");
#ifdef __x86_64__
  if (__builtin_cpu_supports("fma") && __builtin_cpu_supports("avx2")) {
    const Words older_processor{"env", "GLIBC_TUNABLES=glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2"};
    check_refused(run_beside(older_processor + usual), "exp, log and the like is not the same on rank 0 and rank 2");
  }
#endif
  CHECK(folder.read("first.txt") == "first\n");

  const Words two = mpirun(2) + Words{"./model"};
  check_refused(folder.execute(two), "'sequential' runs in one process; on 2 ranks use --protocol conservative");
  check_refused(folder.execute(two + Words{"--protocol", "cct"}), "'cct' runs in one process");
  check_refused(folder.execute(two + Words{"--survey"}), "--survey does not work on 2 ranks");
  CHECK(folder.execute(two + Words{"--help"}).out == model.run({"--help"}).out);

  // A file that is first read during the run comes from rank 0, as it was before the model wrote to it.
  write_inputs("first\n");
  const Outcome outcome = run_beside(elsewhere + usual);
  CHECK(outcome.out + outcome.err == "first\nlater\n");
  CHECK(folder.read("first.txt") + folder.read("later.txt") == "overwritten\noverwritten\n");
  CHECK(folder.read("elsewhere/first.txt") == "first\n");
}

TEST_CASE("a killed rank ends the job, and leaves no result that looks complete") {
  const Model model = Model::from_text(R"(
    #include <sim/files.sim>
    file results, history;
    entity ticker {} { for (;;) { hold(1); fprintf(results, "%g\n", sclock()); } }
    entity driver {} {
      results = fopen("results.txt", "w");
      history = fopen("history.txt", "a");
      fprintf(history, "another run\n");
      new ticker{} at 1;
    })");
  const Folder& folder = model.folder();
  folder.write("results.txt", "old\n");
  folder.write("history.txt", "old\n");
  const Words options{"--protocol", "conservative", "--threads", "1", "--stats", "stats.json"};
  const std::string victim = R"((until [ -s results.txt.simc-partial ] && grep -qx 1000 results.txt.simc-partial
    do sleep 0.05; done; kill -KILL $$) & exec ./model "$@")";
  const Outcome killed = folder.execute(mpirun(1) + Words{"./model"} + options +
                                        Words{":", "-np", "1", "sh", "-c", victim, "sh"} + options);
  constexpr int timed_out = 124;
  CHECK((killed.status != 0 && killed.status != timed_out));
  CHECK_THAT(folder.read("results.txt.simc-partial"), Catch::StartsWith("1\n2\n"));
  CHECK(!fs::exists(folder.path() / "results.txt"));
  CHECK(!fs::exists(folder.path() / "stats.json"));
  CHECK(folder.read("history.txt") == "old\n");

  CHECK(folder.execute(mpirun(2) + Words{"./model", "--until", "2"} + options).status == 0);
  CHECK(folder.read("results.txt") == "1\n2\n");
  CHECK(folder.read("history.txt") == "old\nanother run\n");
  for (const auto& entry : fs::directory_iterator(folder.path())) CHECK(entry.path().extension() != ".simc-partial");
}

TEST_CASE("ranks share PHOLD in batches, and each holds a quarter of a million entities") {
  const Model phold = Model::from_file("samples/phold.sim");
  Stats stats;
  const Words small = params({"duration=20"});
  const Outcome outcome = phold.run(small + Words{"--protocol", "auto", "--threads", "2"}, stats, mpirun(3));
  CHECK(outcome.out == phold.run(small).out);
  CHECK(stats.protocol == "conditional");
  CHECK((stats["ranks"] == 3 && stats["threads"] == 2));
  CHECK(stats["workers/5/events"] > stats["events"] / 8);
  CHECK(stats["mpi_messages"] < stats["remote_events"] / 20);
  CHECK(stats["mpi_collectives"] == 2 * stats["rounds"]);

  // Most of these ranks have no entity.
  phold.run_in(each_protocol(mpirun(5)), params({"nodes=1", "duration=5"}));

  const Words large = params({"nodes=1000000", "population=1", "duration=2"});
  Stats alone;
  const std::string expected = phold.run(large, alone).out;
  for (const char* protocol : {"conservative", "optimistic"}) {
    CHECK(phold.run(large + Words{"--protocol", protocol, "--threads", "1"}, stats, mpirun(4)).out == expected);
    CHECK(stats["events"] == alone["events"]);
    if (!is_sanitized) CHECK(stats["peak_bytes"] < 0.4 * alone["peak_bytes"]);
  }
}

}  // namespace
}  // namespace test
