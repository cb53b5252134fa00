#pragma once

#include <tessera/discretization/internal/diffusion_space.h>
#include <tessera/discretization/partitioner.h>
#include <tessera/substructuring/subassembled_matrix.h>

namespace tessera::internal
{
  /**
   * A discretization of a DiffusionProblem: what the program needs of it,
   * whichever it is. The space must outlive it. All functions but
   * subdomain_of() are collective.
   */
  template <int dim>
  class DiscreteProblem
  {
  public:
    using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;

    virtual ~DiscreteProblem() = default;

    /** Must come before the other functions. */
    virtual std::shared_ptr<const SubdomainLayout>
    decompose(const Partitioner<dim> &partitioner) = 0;

    /** Fills and compresses a zero matrix and load of that layout. */
    virtual void
    assemble(SubassembledMatrix &matrix, DistributedVector &rhs) const = 0;

    /** Completes a solution of the system, ghost values included. */
    virtual void
    distribute(DistributedVector &solution) const = 0;

    /**
     * The outflow through the Dirichlet boundaries, such that it balances the
     * sources exactly if the solution is exact.
     */
    virtual BoundaryFluxes
    dirichlet_fluxes(const DistributedVector &solution) const = 0;

    virtual unsigned int
    subdomain_of(const Cell &cell) const = 0;
  };
} // namespace tessera::internal
