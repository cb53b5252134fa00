#pragma once

#include <tessera/substructuring/subassembled_matrix.h>

namespace tessera::benchmark
{
  /**
   * One contestant. Its constructor copies the matrix into its own format,
   * which is not timed. The matrix must outlive it.
   */
  class Solver
  {
  public:
    using Vector = internal::DistributedVector;

    static constexpr unsigned int max_iterations = 10000;

    virtual ~Solver() = default;

    virtual void
    set_up() = 0;

    /** From zero, down to an l2 residual. Returns the iterations. */
    virtual unsigned int
    solve(Vector &solution, const Vector &rhs, double tolerance) = 0;
  };

  struct Contestant
  {
    std::string name;

    /** The ways to use two cores, as (ranks, threads), the likely best first.
     */
    std::vector<std::pair<unsigned int, unsigned int>> configurations;

    std::function<std::unique_ptr<Solver>(const SubassembledMatrix &)> create;
  };

  /** Tessera first, then the peers. */
  const std::vector<Contestant> &
  contestants();
} // namespace tessera::benchmark
