// All memory that a model can make grow passes through here, so a speculative event cannot take much of it, and no run
// goes far past --memory-limit.
#pragma once

#include "runtime/core/engine_context.h"
#include "runtime/core/run_end.h"

namespace sim {

class MemoryAccount {
 public:
  MemoryAccount(const EngineContext& context, std::size_t limit) : context_(context), limit_(limit) {}

  // The bytes that this worker has taken from the system, less those given back. Only differences mean anything.
  long balance() const { return balance_; }

  bool take(std::size_t bytes);  // false if they would pass the limit
  void give_back(std::size_t bytes) { balance_ -= static_cast<long>(bytes); }

  // A speculative event that takes more from now on is abandoned.
  void set_room(long bytes) { ceiling_ = balance_ + bytes; }

  std::string beyond_limit() const;

  // A container cannot grow. That ends the process, unless the engine runs events that an earlier error may yet rule
  // out. Then it stops the run as a model error does, and is reported if the run turns out to get that far.
  [[noreturn]] void run_short(const std::string& complaint);
  void defer_shortage(bool defers) { defers_shortage_ = defers; }
  void report_shortage(const EventKey& end) const;

 private:
  const EngineContext& context_;
  std::size_t limit_;
  long balance_ = 0;
  long ceiling_ = 0;
  std::size_t unchecked_ = 0;  // since the process was last held to its limit
  bool defers_shortage_ = false;
  std::optional<Failure> shortage_;
};

}  // namespace sim
