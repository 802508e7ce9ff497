#include "runtime/system/threads.h"

#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>

#include <algorithm>
#include <deque>
#include <new>
#include <system_error>

#include "runtime/system/exit.h"

namespace sim {
namespace {

// Address space only: pages are not used until calls reach them.
constexpr std::size_t largest_stack = std::size_t{1} << 30;
constexpr std::size_t smallest_stack = std::size_t{4} << 20;
std::size_t wanted_stack = smallest_stack;  // for this model, at least

// Both 'ulimit -v' and 'ulimit -d' count stacks in full.
std::size_t address_space() {
  rlim_t least = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) least = std::min(least, limit.rlim_cur);
  }
  return least;
}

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
  std::size_t stack_size;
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

// Where the system refuses one, a smaller stack will do for nearly every model.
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

void prepare_threads(std::size_t largest_frame) {
  wanted_stack = std::min(smallest_stack + 4 * largest_frame, largest_stack);
  // malloc reserves 64 MiB at a time for each thread's own arena.
  constexpr std::size_t room_for_arena = std::size_t{2} << 30;
  if (const std::size_t room = address_space(); room != RLIM_INFINITY) {
    const int arenas = static_cast<int>(std::min<std::size_t>(room / room_for_arena, 1024) + 1);
    mallopt(M_ARENA_MAX, arenas);  // NOLINT(concurrency-mt-unsafe)
  }
}

std::size_t stack_size_for(int threads) {
  constexpr std::size_t mebibyte = std::size_t{1} << 20;
  const std::size_t share = address_space() / 32 / static_cast<std::size_t>(threads);
  return std::clamp(share, wanted_stack, largest_stack) / mebibyte * mebibyte;
}

void run_on_threads(int first, int last, const std::function<void(int)>& task, const std::function<void()>& meanwhile) {
  std::deque<Thread> threads;
  for (int index = first; index < last; ++index)
    start(threads.emplace_back(Thread{[&task, index] { task(index); }, stack_size_for(last - first)}));
  run_guarded(meanwhile);
  for (const Thread& thread : threads) pthread_join(thread.handle, nullptr);
}

std::size_t own_stack_size() { return own_stack().size; }

// Some of it goes to the thread's own variables.
bool has_full_stack() { return own_stack().size > largest_stack / 8 * 7; }

// The last quarter is left for the frame that crosses the floor, and for reporting it.
const char* stack_floor() { return static_cast<const char*>(own_stack().lowest) + own_stack().size / 4; }

}  // namespace sim
