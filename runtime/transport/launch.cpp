#include "runtime/transport/launch.h"

#include <dlfcn.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <string_view>
#include <system_error>

// The program carries the MPI module inside itself, so that it can be copied to other machines as one file.
#ifdef SIMC_MPI_MODULE
#define SIMC_MPI_MODULE_BYTES ".incbin \"" SIMC_MPI_MODULE "\"\n"
#else
#define SIMC_MPI_MODULE_BYTES ""
#endif
asm(".pushsection .rodata\nsimc_mpi_module:\n" SIMC_MPI_MODULE_BYTES "simc_mpi_module_end:\n.popsection");
extern "C" [[gnu::visibility("hidden")]] const char simc_mpi_module[], simc_mpi_module_end[];

namespace sim {
namespace {

struct Launcher {
  const char* rank;
  const char* size;
};

// Slurm comes last, since mpirun may use srun to start its own daemons. SLURM_NTASKS would not do: it is set for a
// batch script too.
constexpr std::array launchers{Launcher{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                               Launcher{"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"}, Launcher{"PMI_RANK", "PMI_SIZE"},
                               Launcher{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}};

// These come with no size. PALS says only how many processes are on this machine.
constexpr std::array lone_ranks{"PMIX_RANK", "PALS_RANKID", "ALPS_APP_PE", "PMI_RANK", "OMPI_COMM_WORLD_RANK"};

const char* setting_of(const char* variable) {
  return std::getenv(variable);  // NOLINT(concurrency-mt-unsafe): no other thread runs yet
}

int number_in(const char* variable) {
  const char* value = setting_of(variable);
  const std::string_view text = value != nullptr ? value : "";
  int number = 0;
  std::from_chars(text.begin(), text.end(), number);
  return number;
}

bool is_switched_on(const char* variable) {
  const std::string_view value = setting_of(variable) != nullptr ? setting_of(variable) : "";
  return !value.empty() && value != "0" && value != "false" && value != "no" && value != "off";
}

// As when mpiexec is typed at the shell of 'srun --pty'. A PMIx rank may be srun's own.
bool has_launcher_within_slurm() {
  const char* job = setting_of("PMIX_NAMESPACE");
  return setting_of("PALS_RANKID") != nullptr || setting_of("ALPS_APP_PE") != nullptr || number_in("PMIX_RANK") > 0 ||
         (job != nullptr && !std::string_view(job).starts_with("slurm"));
}

void* load_module(std::string& problem) {
  const std::string_view module(simc_mpi_module, simc_mpi_module_end);
  if (std::string_view(SIMC_MPI_MODULE_BYTES).empty()) {
    problem = "simc was built without MPI; install MPI and build simc and the model again";
    return nullptr;
  }
  const int file = memfd_create("simc-mpi", MFD_CLOEXEC);
  if (file < 0 || write(file, module.data(), module.size()) != static_cast<ssize_t>(module.size())) {
    problem = "MPI cannot be loaded: " + std::generic_category().message(errno);
    return nullptr;
  }
  // Globally, since MPI's own plug-ins may look for its symbols there. The file stays open, so that no other library
  // is ever loaded under its name.
  void* handle = dlopen(("/proc/self/fd/" + std::to_string(file)).c_str(), RTLD_NOW | RTLD_GLOBAL);
  if (handle == nullptr) problem = std::string("MPI cannot be loaded: ") + dlerror();  // NOLINT(concurrency-mt-unsafe)
  return handle;
}

}  // namespace

std::optional<Launch> find_launch() {
  if (is_switched_on("SIMC_NO_MPI")) return std::nullopt;
  const bool is_forced = is_switched_on("SIMC_FORCE_MPI");
  for (const Launcher& launcher : launchers) {
    if (is_forced) break;  // the variables may be an outer launcher's
    const int size = number_in(launcher.size);
    if (size > 1) return Launch{number_in(launcher.rank), size, true};
    if (size == 1 && (&launcher != &launchers.back() || !has_launcher_within_slurm())) return std::nullopt;
  }
  for (const char* variable : lone_ranks) {
    if (setting_of(variable) == nullptr) continue;
    const int rank = number_in(variable);
    return Launch{rank, std::max(rank + 1, std::max(number_in("PALS_LOCAL_SIZE"), 1)), false, is_forced};
  }
  return is_forced ? std::optional(Launch{.is_forced = true}) : std::nullopt;
}

std::unique_ptr<Network> start_network(const Launch& launch, std::string& problem) {
  void* module = load_module(problem);
  if (module == nullptr) {
    // If there are other processes, they will say so.
    if (launch.least_size == 1 && !launch.is_forced) problem.clear();
    return nullptr;
  }
  // With more ranks than cores, Open MPI would give up the core whenever a busy worker looks for mail.
  setenv("OMPI_MCA_mpi_yield_when_idle", "0", 0);  // NOLINT(concurrency-mt-unsafe)
  std::unique_ptr<Network> network(reinterpret_cast<decltype(&simc_start_mpi)>(dlsym(module, "simc_start_mpi"))());
  if (network == nullptr) {
    problem = "this MPI does not support MPI_THREAD_SERIALIZED";
  } else if (network->size() < launch.least_size || (launch.knows_size && network->size() > launch.least_size)) {
    problem = "MPI sees " + std::to_string(network->size()) +
              "; use the mpirun of the MPI that simc was built with, or srun with the --mpi option that suits it";
    network.reset();
  }
  return network;
}

}  // namespace sim
