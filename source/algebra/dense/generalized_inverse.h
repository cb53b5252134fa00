#pragma once

#include <algorithm>
#include <optional>

#include "algebra/dense/symmetric_operator.h"

namespace tessera::internal
{
  /**
   * The inverse of a symmetric matrix S that may be singular, nearly singular
   * or slightly indefinite, in the form
   * @f[ S^{-1} = G + Z \Sigma^{-1} Z^T, \qquad G = (S + E D E^T)^{-1}. @f]
   * E picks a few unknowns, the pins, and the diagonal matrix D is of the size
   * of the diagonal of S there. The pins make G positive definite and well
   * conditioned. The columns of Z are then the vectors of low energy, and the
   * diagonal Sigma holds their energies. By the Woodbury identity, Z = G E D
   * and Sigma = D - D E^T G E D, up to the change of basis that makes Sigma
   * diagonal. A null vector has the energy 0 and is left out of the sum, and G
   * is a generalized inverse.
   *
   * The identity is exact for any pins, so one too many does no harm. Null
   * vectors that the caller knows are pinned first, and then the cost is
   * usually one inversion. Further pins come from subspace iteration with a
   * shifted inverse, at two more inversions for each round.
   */
  struct GeneralizedInverse
  {
    /**
     * Inverts S with the argument added to its diagonal, or returns nothing if
     * that sum is not positive definite. Only the last result is used.
     */
    using Invert = std::function<std::optional<SymmetricOperator>(
      const std::vector<double> &shifts)>;

    GeneralizedInverse() = default;

    /**
     * The positive vector @p scale is the diagonal of S, or of comparable size.
     * An energy z^T S z below z^T diag(rounding) z is indistinguishable from
     * zero. Throws ExcBreakdown if S is far from semidefinite.
     */
    GeneralizedInverse(const SymmetricOperator   &S,
                       const Invert              &invert,
                       const DenseMatrix         &known_kernel,
                       const std::vector<double> &scale,
                       const std::vector<double> &rounding);

    /** The columns of Z that were not known beforehand. */
    ConstMatrixView
    found_vectors() const
    {
      return vectors.view().columns(n_known, vectors.n_columns() - n_known);
    }

    /** Whether S has a negative eigenvalue beyond rounding. */
    bool
    is_indefinite() const
    {
      return std::any_of(energies.begin(),
                         energies.end(),
                         [](const double energy) { return energy < 0; });
    }

    /** G. */
    SymmetricOperator pinned_inverse;

    /**
     * Z: the known kernel, and then the other vectors by ascending energy.
     * The latter have the maximum norm 1.
     */
    DenseMatrix vectors;

    /**
     * Sigma. It is 0 for the known kernel. Another vector whose energy is lost
     * in rounding is assigned the smallest positive energy that S can resolve.
     */
    std::vector<double> energies;

    /** The dimension of the known kernel. */
    unsigned int n_known = 0;

    /**
     * The columns of Z from this one on have a clearly positive energy.
     */
    unsigned int n_nonpositive = 0;
  };
} // namespace tessera::internal
