#pragma once

#include "algebra/dense/symmetric_operator.h"

namespace tessera::internal
{
  /** Linear functionals, as columns, on consecutive unknowns from @p first. */
  struct ConstraintBlock
  {
    unsigned int    first;
    ConstMatrixView columns;
  };

  /** B^T C^T: the constraints' values on the columns of B, a row for each. */
  DenseMatrix
  evaluate(const std::vector<ConstraintBlock> &constraints, ConstMatrixView B);

  /** G C^T: a column for each constraint. */
  DenseMatrix
  responses(const SymmetricOperator            &G,
            const std::vector<ConstraintBlock> &constraints);

  /**
   * The solution of "minimize u^T S u / 2 - f^T u subject to C u = c", which is
   * u = N f + Phi c. It is built from a generalized inverse G of S, so that no
   * second factorization of that size is needed: with n unknowns and m
   * constraints it costs O(n^2 m).
   *
   * In the terms of GeneralizedInverse, S^-1 = G + Z Sigma^-1 Z^T. With
   * C G C^T = L L^T, W = L^-1 C G, Y = L^-1 C Z, Y^T Y + Sigma = R^T R,
   * Q = Y R^-1 and V = Z R^-1 - W^T Q:
   * @f[ N = G - W^T W + V V^T, \quad \Phi = (W^T + V Q^T) L^{-1}, \quad
   *     \Phi^T S \Phi = L^{-T} (I - Q Q^T) L^{-1}. @f]
   * Sigma is never inverted, so it may be zero or slightly negative.
   */
  struct ConstrainedInverse
  {
    /**
     * The constraints must be independent, and must fix the @p vectors Z that
     * have no positive energy. Without @p energies, Sigma is zero.
     */
    ConstrainedInverse(const SymmetricOperator            &G,
                       const DenseMatrix                  &vectors,
                       const std::vector<ConstraintBlock> &constraints,
                       const std::vector<double>          &energies = {});

    /** If G is stored, the lower triangle of N. */
    DenseMatrix inverse;

    /**
     * With P = I - Phi C and U = V R^-T, N is also P G P^T + U Sigma U^T. These
     * are the columns of U whose energy is not zero, and those energies.
     */
    DenseMatrix         found_terms;
    std::vector<double> found_energies;

    /** Phi. */
    DenseMatrix basis;

    /** Phi^T S Phi, in its lower triangle. */
    DenseMatrix basis_energy;
  };
} // namespace tessera::internal
