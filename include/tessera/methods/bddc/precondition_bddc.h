#pragma once

#include <tessera/methods/bddc/last_level.h>
#include <tessera/methods/bddc/primal_constraints.h>
#include <tessera/methods/precondition_substructuring.h>
#include <tessera/methods/statistics.h>
#include <tessera/substructuring/weights.h>

#include <optional>

namespace tessera
{
  /**
   * Balancing domain decomposition by constraints:
   * @f[ M = \sum_i R_i^T D_i N_i D_i^T R_i + \Phi K^{-1} \Phi^T, \qquad
   *     \Phi = \sum_i R_i^T D_i \Phi_i R_{c,i}. @f]
   * D_i are the weights, N_i solves in subdomain i with its primal constraints
   * held at zero, Phi_i are the functions of least energy with one constraint
   * at one, and K is their assembled energy.
   *
   * The eigenvalues of M S are at least 1. With the defaults, the largest is
   * near or below the threshold whatever the coefficient.
   *
   * For a subdomain with n interface unknowns the set-up takes O(n^3), and an
   * application reads n^2 / 2 numbers. K is factorized, or handed to further
   * levels. See the base class for lifetimes.
   */
  class PreconditionBDDC : public PreconditionSubstructuring
  {
  public:
    struct AdditionalData
    {
      Weights weights = Weights::deluxe;

      /** The power of the coefficient in Weights::coefficient. */
      double weight_exponent = 1;

      PrimalConstraints constraints = PrimalConstraints::adaptive;

      /**
       * For adaptive constraints; at least 1. A lower one buys fewer iterations
       * with a larger coarse problem.
       */
      double threshold = 10;

      /**
       * With 2, the coarse problem is the last level. With more, BDDC is
       * applied to it in turn, on groups of subdomains and with adaptive
       * constraints; each level may multiply the condition number by the
       * threshold. By default, a level is added as long as the coarse problem
       * is large.
       */
      std::optional<unsigned int> levels = std::nullopt;

      LastLevel last_level = LastLevel::automatic;
    };

    PreconditionBDDC();
    ~PreconditionBDDC() override;

    /** Collective. Errors are thrown on all ranks. */
    void
    initialize(const SubassembledMatrix &matrix, const AdditionalData &data);

    /** The same with the defaults, which are the robust choice. */
    void
    initialize(const SubassembledMatrix &matrix);

    void
    vmult_interface(InterfaceVector       &dst,
                    const InterfaceVector &src) const override;

    const Statistics &
    statistics() const;

  private:
    struct Operators;

    std::unique_ptr<Operators> operators;
  };
} // namespace tessera
