// The signals that ask a process to stop. One that is ignored, as under nohup, stays so.
#pragma once

#include <array>
#include <csignal>
#include <functional>
#include <string>

#include "runtime/system/exit.h"

namespace sim {

// mpirun passes on SIGUSR1 and waits, but follows the others with SIGKILL.
inline constexpr std::array stop_signals{SIGINT, SIGTERM, SIGHUP, SIGUSR1};

// 'notice' is called in the handler.
void catch_signals(void (*notice)());

// They end the process at once again.
void release_signals();

// The first that was caught, or 0.
int received_signal();
std::string signal_name(int signal);

inline ExitStatus exit_for(int signal) { return static_cast<ExitStatus>(128 + signal); }

// As if it had not been caught, so that a shell's loop stops too.
[[noreturn]] void die_of(int signal);

// Runs the program on a new thread. That and all later threads block SIGTERM, and this one takes it for them, so that
// it can be made to wait.
void run_behind_sigterm_gate(const std::function<void()>& program);

// For a library that takes SIGTERM for its own errors while it runs, as METIS does. One from outside waits until the
// call is over and the handler is back as it was.
void without_sigterm(const std::function<void()>& call);

}  // namespace sim
