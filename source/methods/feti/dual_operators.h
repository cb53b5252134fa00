#pragma once

#include <tessera/methods/statistics.h>
#include <tessera/substructuring/weights.h>

#include "methods/feti/jump_operator.h"
#include "methods/krylov/preconditioned_system.h"
#include "substructuring/local/substructures.h"

namespace tessera::internal
{
  /**
   * What FETI and FETI-DP have in common: the operators of DualProblem, on the
   * interface. A derived class says how the local problems are solved once the
   * subdomains are torn apart. The substructures must outlive it. All functions
   * are collective.
   */
  class DualOperators
  {
  public:
    using Vector  = DistributedVector;
    using Entries = JumpOperator::Entries;

    virtual ~DualOperators() = default;

    Vector
    create_vector() const;

    void
    check_sizes(const Vector &a, const Vector &b) const
    {
      jumps->restriction().check_sizes(
        {a.locally_owned_size(), b.locally_owned_size()});
    }

    /** dst = F src. */
    void
    apply_dual(Vector &dst, const Vector &src) const;

    /** dst = B_D S B_D^T src. */
    void
    apply_dirichlet(Vector &dst, const Vector &src) const;

    /** v = P v. */
    virtual void
    project(Vector & /*v*/) const
    {}

    /** v = P^T v. */
    virtual void
    project_transposed(Vector & /*v*/) const
    {}

    /** P^T F and P M^-1 P^T. */
    PreconditionedSystem
    system() const;

    /**
     * The result of the local solves for a given load on the interface and
     * given multipliers.
     */
    struct Response
    {
      /** The residual of the dual system. */
      Vector jumps;
      /** The weighted average of the local solutions, on the interface. */
      Vector average;
      /** This rank's share of the energy of the local solutions. */
      double local_energy = 0;
    };

    Response
    respond(const Vector &load, const Vector &multipliers) const;

    /**
     * The residual in the Schur complement system of the weighted average of
     * local solutions that have these jumps.
     */
    Vector
    interface_residual(const Vector &jump_values) const;

    /** An approximation of the diagonal of F. */
    Vector
    approximate_diagonal() const;

    /** In bytes, on this rank. */
    virtual std::size_t
    memory_consumption() const;

    Statistics statistics;

  protected:
    DualOperators(const Substructures &substructures,
                  Weights              weights,
                  double               exponent,
                  const ClassBlocks   *schur_blocks = nullptr);

    /**
     * Creates `jumps`. The constructor of a derived class calls it once
     * `subdomains` is final.
     */
    void
    tear(const PerPart<bool> &can_jump);

    /**
     * Solves in the torn subdomains, for loads that are orthogonal to their
     * kernels.
     */
    virtual void
    solve_torn(SubdomainVectors &dst, const SubdomainVectors &src) const = 0;

    /**
     * Adds B^T lambda to the loads, with multipliers lambda that make them
     * orthogonal to the subdomains' kernels.
     */
    virtual void
    equilibrate(SubdomainVectors & /*loads*/) const
    {}

    /** Adds the kernel vectors that minimize the jumps of the values. */
    virtual void
    align(SubdomainVectors & /*values*/) const
    {}

    /** A projection onto the values that solve_torn() and align() can give. */
    virtual void
    make_admissible(SubdomainVectors &values) const = 0;

    void
    apply_schur_complements(SubdomainVectors       &dst,
                            const SubdomainVectors &src) const;

    /** Zero vectors on the unknowns of `subdomains`. */
    SubdomainVectors
    create_local_vectors() const;

    const Substructures   &substructures;
    const PartitionOfUnity weights;

    /**
     * A copy of the substructures' subdomains, to which a derived class may add
     * Dirichlet unknowns and ground springs.
     */
    std::vector<Substructure> subdomains;

    std::optional<JumpOperator> jumps;

  private:
    mutable SubdomainVectors local_src;
    mutable SubdomainVectors local_dst;
    mutable Vector           projected;
  };
} // namespace tessera::internal
