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
/// On a shared host each core slows by up to half whenever its neighbour is busy. Best times would
/// be unfair, as one thread needs one undisturbed core and two need both at once.
double median_speedup(std::span<const ThreadRound> rounds);

}  // namespace nullcone::testbeds
