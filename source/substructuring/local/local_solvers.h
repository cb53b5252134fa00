#pragma once

#include <functional>

#include "algebra/dense/compact_matrix.h"
#include "algebra/dense/constrained_inverse.h"
#include "algebra/dense/generalized_inverse.h"
#include "substructuring/interface/colouring.h"
#include "substructuring/local/projected_inverse.h"

namespace tessera::internal
{
  /**
   * The Neumann solves N_i, which invert the subdomains' Schur complements
   * under constraints. They are built in two steps in the same storage. The
   * constructor computes a GeneralizedInverse, from which the caller may choose
   * the constraints, and constrain() turns it into N_i. The substructures must
   * live until then. The set-up is collective.
   *
   * For a dense Schur complement of n unknowns and m constraints, the two steps
   * cost O(n^3) and O(n^2 m), and a solve costs O(n^2). A sparse one is
   * inverted by factorizing the whole subdomain's matrix, which must still
   * exist.
   */
  class LocalSolvers
  {
  public:
    enum class Purpose
    {
      /** The solves are exact up to rounding. */
      solver,

      /** The inverses may be stored in single precision. */
      preconditioner
    };

    /** Inverts the Schur complements. */
    LocalSolvers(const Substructures &substructures, Purpose purpose);

    /**
     * Inverts the Schur complements of other @p subdomains that have the same
     * interface.
     */
    LocalSolvers(const Substructures             &substructures,
                 const std::vector<Substructure> &subdomains,
                 Purpose                          purpose);

    /**
     * Whether single precision is allowed. It is then used for each matrix that
     * is conditioned well enough.
     */
    const bool may_round;

    /**
     * One for each subdomain. Its `pinned_inverse` is valid until constrain().
     */
    const std::vector<GeneralizedInverse> &
    generalized_inverses() const
    {
      return inverses;
    }

    /**
     * For each subdomain, its diagonal on the interface, with negligible
     * entries replaced by those of the assembled diagonal.
     */
    const std::vector<std::vector<double>> &
    positive_diagonals() const
    {
      return scales;
    }

    /**
     * Whether a Schur complement on any rank has a vector without positive
     * energy outside its known kernel.
     */
    bool
    has_found_null_vectors() const
    {
      return Defects::none != defects;
    }

    /** Whether a Schur complement on any rank has a negative eigenvalue. */
    bool
    has_indefinite_subdomains() const
    {
      return Defects::negative_vectors == defects;
    }

    /** How N_i treats the vectors of low energy outside the known kernel. */
    enum class FoundVectors
    {
      /** They keep their energies, so that N_i is exact. */
      exact,
      /** A negative energy changes its sign, so that N_i stays semidefinite. */
      positive,
      /** They stay pinned, and need no constraints. */
      pinned
    };

    using Constraints =
      std::function<std::vector<ConstraintBlock>(unsigned int subdomain)>;

    /** Receives a subdomain's constrained inverse. */
    using Consumer =
      std::function<void(unsigned int subdomain, ConstrainedInverse &)>;

    /**
     * Imposes the constraints. Unless the @p weights are null, N_i becomes
     * D_i N_i D_i^T. Both callbacks run on threads.
     */
    void
    constrain(const Constraints                      &constraints,
              std::shared_ptr<const PartitionOfUnity> weights,
              FoundVectors                            found_vectors,
              const Consumer                         &consume);

    /** The weighted basis D_i Phi_i of each subdomain, after constrain(). */
    const std::vector<CompactMatrix> &
    coarse_bases() const
    {
      return bases;
    }

    /**
     * The part of N_i X that needs no product with the basis B = D_i Phi_i,
     * since a coarse correction has those products anyway. Takes X and the
     * @p coarse_loads B^T X. Overwrites X and sets the @p coarse_values V, so
     * that X + B V is the result.
     */
    void
    solve_without_basis(unsigned int    subdomain,
                        MatrixView      X,
                        ConstMatrixView coarse_loads,
                        MatrixView      coarse_values) const;

    /** dst[i] = N_i src[i] for the selected subdomains, and 0 for the others.
     */
    void
    solve(SubdomainVectors       &dst,
          const SubdomainVectors &src,
          const Selection        &selection = {}) const;

    /** In bytes, on this rank. */
    std::size_t
    memory_consumption() const;

  private:
    Arena                  arena;
    const SubdomainLayout &layout;
    const Interface       &interface;

    /** The weights, if any N_i still applies them. */
    std::shared_ptr<const PartitionOfUnity> kept_weights;

    SubdomainVectors                 assembled_diagonals;
    std::vector<std::vector<double>> scales;
    std::vector<GeneralizedInverse>  inverses;
    std::vector<CompactMatrix>       bases;

    /** Each N_i is either stored as a matrix, or applied in its factors. */
    std::vector<SymmetricOperator>               operators;
    std::vector<std::optional<ProjectedInverse>> projected;

    /** The worst defect of any Schur complement outside its known kernel. */
    enum class Defects
    {
      none,
      null_vectors,
      negative_vectors
    };
    Defects defects = Defects::none;
  };
} // namespace tessera::internal
