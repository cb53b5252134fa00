#pragma once

#include <tessera/methods/bddc/primal_constraints.h>

#include "algebra/dense/constrained_inverse.h"
#include "substructuring/local/local_solvers.h"

namespace tessera::internal
{
  /**
   * The blocks of the Schur complements if this @p choice of constraints needs
   * them, and else null. Deluxe weights can read the same. Collective.
   */
  std::unique_ptr<const ClassBlocks>
  schur_blocks_for(const Substructures &substructures,
                   PrimalConstraints    choice);

  /**
   * The primal constraints of BDDC and FETI-DP, and their global numbers as
   * coarse unknowns. An interface class is a face, an edge or a vertex, and a
   * part is one subdomain's copy of it. The subdomains that share a class hold
   * identical constraints.
   */
  class PrimalSpace
  {
  public:
    /**
     * Collective. The @p local_solvers must not be constrained yet. The @p
     * schur_blocks come from schur_blocks_for().
     */
    PrimalSpace(const Substructures    &substructures,
                const PartitionOfUnity &weights,
                const LocalSolvers     &local_solvers,
                PrimalConstraints       choice,
                double                  threshold,
                const ClassBlocks      *schur_blocks);

    /**
     * A subdomain's constraints in the order of its `unknowns`, as views into
     * this object.
     */
    std::vector<ConstraintBlock>
    constraints(const LocalInterface &interface, unsigned int subdomain) const;

    /** Whether the constraints on a part determine all of its unknowns. */
    bool
    fixes_class(unsigned int subdomain, unsigned int part) const;

    dealii::IndexSet locally_owned;

    /** The coarse unknowns of each subdomain. */
    IndexLists unknowns;

    /**
     * The number of constraints, over all ranks, that were added to make the
     * local and coarse problems nonsingular.
     */
    dealii::types::global_dof_index n_added_for_regularity = 0;

    /**
     * The number of adaptive constraints in each subdomain. Empty unless they
     * were asked for.
     */
    std::vector<unsigned int> n_adaptive;

  private:
    /** The number of constraints on a part, contact averages included. */
    unsigned int
    count(unsigned int subdomain, unsigned int part) const;

    /** The number of constraints on the classes that this rank owns. */
    std::size_t
    count_owned(const Interface &interface) const;

    /**
     * Adds the average on every face (or, without @p on_faces, on every edge
     * and vertex) whose sharers are not yet connected, through primal
     * constraints or through the Dirichlet boundary. Classes that have a
     * constraint are skipped. A connection needs one constraint for each mode,
     * that is, each vector of the near null space. Once all sharers are
     * connected, a function of zero energy is continuous, hence zero, so the
     * local problems and the coarse problem are nonsingular.
     */
    void
    connect_subdomains(const Substructures &substructures,
                       const LocalSolvers  &local_solvers,
                       bool                 on_faces);

    void
    number(const Interface &interface);

    /** Constraints on the unknowns of a class, orthonormal. */
    PerPart<DenseMatrix> columns;

    /** Averages over nonmatching faces, indexed by all of the subdomain's
     * interface unknowns. */
    PerPart<DenseMatrix> contact_columns;
  };
} // namespace tessera::internal
