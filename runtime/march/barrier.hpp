#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>

#include "nullcone/runtime/march/shares.hpp"
#include "nullcone/runtime/sphere/matrix_product.hpp"

namespace nullcone::runtime {

/// Where threads meet, tens of thousands of times a second. They spin while each has a core, and
/// sleep when they find that they must share. OpenMP's barrier goes on spinning then, which makes
/// the march many times slower, and std::barrier sleeps too soon.
class alignas(cache_line * sizeof(double)) Barrier {
 public:
  /// Returns when all the workers have come, with the one that came last.
  Worker wait(Worker worker);

 private:
  void wait_for_end_of(unsigned round);
  void end_round(unsigned round);

  std::atomic<unsigned> round_ = 0;
  std::atomic<int> arrivals_ = 0;
  std::atomic<int> sleepers_ = 0;
  std::atomic<int> vain_spins_ = 0;
  int last_ = 0;
  std::mutex mutex_;
  std::condition_variable round_ended_;
};

}  // namespace nullcone::runtime
