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

    /** The sizes of the coarse problems, if the solver reports them. */
    virtual std::vector<dealii::types::global_dof_index>
    coarse_unknowns() const
    {
      return {};
    }

    /** Several loads, by default one after the other. */
    virtual unsigned int
    solve_all(std::vector<Vector>       &solutions,
              const std::vector<Vector> &loads,
              double                     reduction);
  };

  /** A solver gets the matrix, or may ask the problem for more. */
  class Problem;

  struct Contestant
  {
    enum class Scope
    {
      all_cases,
      systems,
      /** It needs a refinement hierarchy, and stays outside the ratio. */
      hierarchies,
      on_request
    };

    std::string name;
    Scope       scope;

    /** The ways to use two cores, as (ranks, threads), the likely best first.
     */
    std::vector<std::pair<unsigned int, unsigned int>> configurations;

    std::function<std::unique_ptr<Solver>(const Problem &)> create;
  };

  /** Tessera first, then the peers. */
  const std::vector<Contestant> &
  contestants();
} // namespace tessera::benchmark
