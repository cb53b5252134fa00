#pragma once

#include "algebra/dense/constrained_inverse.h"
#include "substructuring/local/partition_of_unity.h"

namespace tessera::internal
{
  /**
   * The weighted constrained inverse D N D^T of a subdomain whose G is not
   * stored, or is too ill-conditioned for that product to be formed. In the
   * terms of ConstrainedInverse, it is
   * @f[ X G X^T + D U \Sigma U^T D^T, \qquad X = D - (D \Phi) C. @f]
   * This form needs no matrix beside the weighted basis D Phi, which the coarse
   * problem has anyway, and stays semidefinite if that and D are rounded. A
   * product costs one with G and two with D. The two products with the basis
   * are left to the caller, since a coarse correction needs the same.
   */
  class ProjectedInverse
  {
  public:
    /**
     * D is the @p subdomain's block of the @p weights, or the identity if they
     * are null. The constraints are copied to the @p arena. It must outlive
     * this object, as must the weights.
     */
    ProjectedInverse(SymmetricOperator                   G,
                     const std::vector<ConstraintBlock> &constraints,
                     const ConstrainedInverse           &local,
                     const PartitionOfUnity             *weights,
                     unsigned int                        subdomain,
                     Arena                              &arena);

    /**
     * Takes loads X and their @p coarse_loads (D Phi)^T X. Overwrites X, and
     * sets the @p coarse_values V, so that X + D Phi V is the product.
     */
    void
    apply(MatrixView      X,
          ConstMatrixView coarse_loads,
          MatrixView      coarse_values) const;

  private:
    void
    weigh(Op op, MatrixView dst, ConstMatrixView src) const;

    SymmetricOperator       G;
    const PartitionOfUnity *weights;
    unsigned int            subdomain;

    /** Those blocks of C^T that have columns. */
    std::vector<ConstraintBlock> blocks;

    /** D U and Sigma. */
    DenseMatrix         found;
    std::vector<double> energies;
  };
} // namespace tessera::internal
