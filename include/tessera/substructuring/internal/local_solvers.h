#pragma once

#include <tessera/algebra/internal/constrained_inverse.h>
#include <tessera/substructuring/internal/colouring.h>
#include <tessera/substructuring/internal/substructures.h>

#include <functional>

namespace tessera::internal
{
  /**
   * Neumann solves N_i, which invert the subdomains' Schur complements under
   * constraints. They are made in two steps in the same storage: one
   * generalized inverse serves whatever chooses the constraints, and then
   * becomes the final operator. The substructures must live until then. The
   * set-up is collective.
   */
  class LocalSolvers
  {
  public:
    /** Inverts the Schur complements. */
    explicit LocalSolvers(const Substructures &substructures);

    /** Inverts those of other @p subdomains on the same interface. */
    LocalSolvers(const Interface                 &interface,
                 const std::vector<Substructure> &subdomains);

    /** Valid until constrain(). */
    const std::vector<SymmetricOperator> &
    generalized_inverses() const
    {
      return operators;
    }

    using Constraints =
      std::function<std::vector<ConstraintBlock>(unsigned int subdomain)>;

    /** Gets a subdomain's result, with the basis already weighted. */
    using Consumer =
      std::function<void(unsigned int subdomain, ConstrainedInverse &)>;

    /**
     * With @p weights, N_i becomes D_i N_i D_i^T, a preconditioner, which may
     * be kept in single precision. Both functions run on threads.
     */
    void
    constrain(const Constraints          &constraints,
              const PerPart<DenseMatrix> *weights,
              const Consumer             &consume);

    /** dst[i] = N_i src[i] for the selected subdomains, and 0 for the others.
     */
    void
    solve(SubdomainVectors       &dst,
          const SubdomainVectors &src,
          const Selection        &selection = {}) const;

    /** It may have room left, which is worth using. */
    Arena arena;

  private:
    /** The assembled diagonal on each subdomain; none if all fits in the cache.
     */
    SubdomainVectors
    diagonals_if_large() const;


    const Interface                 &interface;
    const std::vector<Substructure> &subdomains;

    std::vector<SymmetricOperator> operators;
  };
} // namespace tessera::internal
