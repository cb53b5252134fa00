#pragma once

namespace tessera
{
  /** The norm of the residual r that a SolverControl gets to see. */
  enum class StoppingNorm
  {
    /**
     * sqrt(r . M r), with M the preconditioner. It is the energy norm of the
     * error up to the square root of the condition number. GMRES has the l2
     * norm of M r in its place.
     */
    energy,

    /** The l2 norm. At high contrast it says little about the error. */
    residual
  };

  /** The extreme eigenvalues of a preconditioned operator, seen from within. */
  struct Spectrum
  {
    double lambda_min;
    double lambda_max;

    double
    condition_number() const
    {
      return lambda_max / lambda_min;
    }
  };
} // namespace tessera
