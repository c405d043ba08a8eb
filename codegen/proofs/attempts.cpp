#include "nullcone/codegen/proofs/attempts.hpp"

#include <algorithm>

namespace nullcone::codegen {

namespace {

constexpr std::size_t work_of_all = 3 * ExactAlgebra::usual_work;

}  // namespace

Proof Attempts::run(Proof claim, ExactAlgebra& algebra, const std::function<std::string()>& fault) {
  const std::size_t before = algebra.work();
  algebra.allow_work(std::min(ExactAlgebra::usual_work, work_of_all - spent_));
  const std::string undecided = "could not be decided: ";
  const std::string singular = undecided + "it divides by zero, or takes the logarithm of zero";
  try {
    claim.detail = fault();
  } catch (const Undecided& reason) {
    claim.detail = undecided + reason.what();
  } catch (const TooLarge& reason) {
    claim.detail = undecided + reason.what();
  } catch (const std::domain_error&) {
    claim.detail = singular;
  } catch (const std::overflow_error&) {
    claim.detail = singular;
  }
  spent_ += algebra.work() - before;
  claim.verdict = claim.detail.empty() ? Verdict::proved : Verdict::failed;
  return claim;
}

std::string unless_zero(ExactAlgebra& algebra, const ex& e, const std::string& lead) {
  const Polynomial p = algebra.expand(e);
  return algebra.is_zero(p) ? "" : lead + residual_text(algebra, algebra.shortest(p));
}

std::string unless_solved(ExactAlgebra& algebra, const ex& rest, const std::string& name) {
  return unless_zero(algebra, rest, "the equation for " + name + " leaves ");
}

std::string residual_text(const ExactAlgebra& algebra, const Polynomial& residual) {
  constexpr std::size_t longest_whole = 48;
  constexpr std::size_t shown_of_longer = 8;
  return algebra.atoms().text(residual,
                              residual.size() <= longest_whole ? longest_whole : shown_of_longer);
}

}  // namespace nullcone::codegen
