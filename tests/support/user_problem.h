#pragma once

#include <tessera/discretization/decomposition.h>
#include <tessera/methods/bddc/precondition_bddc.h>

#include <deal.II/hp/fe_collection.h>

#include "reference.h"
#include "support.h"

namespace tessera::tests
{
  /**
   * Any element and any constraints, with diffusion for one component and
   * elasticity for more. The material has a seeded share of stiff cells.
   */
  template <int dim>
  class UserProblem
  {
  public:
    using Cell = typename Decomposition<dim>::Cell;

    /** The unit box on p4est, with coloured sides, periodic in the first
     * directions. */
    explicit UserProblem(unsigned int n_cells, unsigned int n_periodic = 0);

    explicit UserProblem(
      std::unique_ptr<dealii::Triangulation<dim>> triangulation);

    /** Refines a seeded fifth of the cells. */
    void
    refine_at_random();

    /** Cells take the elements in stripes. */
    void
    distribute(const dealii::hp::FECollection<dim> &elements);

    /** Hanging nodes, periodicity, and u = 1 + y on the given sides. */
    void
    constrain(const std::vector<dealii::types::boundary_id> &sides,
              const dealii::ComponentMask                   &mask = {});

    CellTerms
    terms(const Cell &cell) const;

    /** Makes the decomposition, the matrix, the vectors and the reference. */
    void
    assemble(const Partitioner<dim> &partitioner);

    /** By the default method. Returns the iterations. */
    unsigned int
    solve(double tolerance = 1e-12);

    /** The distance of a solution to UMFPACK's. */
    double
    error() const;

    double contrast = 1e3;

    /** Added to each cell's terms. */
    std::function<void(const Cell &, CellTerms &)> modify;

    /** Without it, the load is 1 in each component. */
    std::function<double(const dealii::Point<dim> &, unsigned int component)>
      source;

    unsigned int                                n_periodic = 0;
    std::unique_ptr<dealii::Triangulation<dim>> mesh;
    dealii::DoFHandler<dim>                     dof_handler;
    dealii::AffineConstraints<double>           constraints;
    std::optional<Decomposition<dim>>           decomposition;
    std::optional<SubassembledMatrix>           matrix;
    std::optional<Reference>                    reference;
    DistributedVector                           rhs;
    DistributedVector                           solution;
  };
} // namespace tessera::tests
