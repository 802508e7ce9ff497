// How a model knows that a launcher started it. These need no MPI: they set a launcher's variables by hand.
#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

TEST_CASE("a model never runs as several copies by mistake, and loads MPI only under a launcher") {
  const Model model = Model::from_text(R"(
    #include <sim/files.sim>
    entity driver {} {
      long found;
      for (string line : read_lines("/proc/self/maps")) found += line.find("libmpi") >= 0;
      printf("%d\n", found);
    })");
  const auto run_with = [&](const Words& settings) {
    const Words alone{"env", "OMPI_MCA_ess_singleton_isolated=1", "OMPI_MCA_btl=self", "OMPI_MCA_pml=ob1"};
    return model.folder().execute(alone + settings + Words{"./model", "--protocol", "conditional"});
  };
  CHECK(run_with({}).out == "0\n");
  CHECK(run_with({"OMPI_COMM_WORLD_SIZE=1", "SLURM_STEP_NUM_TASKS=4"}).out == "0\n");
  CHECK(run_with({"SLURM_STEP_NUM_TASKS=1", "PMIX_RANK=0", "PMIX_NAMESPACE=slurm.pmix.7.0"}).out == "0\n");
  CHECK(run_with({"SLURM_NTASKS=4", "SLURM_PROCID=0"}).out == "0\n");  // a batch script
  CHECK(run_with({"SLURM_STEP_NUM_TASKS=4", "SIMC_NO_MPI=1"}).out == "0\n");

  const Outcome first = run_with({"SLURM_STEP_NUM_TASKS=4", "SLURM_PROCID=0"});
  CHECK(first.status == 1);
  CHECK(first.out.empty());
  CHECK_THAT(first.err, Catch::Contains(std::string("started 4 processes, but ") +
                                        (has_mpi() ? "MPI sees 1" : "simc was built without MPI")));
  const Outcome other = run_with({"SLURM_STEP_NUM_TASKS=4", "SLURM_PROCID=1"});
  CHECK((other.out + other.err).empty());

  for (const std::string variable : {"PMIX_RANK", "PALS_RANKID"}) {
    const Outcome copy = run_with({variable + "=2"});
    CHECK(copy.status == 1);
    CHECK(copy.out.empty());
    CHECK_THAT(copy.err, Catch::Contains("started at least 3 processes, but "));
    CHECK(run_with({variable + "=2", "SLURM_STEP_NUM_TASKS=1"}).err == copy.err);
    const Outcome alone = run_with({variable + "=0"});  // it may be the only one
    INFO(alone.err);
    CHECK(alone.status == 0);
  }
  const Outcome forced = run_with({"SIMC_FORCE_MPI=1"});
  CHECK((has_mpi() ? forced.status == 0 && forced.out != "0\n" : forced.status == 1));
}

TEST_CASE("ranks find each other under a launcher that does not give their number") {
  if (!has_mpi()) return;
  const Model model = Model::from_text(R"(entity driver {} { printf("once\n"); })");
  const Words hides_size{"env", "-u", "OMPI_COMM_WORLD_SIZE", "-u", "OMPI_COMM_WORLD_RANK", "-u", "PMI_SIZE"};
  for (const Words& setting : {Words{}, Words{"SIMC_FORCE_MPI=1", "SLURM_STEP_NUM_TASKS=1"}}) {
    Stats stats;
    CHECK(model.run({"--protocol", "conditional"}, stats, mpirun(2) + hides_size + setting).out == "once\n");
    CHECK(stats["ranks"] == 2);
  }
}

}  // namespace
}  // namespace test
