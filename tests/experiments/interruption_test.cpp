#include <catch2/catch.hpp>

#include "tests/support/model.h"
#include "tests/support/pages.h"

namespace test {

using Catch::Contains;

// The run with one seed signals the experiment. A terminal would signal the run too.
TEST_CASE("an experiment that is interrupted keeps the runs that have finished, and says how far it got") {
  const Folder folder;
  folder.write("model.sim", R"(
    extern int interrupt(int, int);
    param int signal = 15;
    param int last = 3;
    param bool too = false;
    entity driver {} { report("square", __seed() * __seed() + (__seed() == last ? interrupt(signal, too) : 0)); }
  )");
  folder.write("interrupt.c", R"(
    #include <signal.h>
    #include <unistd.h>
    int interrupt(int number, int too) {
      kill(getppid(), number);
      signal(number, SIG_DFL);
      if (too) raise(number);
      for (;;) pause();
    }
  )");
  REQUIRE(folder.simc({"build", "model.sim", "interrupt.c"}).status == 0);
  const Words experiment{"env", "--default-signal=INT", "./model", "--replications", "6", "--threads", "1"};

  Outcome outcome = folder.execute(experiment + Words{"--results", "r.csv", "--report", "r.html"});
  CHECK(outcome.status == 143);
  CHECK(outcome.out == "result  runs  mean  95% +/-\nsquare     2   2.5    19.06\n");
  CHECK(outcome.err == example("stopped-experiment"));
  const std::string kept = "run,seed,status,signal,last,too,square\n1,1,ok,15,3,false,1\n2,2,ok,15,3,false,4\n";
  CHECK(folder.read("r.csv") == kept);
  CHECK_THAT(folder.read("r.html"), Contains("<b>2</b>of 6 runs, then stopped"));

  // Run 3 is the first that it does again.
  outcome = folder.execute(experiment + Words{"--results", "r.csv", "--resume", "r.csv.checkpoint"});
  CHECK_THAT(outcome.err, Contains("going on after 2 finished runs") && Contains("after 2 of 6 runs"));
  CHECK(folder.read("r.csv") == kept);

  outcome = folder.execute(experiment + params({"signal=2", "too=true", "last=1"}) + Words{"--results", "r.csv"});
  CHECK(outcome.status == 130);
  CHECK(outcome.err == "model.sim: stopped by Ctrl-C after 0 of 6 runs\n");
  CHECK(folder.read("r.csv") == kept);

  outcome = folder.execute(experiment + params({"signal=10", "too=true"}));
  CHECK(outcome.status == 138);
  CHECK(outcome.err == "model.sim: stopped by SIGUSR1 after 2 of 6 runs, whose results are kept\n");
  CHECK_THAT(outcome.out, Contains("square     2   2.5"));

  if (!has_mpi()) return;
  outcome = folder.execute(mpirun(2) + experiment + params({"last=2"}) + Words{"--results", "r.csv"});
  CHECK(outcome.status == 143);
  CHECK_THAT(outcome.err, Contains("stopped by SIGTERM after 3 of 6 runs"));
  CHECK(folder.read("r.csv") ==
        "run,seed,status,signal,last,too,square\n1,1,ok,15,2,false,1\n3,3,ok,15,2,false,9\n5,5,ok,15,2,false,25\n");
}

}  // namespace test
