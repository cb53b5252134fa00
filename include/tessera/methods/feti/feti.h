#pragma once

#include <tessera/methods/feti/dual_problem.h>
#include <tessera/substructuring/weights.h>

#include <optional>

namespace tessera
{
  /**
   * One-level and all-floating FETI. S^+ is a generalized inverse, and with the
   * kernels Z of the floating subdomains,
   * @f[ P = I - Q G (G^T Q G)^{-1} G^T, \qquad G = B Z. @f]
   * The eigenvalues are at least 1. The largest does not depend on jumps
   * between subdomains, nor on many inside them; a soft plate through a
   * subdomain defeats it, and FETIDP is the method then. (Pechstein and
   * Scheichl, Analysis of FETI methods for multiscale PDEs, part II.)
   *
   * For a subdomain with n interface unknowns the set-up takes O(n^3), and a
   * step reads n^2 numbers and makes three coarse solves. See the base class
   * for lifetimes.
   */
  class FETI : public DualProblem
  {
  public:
    enum class Formulation
    {
      /** Dirichlet data stays in the subdomains. */
      one_level,

      /**
       * Multipliers enforce it, so that every subdomain floats. That is robust
       * to stiff regions next to the boundary. Weak Dirichlet data, as in DG,
       * stays in the subdomains all the same.
       */
      all_floating
    };

    /** The choice of Q. */
    enum class Projection
    {
      /**
       * The smaller coefficient of the two sides, times h^(d-2), and on faces
       * times (1 + ln(H/h)) h / H. H is the diameter. Unless the weights are
       * Weights::coefficient, the matrix's diagonal stands for the first two.
       */
      diagonal,

      /** The same with (1 + ln(H/h)) h / eta. */
      boundary_layer,

      /**
       * M^-1, which doubles the cost of a step and more. A trace of the
       * diagonal choice is added, since M^-1 can vanish on a checkerboard of
       * constants.
       */
      preconditioner
    };

    struct AdditionalData
    {
      Formulation formulation = Formulation::all_floating;
      Projection  projection  = Projection::diagonal;

      /**
       * eta: the length over which the coefficient is even, next to the
       * interface. Unless given, a quarter of each subdomain's width.
       */
      std::optional<double> boundary_layer_width = std::nullopt;

      /** The default needs Decomposition::set_coefficient(). */
      Weights weights = Weights::coefficient;

      /** The power of the coefficient in Weights::coefficient. */
      double weight_exponent = 1;
    };

    /** Collective. Errors are thrown on all ranks. */
    void
    initialize(const SubassembledMatrix &matrix, const AdditionalData &data);

    void
    initialize(const SubassembledMatrix &matrix);
  };
} // namespace tessera
