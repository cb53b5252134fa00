#pragma once

#include <tessera/substructuring/weights.h>

#include "algebra/dense/compact_matrix.h"
#include "substructuring/local/substructures.h"

namespace tessera::internal
{
  /**
   * Returns an entry of Substructure::coefficients. Throws if it was never set.
   */
  double
  checked_coefficient(double coefficient);

  /** The blocks D_k of @ref Weights for every part. Collective. */
  PerPart<DenseMatrix>
  partition_of_unity(const Substructures &substructures,
                     Weights              weights,
                     double               coefficient_exponent);

  /**
   * dst = op(D) src, where D is the block diagonal matrix of a subdomain's
   * @p weights. The two views must not overlap.
   */
  void
  apply_weights(const std::vector<CompactMatrix> &weights,
                Op                                op,
                MatrixView                        dst,
                ConstMatrixView                   src);

  /** B = D B. */
  void
  apply_weights(const std::vector<DenseMatrix> &weights, MatrixView B);

  /**
   * N = D N D^T for a symmetric N, of which only the lower triangle is used.
   */
  void
  apply_weights_symmetrically(const LocalInterface           &interface,
                              const std::vector<DenseMatrix> &weights,
                              MatrixView                      N);
} // namespace tessera::internal
