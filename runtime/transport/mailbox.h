// Where batches wait for one worker. Any thread may put one in.
#pragma once

#include <atomic>
#include <mutex>
#include <span>
#include <thread>
#include <vector>

namespace sim {

constexpr std::size_t cache_line = 64;

inline void relax() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

class alignas(cache_line) Mailbox {
 public:
  void put(std::span<const char> batch) {
    const std::scoped_lock lock(lock_);
    mail_.insert(mail_.end(), batch.begin(), batch.end());
    has_mail_ = true;
  }

  bool has_mail() const { return has_mail_; }

  // Replaces 'batches' by all that are here, if there are any.
  bool take(std::vector<char>& batches) {
    if (!has_mail_) return false;
    batches.clear();
    const std::scoped_lock lock(lock_);
    mail_.swap(batches);
    has_mail_.store(false, std::memory_order_relaxed);
    return true;
  }

 private:
  // Held only to copy one batch, which is less than a sleep would cost.
  class SpinLock {
   public:
    void lock() {
      for (int tries = 0; held_.exchange(true, std::memory_order_acquire); ++tries) {
        tries < 64 ? relax() : std::this_thread::yield();
      }
    }
    void unlock() { held_.store(false, std::memory_order_release); }

   private:
    std::atomic<bool> held_ = false;
  };

  SpinLock lock_;  // guards 'mail_'
  std::vector<char> mail_;
  std::atomic<bool> has_mail_ = false;  // lets the owner look without the lock
};

}  // namespace sim
