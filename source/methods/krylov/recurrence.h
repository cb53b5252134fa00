#pragma once

#include "algebra/dense/factorizations.h"
#include "methods/krylov/preconditioned_system.h"

namespace tessera::internal
{
  /**
   * The recurrence of conjugate gradients for one load, and the Lanczos matrix
   * that it implies. The caller applies the operators, so that it can do so for
   * several recurrences at once. The system must outlive the object.
   */
  class Recurrence
  {
  public:
    Recurrence(const PreconditionedSystem &system,
               const DistributedVector    &shape);

    /** Starts anew, once `work` is the preconditioned `residual`. */
    void
    start();

    /**
     * The first half of a step, once `work` is the matrix times `direction`.
     * Returns false, and does nothing, if the residual consists of rounding
     * errors only.
     */
    bool
    advance(DistributedVector &solution);

    /** The second half, once `work` is the preconditioned `residual`. */
    void
    turn();

    double
    energy_norm() const
    {
      return std::sqrt(energy);
    }

    unsigned int
    n_steps() const
    {
      return diagonal.size();
    }

    /**
     * Scales the residual to energy norm 1, which does not change the Lanczos
     * matrix.
     */
    void
    normalize();

    std::optional<Spectrum>
    spectrum() const;

    /**
     * A bound on the relative distance of the two extreme Ritz values from true
     * eigenvalues.
     */
    double
    spectrum_error() const;

    DistributedVector residual, direction, work;

  private:
    void
    measure_energy();

    /**
     * Projects the residual onto the range of the matrix. That is needed only
     * after the residual has fallen, and rounding errors outside the range have
     * grown relative to it.
     */
    void
    project();

    RitzValue
    ritz_value(unsigned int index) const;

    void
    check_positive(double value, const char *name) const;

    const PreconditionedSystem &system;
    double                      energy = 0;
    double energy_at_projection = std::numeric_limits<double>::infinity();
    bool   is_rounding_only     = false;
    double alpha = 0, beta_over_alpha = 0;
    std::vector<double> diagonal;
    std::vector<double> off_diagonal;
  };
} // namespace tessera::internal
