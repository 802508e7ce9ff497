// The sequential engine lets some entities run through their holds. The parallel engines do not, so they are the check.
#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

// Whole-number times, so that arrivals tie with the ends of holds.
constexpr const char* patient_line = R"(
  param int lines = 1, jobs = 300;
  param int server_fails_at = -1, source_fails_at = -1;
  message job { int id; };
  message tool;
  message check { int count; };

  void work(int most) { hold(urand(0, most)); }

  entity server { ename next } {
    long sum;
    for (;;) wait until {
      mtype(job) and mtype(tool) {
        work(5);
        if (msg.job.id == server_fails_at) error("the server fails");
        sum = sum * 31 + msg.job.timestamp + sclock();
        invoke self with tool after urand(0, 2);
        invoke next with job{msg.job.id};
      }
      or mtype(check) for (int i = 0; i < msg.check.count; i++) { hold(0.125); sum = sum * 3 + 1; }
    }
    finalize { report("sum", sum); report("left", qsize(job)); report("end", sclock()); }
  }

  entity printer {} {
    for (;;) wait until mtype(job) { hold(1); printf("%g job %d\n", sclock(), msg.job.id); }
  }

  entity source { ename to } {
    invoke to with tool;
    for (int id = 0; id < jobs; id++) {
      hold(urand(0, 6));
      if (id == source_fails_at) error("the source fails");
      invoke to with job{id};
      if (id % 100 == 99) invoke to with check{id == jobs - 1 ? 900 : 100};
    }
  }

  entity driver {} {
    for (int line = 0; line < lines; line++) {
      ename second = new server{new printer{}};
      invoke second with tool;
      new source{new server{second}};
    }
  })";

bool holds_decoupled(const std::string& entity) {
  const Folder folder;
  folder.write("model.sim", "param int work = 0; message a { int n; }; message b; entity e {} {" + entity +
                                "} entity driver {} { new e{}; }");
  const Outcome emitted = folder.simc({"emit", "model.sim"});
  INFO(entity << emitted.err);
  REQUIRE(emitted.status == 0);
  return emitted.out.find("holds_decoupled") != std::string::npos;
}

TEST_CASE("running through a hold changes nothing") {
  const Model model = Model::from_text(patient_line);
  CHECK_THAT(model.folder().simc({"emit", "model.sim"}).out, Catch::Contains("holds_decoupled"));
  const std::vector<Model::Layout> others{{{}, {"--protocol", "conditional", "--threads", "2"}},
                                          {{}, {"--protocol", "time-warp", "--threads", "1"}}};
  for (const std::string lines : {"lines=1", "lines=8"}) {
    CHECK(model.run_in(others, params({lines})).status == 0);
    for (const std::string until : {"99", "100", "100.5", "333"})
      CHECK(model.run_in(others, params({lines}) + Words{"--until", until}).status == 0);

    // A server that is ahead of the source may fail first in real time, and still be the later.
    std::string errors;
    for (int id = 110; id < 130; id += 2) {
      const Words failing = params({lines, "server_fails_at=110", "source_fails_at=" + std::to_string(id)});
      errors += model.run_in(others, failing).err;
    }
    CHECK_THAT(errors, Catch::Contains("the source fails"));
    CHECK_THAT(model.run_in(others, params({lines, "server_fails_at=110"})).err, Catch::Contains("the server fails"));
  }
}

TEST_CASE("an entity that could notice does not run through its holds") {
  CHECK(holds_decoupled("for (;;) wait until mtype(a) hold(1);"));
  CHECK(holds_decoupled(
      "vector<int> v; for (int i = 0; i < urand(1, 9); i++) hold(1);"
      "for (;;) wait until mtype(a) { hold(1); for (int n : v) for (int i = 3; i > 0; i--) urand(0, 2); }"));
  CHECK(holds_decoupled("for (;;) wait until mtype(a) { hold(1); for (int i = 0; i < work; i++) urand(0, 2); }"));
  for (const std::string entity : {
           "for (;;) wait until mtype(a) st (msg.a.n > sclock()) hold(1);",
           "for (;;) wait until mtype(a) max n hold(1);",
           "for (;;) wait 2 until { mtype(a) hold(1); or mtype(timeout) ; }",
           "for (;;) wait until mtype(a) hold(qsize(a));",
           "for (;;) wait until mtype(a) { hold(1); printf(\"a\"); }",
           "for (;;) wait until mtype(a) { hold(1); if (msg.a.n) terminate(); }",
           "for (;;) wait until mtype(a) { hold(1); if (msg.a.n) break; }",
           "for (;;) wait until mtype(a) { hold(1); stop(3); }",
           "for (;;) wait until mtype(a) { hold(1); while (msg.a.n) continue; }",
           "for (;;) wait until mtype(a) { hold(1); for (int i = 0; i < msg.a.n; i++) urand(0, 2); }",
           "for (;;) wait until mtype(a) { event_id id = invoke self with a{1} after 2; hold(1); cancel(id); }",
           "int n; prehandler mtype(b) { n++; } for (;;) wait until mtype(a) hold(n);",
       }) {
    INFO(entity);
    CHECK(!holds_decoupled(entity));
  }
}

}  // namespace
}  // namespace test
