#pragma once

#include "algebra/dense/compact_matrix.h"
#include "algebra/dense/constrained_inverse.h"

namespace tessera::internal
{
  /**
   * The weighted constrained inverse D N D^T of a subdomain whose G is not
   * stored. In the terms of ConstrainedInverse, it is
   * @f[ X G X^T + D U \Sigma U^T D^T, \qquad X = D - (D \Phi) C. @f]
   * This form needs no matrix beside the weighted @p basis, which the coarse
   * problem has anyway, and stays semidefinite if that and D are rounded.
   *
   * Empty @p weights stand for the identity. They and the constraints are
   * copied to the @p arena, which must outlive the result, as must the basis.
   */
  SymmetricOperator
  projected_inverse(const SymmetricOperator            &G,
                    const std::vector<ConstraintBlock> &constraints,
                    const ConstrainedInverse           &local,
                    const CompactMatrix                &basis,
                    const std::vector<DenseMatrix>     &weights,
                    bool                                may_round,
                    Arena                              &arena);
} // namespace tessera::internal
