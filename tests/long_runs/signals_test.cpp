// Ctrl-C, SIGTERM and the progress line.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <catch2/catch.hpp>
#include <csignal>
#include <limits>

#include "runtime/long_runs/progress.h"
#include "tests/support/model.h"
#include "tests/support/pages.h"
#include "tests/support/resuming.h"

namespace test {
namespace {

// It never ends by itself, and prints enough to be seen at once. The driver's hold is one that could run ahead.
constexpr const char* endless_ring = R"(
  param int stations = 40;
  param bool hangs = false;
  message token { int laps; };
  entity station { int id } {
    long served;
    invoke self with token{0};
    for (;;) wait until mtype(token) {
      hold(0.1 + expon(1));
      invoke entities(station)[(id + 1) % stations] with token{msg.token.laps + 1};
      if (++served % 50 == 0) printf("%.9f %d %d\n", sclock(), id, msg.token.laps);
    }
    finalize { report("served", served); }
  }
  entity driver {} {
    for (int id = 0; id < stations; id++) new station{id};
    if (hangs) { hold(9000); for (;;) continue; }
    hold(1e15);
    invoke entities(station)[0] with token{0};
  })";

// Sends the signal once the shell's test holds. A shell's background job would otherwise ignore Ctrl-C.
Outcome interrupt(const Folder& folder, const std::string& signal, const Words& command,
                  const std::string& is_due = "[ -s .out ]") {
  const std::string script = fmt::format(
      R"(env --default-signal=INT "$@" & until {}; do sleep 0.01; done; kill -s {} $!; wait $! 2>/dev/null)", is_due,
      signal);
  return folder.execute(Words{"sh", "-c", script, "sh"} + command);
}

double time_reached(const Outcome& outcome) {
  const std::string label = " at time ";
  INFO(outcome.err);
  REQUIRE(outcome.err.find(label) != std::string::npos);
  return std::stod(outcome.err.substr(outcome.err.find(label) + label.size()));
}

void check_resumes(const Model& model, const Outcome& stopped, const Words& settings) {
  const Words until{"--until", std::to_string(time_reached(stopped) + 200)};
  const Outcome rest = model.run(until + Words{"--resume", "saved"});
  CHECK(rest.status == 0);
  CHECK((stopped.out + rest.out == model.run(settings + until).out));
}

TEST_CASE("a signal stops a run at a committed point") {
  const Model model = Model::from_text(endless_ring);
  const Folder& folder = model.folder();
  const std::vector<Words> ways{{"-p", "stations=1"},          {},
                                {"--protocol", "conditional"}, {"--protocol", "null-message"},
                                {"--protocol", "cct"},         {"--protocol", "time-warp"},
                                {"--protocol", "btb"}};
  for (const Words& way : ways) {
    INFO(fmt::format("{}", fmt::join(way, " ")));
    const Words settings = way == ways[0] ? way : Words{};
    const Words command = Words{"./model", "--threads", "3"} + way;

    const Outcome saved = interrupt(folder, "TERM", command + Words{"--checkpoint", "saved"});
    CHECK(saved.status == 128 + SIGTERM);
    CHECK_THAT(saved.err, Catch::Contains("stopped by SIGTERM at time") && Catch::Contains("--resume saved"));
    check_resumes(model, saved, settings);

    const Outcome stopped = interrupt(folder, "INT", command);
    CHECK(stopped.status == 128 + SIGINT);
    CHECK_THAT(stopped.err, Catch::Contains("stopped by Ctrl-C at time"));
    const std::string longer = model.run(settings + Words{"--until", std::to_string(time_reached(stopped) + 1)}).out;
    CHECK((longer.starts_with(stopped.out) && stopped.out.ends_with('\n')));
  }

  if (has_mpi()) {
    const Words options{"./model", "--protocol", "optimistic", "--threads", "1", "--checkpoint", "saved"};
    const Outcome saved = interrupt(folder, "USR1", mpirun(2) + options);
    CHECK(saved.status == 128 + SIGUSR1);
    check_resumes(model, saved, {});
  }

  // Checkpoints in real time outlive a kill.
  const Words every{"./model", "--checkpoint", "timed", "--checkpoint-every", "0.01s"};
  const Outcome killed = interrupt(folder, "KILL", every, "[ -e timed ]");
  const Words until{"--until", std::to_string(time_reached(model.run({"--resume", "timed", "--until", "0"})) + 200)};
  CHECK((joined_output(killed, model.run(until + Words{"--resume", "timed"})) == model.run(until).out));

  const Outcome hung = folder.execute(
      {"sh", "-c", R"("$@" & until [ -s .out ]; do sleep 0.01; done; sleep 0.3; kill $!; wait $! 2>/dev/null)", "sh",
       "./model", "-p", "hangs=true"});
  CHECK(hung.status == 128 + SIGTERM);
  CHECK_THAT(hung.err, Catch::Contains("stopped by SIGTERM"));

  // The progress line needs a terminal.
  const Outcome shown =
      folder.execute({"sh", "-c",
                      "TERM=xterm script -qfc 'echo $$ >pid; exec ./model --dry-run --until 1e14' screen >/dev/null & "
                      "until grep -qs ' left' screen; do sleep 0.05; done; kill $(cat pid); wait; cat screen"});
  CHECK_THAT(shown.out, Catch::Contains(" of 1e+14 (0%), ") && Catch::Contains(" events a second, "));
  CHECK_THAT(shown.out, Catch::Contains("\r\x1b[Kmodel.sim: stopped by SIGTERM"));
}

TEST_CASE("a loop of holds that pass at once answers a signal, and is saved") {
  const Model model = Model::from_text(R"(
    param bool nested = false;
    param long cells = 0;
    entity clock {} {
      long ticks;
      vector<double> now, next;
      next.resize(cells);
      for (;;) { hold(1); ticks++; now = next; }
      finalize { report("ticks", ticks); }
    }
    entity driver {} { new clock{}; if (nested) hold(1e15); })");
  for (const Words& settings : {Words{}, params({"nested=true"}), params({"cells=1000000"})}) {
    std::filesystem::remove(model.folder().path() / "saved");
    const Words command = Words{"./model", "--checkpoint", "saved", "--checkpoint-every", "0.01s"} + settings;
    const Outcome stopped = interrupt(model.folder(), "USR1", command, "[ -e saved ]");
    CHECK(stopped.status == 128 + SIGUSR1);
    if (settings == params({"cells=1000000"})) CHECK(time_reached(stopped) < 65536);  // it waits for no count of rounds
    const double until = time_reached(stopped) + 200;
    CHECK(model.run({"--resume", "saved", "--until", std::to_string(until)}).result("ticks") == until);
  }
}

// METIS calls srand() when it has put in its own handler.
TEST_CASE("SIGTERM while METIS runs, or twice after it, leaves a checkpoint") {
  const Folder folder;
  folder.write("model.sim", R"(
    extern int signal_twice(int);
    param bool later = false;
    message hop;
    entity node { int i } {
      ename next = entities(node)[(i + 1) % 256];
      if (later && i == 0) printf("%d\n", signal_twice(0));
      for (;;) { hold(1); invoke next with hop after 1; wait until mtype(hop); }
    }
    entity driver {} { for (int i = 0; i < 256; i++) new node{i}; })");
  folder.write("signals.c", R"(
    #define _GNU_SOURCE
    #include <dlfcn.h>
    #include <signal.h>
    #include <stdlib.h>
    #include <unistd.h>
    int signal_twice(int result) {
      for (int count = 0; count < 2; count++) { kill(getpid(), SIGTERM); usleep(20000); }
      return result;
    }
    void srand(unsigned seed) {
      if (getenv("IN_METIS")) signal_twice(0);
      ((void (*)(unsigned))dlsym(RTLD_NEXT, "srand"))(seed);
    })");
  REQUIRE(folder.simc({"build", "model.sim", "signals.c"}).status == 0);
  const Words run{"./model", "--protocol", "conditional", "--threads", "2", "--checkpoint", "saved", "--until", "1e4"};
  for (const Words& command : {Words{"env", "IN_METIS=1"} + run, run + params({"later=true"})}) {
    CHECK_THAT(folder.execute(command).err, Catch::Contains("stopped by SIGTERM at time"));
    CHECK(std::filesystem::remove(folder.path() / "saved"));
  }
}

TEST_CASE("the progress line gives the time, the rate and what is left") {
  sim::Progress progress;
  progress.note(50, 100, 1'000'000);
  CHECK(!progress.is_worth_showing());
  progress.note(52, 250, 6'000'000);
  CHECK(progress.is_worth_showing());
  CHECK(progress.line(1000) + "\n" == example("progress"));
  CHECK(progress.line(1e6) == "time 250 of 1e+06 (0%), 2.5 million events a second, 3.7 h left");
  CHECK(progress.line(std::numeric_limits<double>::max()) == "time 250, 2.5 million events a second");

  // It forgets how the run began.
  progress.note(100, 300, 6'000'500);
  progress.note(110, 300, 6'001'500);
  CHECK(progress.line(1000) == "time 300 of 1000 (30%), 100 events a second");
}

}  // namespace
}  // namespace test
