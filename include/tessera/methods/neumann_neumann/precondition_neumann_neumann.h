#pragma once

#include <tessera/methods/combination.h>
#include <tessera/methods/precondition_substructuring.h>
#include <tessera/methods/statistics.h>
#include <tessera/substructuring/coarse_functions.h>
#include <tessera/substructuring/weights.h>

#include <optional>

namespace tessera
{
  /**
   * The Neumann-Neumann methods, a Combination of
   * @f[ L_i = R_i^T D_i N_i D_i^T R_i \quad\text{and}\quad
   *     Q = \Theta (\Theta^T S \Theta)^{-1} \Theta^T. @f]
   * D_i are the weights, N_i solves one of the LocalProblems, and Theta spans a
   * CoarseSpace. With a coefficient that is constant on each subdomain, the
   * condition number is O((1 + log(H/h))^2). Jumps inside a subdomain spoil it:
   * PreconditionBDDC is the method for them.
   *
   * The methods of Dryja and Widlund (Schwarz methods of Neumann-Neumann type
   * for three-dimensional elliptic finite element problems) are additive, and
   * have Weights::coefficient with the exponent 1/2. Those for nonmatching
   * meshes have Weights::master_slave.
   *
   * The set-up costs O(n^3) for a subdomain with n interface unknowns. An
   * application reads n^2 / 2 numbers if additive, three times as many if
   * hybrid, and as many again for each colour if multiplicative. See the base
   * class for lifetimes.
   */
  class PreconditionNeumannNeumann : public PreconditionSubstructuring
  {
  public:
    enum class CoarseSpace
    {
      /** The condition number then grows as 1 / H^2. */
      none,

      /** The `coarse_functions` of the options. Not robust to jumps. */
      standard,

      /** The function R_i^T D_i 1 of each subdomain that floats. */
      floating_subdomains,

      /** The same for every subdomain. */
      all_subdomains,

      /** The same where the Dirichlet boundary is met in vertices at most. */
      minimal,

      /**
       * A constant on each face, and every unknown on edges and vertices. The
       * additive method solves there with a simple form of its own, which needs
       * Decomposition::set_coefficient().
       */
      wire_basket
    };

    enum class LocalProblems
    {
      /** Where a subdomain floats, its own trace has zero mean. */
      zero_mean,

      /**
       * The matrix is shifted by `mass_matrix` / H^2. With the minimal coarse
       * space, it is not where the Dirichlet boundary is met in edges only.
       */
      shifted,

      /** The wire basket is held at zero. For that coarse space. */
      faces_only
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
       * The factor on Q in the additive combination. Unless given it is a power
       * of 1 + ln(H/h), with the smallest H/h of any subdomain: 0 for the
       * standard space, 1 for the wire basket, and 2 for the others.
       */
      std::optional<double> coarse_factor = std::nullopt;

      /**
       * Unless given, zero mean for `floating_subdomains` and `all_subdomains`,
       * and shifted for the other coarse spaces.
       */
      std::optional<LocalProblems> local_problems = std::nullopt;

      /**
       * For shifted local problems: the integrals of k u v, assembled as the
       * matrix is. It is read during initialize() only.
       */
      const SubassembledMatrix *mass_matrix = nullptr;

      /** For the standard coarse space: CoarseMesh::functions(). */
      CoarseFunctions coarse_functions = nullptr;

      /** The local problems that these options mean. */
      LocalProblems
      chosen_local_problems() const;
    };

    PreconditionNeumannNeumann();

    ~PreconditionNeumannNeumann() override;

    /** Collective. Errors are thrown on all ranks. */
    void
    initialize(const SubassembledMatrix &matrix, const AdditionalData &data);

    void
    initialize(const SubassembledMatrix &matrix);

    /**
     * With inexact solvers: the L_i, and Q if additive, invert @p local_forms,
     * a spectrally equivalent matrix of the same layout, such as the one of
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

    bool
    is_symmetric() const override;

    const Statistics &
    statistics() const;

  private:
    struct Operators;
    std::unique_ptr<Operators> operators;
  };
} // namespace tessera
