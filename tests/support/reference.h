#pragma once

#include <deal.II/lac/affine_constraints.h>

#include "dense.h"

namespace tessera::tests
{
  /** The terms of a locally owned cell. */
  struct CellTerms
  {
    std::vector<dealii::types::global_dof_index> unknowns;
    Dense                                        matrix;
    dealii::Vector<double>                       rhs;
  };

  /** A system as deal.II alone assembles and solves it, whole on every rank. */
  class Reference
  {
  public:
    /** Collective. */
    Reference(unsigned int                             size,
              const std::vector<CellTerms>            &cells,
              const dealii::AffineConstraints<double> &constraints,
              MPI_Comm                                 communicator);

    Dense
    matrix() const;

    /** By UMFPACK, with the diagonal doubled at the @p pins; 0 where
     * constrained. */
    dealii::Vector<double>
    solution(const std::vector<unsigned int> &pins = {}) const;

  private:
    std::vector<std::tuple<unsigned int, unsigned int, double>> entries;
    dealii::Vector<double>                                      rhs;
  };

  /** In the maximum norm, relative to the @p reference. */
  double
  relative_error(dealii::Vector<double>        solution,
                 const dealii::Vector<double> &reference);
} // namespace tessera::tests
