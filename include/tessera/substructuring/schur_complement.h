#pragma once

#include <tessera/substructuring/null_space.h>


namespace tessera
{
  class SchurComplement;

  namespace internal
  {
    class CondensedProblems;
    class HarmonicExtension;
    class InteriorSolver;
    class SubdomainSum;
    struct Substructures;

    /** The factorized local problems. Throws before initialize(). */
    const Substructures &
    substructures_of(const SchurComplement &schur);
  } // namespace internal

  /**
   * The Schur complement of a SubassembledMatrix: the operator on the interface
   * unknowns B that remains after eliminating the interior unknowns I,
   * @f[ S = \sum_i R_i^T (A_{i,BB} - A_{i,BI} A_{i,II}^{-1} A_{i,IB}) R_i. @f]
   * See [Toselli and Widlund 2005] in docs/references.md. To solve A u = f,
   * condense f, solve with S, and recover u:
   * @code
   * tessera::SchurComplement schur;
   * schur.initialize(matrix);
   * tessera::SchurComplement::InterfaceVector u, g;
   * schur.initialize_dof_vector(u);
   * schur.initialize_dof_vector(g);
   * schur.condense(g, rhs);
   * SolverCG<tessera::SchurComplement::InterfaceVector> cg(control);
   * cg.solve(schur, u, g, PreconditionIdentity());
   * schur.recover(solution, u, rhs);
   * @endcode
   * If A has a NullSpace, S is modified to be nonsingular, and u is the
   * solution with zero mean.
   *
   * A subdomain with n interface unknowns stores its Schur complement, n^2 / 2
   * numbers, or else a sparse factor of its interior if that costs less, as it
   * mostly does in 3-D. The matrix need not outlive this object; after it is
   * reassembled, condense() throws until the next initialize(). initialize()
   * and all functions that take vectors are collective, and two calls must not
   * run concurrently.
   */
  class SchurComplement : public internal::Observable
  {
  public:
    using size_type       = dealii::types::global_dof_index;
    using value_type      = double;
    using InterfaceVector = dealii::LinearAlgebra::distributed::Vector<double>;

    SchurComplement();
    ~SchurComplement() override;

    /** Releases all memory. Not collective. */
    void
    clear();

    /**
     * Collective. The symbolic factorizations are reused if the layout is the
     * same as in the previous call.
     */
    void
    initialize(const SubassembledMatrix &matrix);

    /**
     * Whether initialize() was called with this matrix since it last changed.
     */
    bool
    is_current_for(const SubassembledMatrix &matrix) const;

    /** The number of interface unknowns. */
    size_type
    m() const;

    size_type
    n() const;

    void
    initialize_dof_vector(InterfaceVector &vector) const;

    /** dst = S src. */
    void
    vmult(InterfaceVector &dst, const InterfaceVector &src) const;

    void
    Tvmult(InterfaceVector &dst, const InterfaceVector &src) const;

    /** Copies the interface entries of a vector of the whole system. */
    template <typename VectorType>
    void
    restrict_to_interface(InterfaceVector &dst, const VectorType &src) const
    {
      gather({internal::read_view(src)});
      to_interface({&dst}, Interiors::ignore);
    }

    /** The condensed right-hand side, f_B - A_BI A_II^-1 f_I. */
    template <typename VectorType>
    void
    condense(InterfaceVector &interface_rhs, const VectorType &rhs) const
    {
      gather_loads({internal::read_view(rhs)});
      to_interface({&interface_rhs}, Interiors::eliminate);
      holds_condensed_load = true;
    }

    /** Computes the solution of the whole system from its interface values. */
    template <typename VectorType>
    void
    recover(VectorType            &solution,
            const InterfaceVector &interface_solution,
            const VectorType      &rhs) const
    {
      holds_condensed_load = false;
      recover_condensed(solution, interface_solution, rhs);
    }

    /** The same at half the cost, if @p rhs is that of the last condense(). */
    template <typename VectorType, typename LoadType = VectorType>
    void
    recover_condensed(VectorType            &solution,
                      const InterfaceVector &interface_solution,
                      const LoadType        &rhs) const
    {
      from_interface({internal::write_view(solution)},
                     {&interface_solution},
                     {internal::read_view(rhs)});
    }

    const NullSpace &
    null_space() const;

    /** An estimate of the memory on this rank, in bytes. */
    std::size_t
    memory_consumption() const;

    /**
     * Handles Dirichlet values that are imposed by very large diagonal entries.
     * Removes them from the initial guess @p start and from @p interface_rhs,
     * and returns them as a vector to add to the solution. Otherwise they would
     * dominate the initial residual, and their rounding errors would exceed the
     * rest of it.
     */
    InterfaceVector
    extract_penalized_values(InterfaceVector &start,
                             InterfaceVector &interface_rhs) const;

  private:
    friend class internal::CondensedProblems;
    friend class internal::HarmonicExtension;

    friend const internal::Substructures &
    internal::substructures_of(const SchurComplement &schur);

    const internal::Substructures &
    substructures() const;

    enum class Interiors
    {
      ignore,
      eliminate
    };

    /** Checks some vectors, and gives them to `interiors` as their loads. */
    void
    gather(const internal::ConstViewList &src) const;

    /** As gather(), but removes the incompatible part of each load. */
    void
    gather_loads(const internal::ConstViewList &loads) const;

    /** Restricts or condenses those loads to the interface. */
    void
    to_interface(const internal::VectorList &dst, Interiors treatment) const;

    void
    from_interface(const internal::ViewList        &solutions,
                   const internal::ConstVectorList &interface_solutions,
                   const internal::ConstViewList   &loads) const;

    std::unique_ptr<internal::Substructures> locals;
    std::vector<double>                      decoupled_diagonal;
    std::uint64_t                            matrix_revision = 0;

    NullSpace kernel;


    /** Whether `interiors` still has the load of the last condense(). */
    mutable bool holds_condensed_load = false;

    std::unique_ptr<internal::InteriorSolver> interiors;
    std::unique_ptr<internal::SubdomainSum>   sum;
  };
} // namespace tessera
