#include "runtime/core/threads.h"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <deque>
#include <new>
#include <system_error>
#include <thread>

#include "runtime/core/model_error.h"

namespace sim {
namespace {

// Address space only: pages are not used until calls reach them.
constexpr std::size_t largest_stack = std::size_t{1} << 30;
constexpr std::size_t smallest_stack = std::size_t{8} << 20;

struct Stack {
  Stack() {
    pthread_attr_t attributes;
    pthread_getattr_np(pthread_self(), &attributes);
    pthread_attr_getstack(&attributes, &lowest, &size);
    pthread_attr_destroy(&attributes);
  }

  void* lowest = nullptr;
  std::size_t size = 0;
};

const Stack& own_stack() {
  thread_local const Stack stack;
  return stack;
}

struct Thread {
  std::function<void()> task;
  std::size_t stack_size = largest_stack;
  pthread_t handle{};
};

void run_guarded(const std::function<void()>& task) {
  try {
    task();
  } catch (const std::bad_alloc&) {
    fatal("out of memory");
  }
}

void* thread_main(void* argument) {
  run_guarded(static_cast<const Thread*>(argument)->task);
  return nullptr;
}

// Under a limit on address space, a smaller stack will do for nearly every model.
void start(Thread& thread) {
  while (true) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, thread.stack_size);
    const int problem = pthread_create(&thread.handle, &attributes, thread_main, &thread);
    pthread_attr_destroy(&attributes);
    if (problem == 0) return;
    if (thread.stack_size <= smallest_stack)
      fatal("cannot start a thread: " + std::generic_category().message(problem));
    thread.stack_size = std::max(thread.stack_size / 16, smallest_stack);
  }
}

}  // namespace

int available_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

void run_on_threads(int first, int last, const std::function<void(int)>& task, const std::function<void()>& meanwhile) {
  std::deque<Thread> threads;
  for (int index = first; index < last; ++index) start(threads.emplace_back(Thread{[&task, index] { task(index); }}));
  run_guarded(meanwhile);
  for (const Thread& thread : threads) pthread_join(thread.handle, nullptr);
}

std::size_t own_stack_size() { return own_stack().size; }

// The last quarter is left for the frame that crosses the floor, and for reporting it.
const char* stack_floor() { return static_cast<const char*>(own_stack().lowest) + own_stack().size / 4; }

}  // namespace sim
