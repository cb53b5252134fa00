#pragma once

#include <tessera/methods/combination.h>
#include <tessera/methods/precondition_substructuring.h>
#include <tessera/substructuring/weights.h>

#include <optional>

namespace tessera
{
  /**
   * The Neumann-Neumann method, a Combination of
   * @f[ L = \sum_i R_i^T D_i N_i D_i^T R_i \quad\text{and}\quad
   *     Q = \Theta (\Theta^T S \Theta)^{-1} \Theta^T, \qquad
   *     \Theta_i = R_i^T D_i 1. @f]
   * N_i solves in subdomain i; if that floats, among the functions whose own
   * trace has zero mean. On nonmatching meshes with Weights::master_slave and
   * the interface condition, the condition number is O((1 + log(H/h))^2).
   * Jumps inside a subdomain spoil it: PreconditionBDDC is the method for them.
   *
   * The set-up costs O(n^3) for a subdomain with n interface unknowns. An
   * application reads n^2 / 2 numbers if additive, and three times as many if
   * hybrid. See the base class for lifetimes.
   */
  class PreconditionNeumannNeumann : public PreconditionSubstructuring
  {
  public:
    /** Which subdomains give a coarse function. */
    enum class CoarseSpace
    {
      floating_subdomains,
      all_subdomains
    };

    struct AdditionalData
    {
      Weights weights = Weights::deluxe;

      /** The power of the coefficient in Weights::coefficient. */
      double weight_exponent = 1;

      CoarseSpace coarse_space = CoarseSpace::all_subdomains;

      /** With the hybrid one, SolverSubstructuring starts with a coarse solve.
       */
      Combination combination = Combination::hybrid;

      /**
       * The factor on Q in the additive combination. Unless given it is
       * (1 + ln(H/h))^2, with the smallest H/h of any subdomain.
       */
      std::optional<double> coarse_factor = std::nullopt;
    };

    /** Totals over all ranks. */
    struct Statistics
    {
      dealii::types::global_dof_index n_coarse_unknowns = 0;
    };

    PreconditionNeumannNeumann();
    ~PreconditionNeumannNeumann() override;

    /** Collective. Errors are thrown on all ranks. */
    void
    initialize(const SubassembledMatrix &matrix, const AdditionalData &data);

    void
    initialize(const SubassembledMatrix &matrix);

    /**
     * With inexact solvers: L, and Q if additive, invert @p local_forms, a
     * spectrally equivalent matrix of the same layout, such as the one of
     * CompositeDecomposition::add_penalty_terms().
     */
    void
    initialize(const SubassembledMatrix &matrix,
               const SubassembledMatrix &local_forms,
               const AdditionalData     &data);

    void
    vmult_interface(InterfaceVector       &dst,
                    const InterfaceVector &src) const override;

    void
    improve_start(InterfaceVector       &solution,
                  const InterfaceVector &rhs) const override;

    const Statistics &
    statistics() const;

  private:
    struct Operators;
    std::unique_ptr<Operators> operators;
  };
} // namespace tessera
