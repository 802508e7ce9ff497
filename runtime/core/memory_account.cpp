#include "runtime/core/memory_account.h"

#include <cstdlib>
#include <new>

#include "runtime/core/worker.h"
#include "runtime/system/exit.h"
#include "runtime/system/memory.h"

namespace sim {

bool MemoryAccount::take(std::size_t bytes) {
  if (balance_ + static_cast<long>(bytes) > ceiling_) context_.require_certainty();
  if (limit_ != 0 && (unchecked_ += bytes) > limit_ / 256) {
    unchecked_ = 0;
    if (resident_bytes() + bytes > limit_) {
      context_.require_certainty();
      return false;
    }
  }
  balance_ += static_cast<long>(bytes);
  return true;
}

std::string MemoryAccount::beyond_limit() const {
  return "the model needs more memory than the --memory-limit of " + size_text(limit_) + " (at time " +
         number_text(context_.now()) + ")";
}

void MemoryAccount::run_short(const std::string& complaint) {
  context_.require_certainty();
  if (!defers_shortage_) fatal(complaint);
  if (!shortage_ || context_.now_key() < shortage_->key) shortage_ = Failure{context_.now_key(), complaint};
  throw ModelError{};
}

void MemoryAccount::report_shortage(const EventKey& end) const {
  if (shortage_ && shortage_->key <= end) fatal(shortage_->message);
}

void expect_allocation(unsigned long bytes) {
  Worker* worker = Worker::current_if_any();
  if (worker != nullptr && !worker->memory().take(bytes)) fatal(worker->memory().beyond_limit());
}

void* allocate_items(long count, unsigned long item_size) {
  constexpr unsigned long beyond_any_machine = 1UL << 60;
  unsigned long bytes = 0;
  if (__builtin_mul_overflow(static_cast<unsigned long>(count), item_size, &bytes)) bytes = beyond_any_machine;
  Worker* worker = Worker::current_if_any();
  if (worker != nullptr && !worker->memory().take(std::min(bytes, beyond_any_machine)))
    worker->memory().run_short(worker->memory().beyond_limit());
  void* items = std::malloc(bytes);
  if (items != nullptr) return items;
  if (worker != nullptr) worker->memory().run_short("out of memory");
  throw std::bad_alloc();
}

void release_items(void* items, unsigned long bytes) {
  if (Worker* worker = Worker::current_if_any()) worker->memory().give_back(bytes);
  std::free(items);
}

}  // namespace sim
