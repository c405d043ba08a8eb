#pragma once

#include <functional>
#include <span>

namespace nullcone::testbeds {

/// The times of the same work, taken one just after another.
struct ThreadRound {
  double on_first = 0;  ///< of two threads, while the other rests
  double on_both = 0;
  double on_second = 0;
};

/// `alone` does the work on the thread that calls it, and `shared` does it on two.
ThreadRound time_round(const std::function<void()>& alone, const std::function<void()>& shared);

/// The median over the rounds of the two threads' rate, over the mean of their rates alone.
///
/// On a shared host each core's speed jumps by up to a factor of two, apart from the other's. Best
/// times would set the one lucky moment of either core against two that must come together.
double median_speedup(std::span<const ThreadRound> rounds);

}  // namespace nullcone::testbeds
