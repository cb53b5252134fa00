#pragma once

#include <tessera/discretization/decomposition.h>
#include <tessera/methods/bddc/precondition_bddc.h>

#include "reference.h"
#include "support.h"

namespace tessera::tests
{
  enum class MeshKind
  {
    serial,
    shared,
    p4est
  };

  /** The unit box. Sides are numbered as deal.II colours them. */
  template <int dim>
  std::unique_ptr<dealii::Triangulation<dim>>
  unit_box(const std::vector<unsigned int> &cells,
           MeshKind                         kind      = MeshKind::shared,
           bool                             simplices = false);

  /**
   * A user's program: -div(k grad u) = 1 with u = 1 + y on the side x = 0,
   * assembled both through Tessera and, for reference, through deal.II alone.
   */
  template <int dim>
  class Poisson
  {
  public:
    using Coefficient = std::function<double(const dealii::Point<dim> &)>;

    /** A share of the cells, chosen by their centres, has the value @p
     * contrast. */
    static Coefficient
    binary(double contrast, double fraction = 0.3, unsigned int seed = 1);

    Poisson(std::unique_ptr<dealii::Triangulation<dim>> mesh,
            unsigned int                                degree,
            const Partitioner<dim>                     &partitioner,
            const Coefficient &coefficient = binary(1));

    /** Fills a zero matrix with the integrals of k u v. */
    void
    assemble_mass(SubassembledMatrix &mass) const;

    /** The matrix as AffineConstraints assembles it, on every rank. */
    Dense
    reference_matrix() const;

    /** By UMFPACK on that matrix, on every rank; 0 where constrained. */
    dealii::Vector<double>
    reference_solution() const;

    /** The relative distance to reference_solution() in the maximum norm. */
    double
    error_of_solution() const;

    /** Solves on the interface, from zero, and returns the iterations. */
    unsigned int
    solve(const PreconditionSubstructuring &preconditioner,
          double                            tolerance = 1e-12);

    std::unique_ptr<dealii::Triangulation<dim>> triangulation;
    dealii::DoFHandler<dim>                     dof_handler;
    dealii::AffineConstraints<double>           constraints;
    Decomposition<dim>                          decomposition;
    SubassembledMatrix                          matrix;
    DistributedVector                           rhs;
    DistributedVector                           solution;

  private:
    /** Calls use(cell, matrix, rhs) for each locally owned cell. */
    template <typename Use>
    void
    integrate(const Use &use) const;

    Reference
    reference() const;

    Coefficient coefficient;
  };
} // namespace tessera::tests
