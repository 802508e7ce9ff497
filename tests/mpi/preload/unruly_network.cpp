// Preloaded into a model, this makes MPI as unruly as its rules allow, through the profiling interface. Each sender's
// messages are hidden for random spells, so those of other senders and the collectives overtake them, and whatever has
// finished may be reported late. Only the order between one sender and one receiver is kept.
#include <mpi.h>

#include <chrono>
#include <cstdio>
#include <map>
#include <random>

namespace {

using Clock = std::chrono::steady_clock;

// NOLINTNEXTLINE(bugprone-exception-escape)
int random_below(int bound) {
  static std::minstd_rand generator(std::random_device{}());
  return static_cast<int>(generator() % static_cast<unsigned>(bound));
}

std::map<int, Clock::time_point> hidden_until;  // by sender
long held_back = 0;

}  // namespace

extern "C" int MPI_Improbe(int source, int tag, MPI_Comm comm, int* flag, MPI_Message* message, MPI_Status* status) {
  int size = 0;
  PMPI_Comm_size(comm, &size);
  const int sender = source == MPI_ANY_SOURCE ? random_below(size) : source;
  PMPI_Iprobe(sender, tag, comm, flag, status);
  if (*flag == 0) return MPI_SUCCESS;
  const auto [spell, is_new] = hidden_until.try_emplace(sender, Clock::now());
  if (is_new && random_below(3) == 0) {
    spell->second += std::chrono::microseconds(random_below(2000));
    ++held_back;
  }
  *flag = 0;
  if (Clock::now() < spell->second) return MPI_SUCCESS;
  hidden_until.erase(spell);
  return PMPI_Improbe(sender, tag, comm, flag, message, status);
}

extern "C" int MPI_Test(MPI_Request* request, int* flag, MPI_Status* status) {
  *flag = 0;
  return *request != MPI_REQUEST_NULL && random_below(4) != 0 ? MPI_SUCCESS : PMPI_Test(request, flag, status);
}

// The file shows that the test has had its effect.
extern "C" int MPI_Finalize() {
  if (std::FILE* file = held_back > 0 ? std::fopen("held_back", "w") : nullptr) std::fclose(file);
  return PMPI_Finalize();
}
