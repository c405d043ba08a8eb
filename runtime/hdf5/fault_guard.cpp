#include "nullcone/runtime/hdf5/fault_guard.hpp"

#include <hdf5.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstring>
#include <ctime>

#include "nullcone/runtime/hdf5/input.hpp"

namespace nullcone::runtime::hdf5 {
namespace {

/// In seconds of the reading thread's own processor time, which a slow disk does not use.
constexpr std::time_t patience = 5;
constexpr std::size_t values_per_second = 1'000'000;

thread_local bool guarding = false;
std::atomic<const char*> guarded_place = nullptr;
int status_on_fault = 0;
timer_t watchdog{};

void print(const char* text) {
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, text, std::strlen(text));
}

/// A fault anywhere else is not the file's, and takes its usual course.
void on_fault(int signal) {
  const char* place = guarded_place;
  if (place == nullptr) {
    std::raise(signal);
    return;
  }
  for (const char* text : {"error: ", place, " is so damaged that the HDF5 library fails on it",
                           damage_advice, "\n"}) {
    print(text);
  }
  _exit(status_on_fault);
}

void set_watchdog(std::time_t seconds) {
  const itimerspec once{{}, {seconds, 0}};
  timer_settime(watchdog, 0, &once, nullptr);
}

}  // namespace

void exit_on_library_fault(int exit_status) {
  // After such a file the library's clean-up at exit fails too. Every file is closed before then.
  H5dont_atexit();
  status_on_fault = exit_status;
  sigevent expiry{};
  expiry.sigev_notify = SIGEV_SIGNAL;
  expiry.sigev_signo = SIGVTALRM;
  if (guarding || timer_create(CLOCK_THREAD_CPUTIME_ID, &expiry, &watchdog) != 0) {
    return;
  }
  guarding = true;
  // Records that point to themselves overflow the usual stack.
  static std::array<char, 64 << 10> spare_stack;
  stack_t stack{};
  stack.ss_sp = spare_stack.data();
  stack.ss_size = spare_stack.size();
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_handler = on_fault;
  action.sa_flags = SA_ONSTACK | SA_RESETHAND;
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGVTALRM}) {
    sigaction(signal, &action, nullptr);
  }
}

Reading::Reading(const std::string& place, std::size_t values) {
  if (guarding) {
    guarded_place = place.c_str();
    set_watchdog(patience + static_cast<std::time_t>(values / values_per_second));
  }
}

Reading::~Reading() {
  if (guarding) {
    set_watchdog(0);
    guarded_place = nullptr;
  }
}

}  // namespace nullcone::runtime::hdf5
