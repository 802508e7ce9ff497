// Machines with limits: on address space, and on processor time.
#include <catch2/catch.hpp>

#include "runtime/system/cores.h"
#include "tests/support/model.h"

namespace test {
namespace {

TEST_CASE("stacks leave a limited address space to the model") {
  if (is_sanitized) return;
  const Model model = Model::from_text(R"(
    long depth(int left) { return left == 0 ? 0 : 1 + depth(left - 1); }
    entity part {} { vector<char> hoard; hoard.resize(40000000); hold(1); printf("%d\n", depth(9990)); }
    entity driver {} { for (int i = 0; i < 8; i++) new part{} at i; })");
  const std::string expected = model.run().out;
  for (const std::string limit : {"-v 800000", "-v 1200000", "-v 2000000", "-d 1200000"}) {
    for (const std::string protocol : {"sequential", "conditional", "cct"}) {
      INFO(limit << " " << protocol);
      const std::string script = "ulimit " + limit + R"(; exec ./model --threads 8 --protocol "$0")";
      const Outcome outcome = model.folder().execute({"bash", "-c", script, protocol});
      CHECK(outcome.err.empty());
      CHECK(outcome.out == expected);
    }
  }
}

TEST_CASE("a stack has room for a large variable under such a limit") {
  if (is_sanitized) return;
  const Model model = Model::from_text(R"(
    param int place = 7;
    long pick() { long numbers[6000000]; numbers[place] = 5; return numbers[place * place / 7]; }
    entity driver {} { printf("%d\n", pick()); })");
  CHECK(model.folder().execute({"bash", "-c", "ulimit -v 1200000; exec ./model"}).out == "5\n");
}

TEST_CASE("calls too deep for a limited stack are the machine's shortage, and not a model error") {
  if (is_sanitized) return;
  const Model model = Model::from_text(R"(
    param int depth = 9000;
    long sink(int left) { long row[200]; row[left % 200] = left; return left == 0 ? 0 : sink(left - 1) + row[left * left % 200]; }
    long heavy(int left) { long row[20000]; row[left] = left; return left == 0 ? 0 : heavy(left - 1) + row[left * left % 200]; }
    entity part {} { hold(1); printf("%d\n", depth > 0 ? sink(depth) : heavy(-depth)); }
    entity driver {} { for (int i = 0; i < 4; i++) new part{} at i; })");
  const Words limited{"bash", "-c", R"(ulimit -v 1200000; exec ./model --protocol conditional --threads 4 "$@")", "_"};
  CHECK(model.folder().execute(limited).out == model.run().out);
  const Outcome short_of_stack = model.folder().execute(limited + params({"depth=-2000"}));
  CHECK(short_of_stack.status == 1);
  CHECK_THAT(short_of_stack.err, Catch::Contains("out of memory") && Catch::Contains("ulimit -v"));
}

TEST_CASE("the CPU quota is the least of the control groups around the process") {
  const Folder folder;
  const auto quota = [&] { return sim::cpu_quota(folder.path().string()); };
  CHECK(!quota());

  SECTION("version 2") {
    folder.write("proc/self/cgroup", "0::/jobs/ours\n");
    folder.write("proc/self/mountinfo", "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
    folder.write("sys/fs/cgroup/jobs/ours/cpu.max", "max 100000\n");
    CHECK(!quota());
    folder.write("sys/fs/cgroup/jobs/ours/cpu.max", "400000 100000\n");
    CHECK(quota() == 4);
    folder.write("sys/fs/cgroup/jobs/cpu.max", "150000 100000\n");
    CHECK(quota() == 1.5);
  }
  SECTION("version 1, in a container") {
    folder.write("proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/docker/c1\n");
    folder.write("proc/self/mountinfo", "41 33 0:31 /docker/c1 /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu,cpuacct\n");
    folder.write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
    folder.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
    CHECK(!quota());
    folder.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
    CHECK(quota() == 0.5);
  }
}

}  // namespace
}  // namespace test
