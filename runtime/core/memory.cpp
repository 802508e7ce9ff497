// All memory that a model can make grow passes through here, so a speculative event cannot take much of it, and no run
// goes far past --memory-limit.
#include "runtime/core/memory.h"

#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <new>

#include "runtime/core/text.h"
#include "runtime/core/worker.h"

namespace sim {
namespace {

std::string beyond_limit(const Worker& worker) {
  return "the model needs more memory than the --memory-limit of " +
         size_text(worker.simulation().options().memory_limit) + " (at time " + number_text(worker.now()) + ")";
}

}  // namespace

std::size_t resident_bytes() {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return resident * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

std::string size_text(std::size_t bytes) {
  auto size = static_cast<double>(bytes) / 1024;
  const char* unit = "KMGTPE";
  for (; size >= 1024; ++unit) size /= 1024;
  return std::string(view(format("%.4g ", size))) + *unit + "iB";
}

void expect_allocation(unsigned long bytes) {
  Worker* worker = Worker::current_if_any();
  if (worker != nullptr && !worker->note_allocation(bytes)) fatal(beyond_limit(*worker));
}

void* allocate_items(long count, unsigned long item_size) {
  constexpr unsigned long beyond_any_machine = 1UL << 60;
  unsigned long bytes = 0;
  if (__builtin_mul_overflow(static_cast<unsigned long>(count), item_size, &bytes)) bytes = beyond_any_machine;
  Worker* worker = Worker::current_if_any();
  if (worker != nullptr && !worker->note_allocation(std::min(bytes, beyond_any_machine)))
    worker->lack_memory(beyond_limit(*worker));
  void* items = std::malloc(bytes);
  if (items != nullptr) return items;
  if (worker != nullptr) worker->lack_memory("out of memory");
  throw std::bad_alloc();
}

void release_items(void* items, unsigned long bytes) {
  if (Worker* worker = Worker::current_if_any()) worker->note_release(bytes);
  std::free(items);
}

void Worker::lack_memory(const std::string& complaint) {
  require_certainty();
  if (!defers_shortage_) fatal(complaint);
  if (!shortage_ || now_ < shortage_->key) shortage_ = Failure{now_, complaint};
  throw ModelError{};
}

void Worker::report_shortage() const {
  if (shortage_ && shortage_->key <= end_) fatal(shortage_->message);
}

bool Worker::note_allocation(std::size_t bytes) {
  if (allocated_ + static_cast<long>(bytes) > speculative_ceiling_) require_certainty();
  const std::size_t limit = simulation_.options().memory_limit;
  if (limit != 0 && (unchecked_bytes_ += bytes) > limit / 256) {
    unchecked_bytes_ = 0;
    if (resident_bytes() + bytes > limit) {
      require_certainty();
      return false;
    }
  }
  allocated_ += static_cast<long>(bytes);
  return true;
}

}  // namespace sim
