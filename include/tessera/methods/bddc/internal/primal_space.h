#pragma once

#include <tessera/algebra/internal/constrained_inverse.h>
#include <tessera/methods/bddc/primal_constraints.h>
#include <tessera/substructuring/internal/substructures.h>

namespace tessera::internal
{
  /**
   * The constraints that tie the subdomains together, and their numbers as
   * coarse unknowns. The sharers of a class hold identical constraints.
   */
  class PrimalSpace
  {
  public:
    /**
     * Collective. @p generalized_inverses and @p weights are those of the
     * subdomains' Schur complements; adaptive constraints need them.
     */
    PrimalSpace(const Substructures             &substructures,
                const PerPart<DenseMatrix>      &weights,
                const std::vector<PackedMatrix> &generalized_inverses,
                PrimalConstraints                choice,
                double                           threshold);

    /** Views into this object, in the order of the subdomain's `unknowns`. */
    std::vector<ConstraintBlock>
    constraints(const LocalInterface &interface, unsigned int subdomain) const;

    dealii::IndexSet locally_owned;

    /** The coarse unknowns of each subdomain. */
    IndexLists unknowns;

    /** Over all ranks, the constraints added so that nothing floats. */
    dealii::types::global_dof_index n_added_for_regularity = 0;

  private:
    void
    number(const Interface &interface);

    PerPart<DenseMatrix> columns;
  };
} // namespace tessera::internal
