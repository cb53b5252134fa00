#pragma once

#include <tessera/base/exceptions.h>
#include <tessera/methods/internal/transposable.h>
#include <tessera/substructuring/schur_complement.h>

namespace tessera
{
  /**
   * The base of preconditioners that approximate the inverse of the Schur
   * complement by some M. SolverSubstructuring uses M itself. For other solvers
   * vmult() extends it to the whole system with exact interior solves,
   * @f[ P = A_{II}^{-1} + E M E^T, \quad E = (-A_{II}^{-1} A_{IB}, I)^T. @f]
   * P A has the eigenvalues of M S, and 1. That costs one sparse
   * solve in every subdomain for each call.
   *
   * The matrix need not outlive a preconditioner, but once it is assembled
   * anew, vmult() throws until the next initialize(). Applying it is
   * collective, and two applications must not run at once.
   */
  class PreconditionSubstructuring
  {
  public:
    using InterfaceVector = SchurComplement::InterfaceVector;

    virtual ~PreconditionSubstructuring() = default;

    /** dst = P src. */
    template <typename VectorType>
    void
    vmult(VectorType &dst, const VectorType &src) const
    {
      schur.condense(interface_residual, src);
      vmult_interface(interface_correction, interface_residual);
      schur.recover_condensed(dst, interface_correction, src);
    }

    template <typename VectorType>
    void
    Tvmult(VectorType &dst, const VectorType &src) const
    {
      internal::check_transposable(is_symmetric());
      vmult(dst, src);
    }

    /** dst = M src. */
    virtual void
    vmult_interface(InterfaceVector &dst, const InterfaceVector &src) const = 0;

    /** Whether conjugate gradients can use it. */
    virtual bool
    is_symmetric() const
    {
      return true;
    }

    /** Lets a method move the start of an iteration on the interface. */
    virtual void
    improve_start(InterfaceVector & /*solution*/,
                  const InterfaceVector & /*rhs*/) const
    {}

    const SchurComplement &
    schur_complement() const
    {
      return schur;
    }

  protected:
    void
    initialize_schur_complement(const SubassembledMatrix &matrix)
    {
      schur.initialize(matrix);
      schur.initialize_dof_vector(interface_residual);
      schur.initialize_dof_vector(interface_correction);
    }

    /** What a derived class has set up. Throws if it has not. */
    template <typename Operators>
    static Operators &
    initialized(const std::unique_ptr<Operators> &operators)
    {
      AssertThrow(
        operators != nullptr,
        ExcInvalidInput(
          "The preconditioner is not set up. Call initialize() first."));
      return *operators;
    }

  private:
    SchurComplement         schur;
    mutable InterfaceVector interface_residual;
    mutable InterfaceVector interface_correction;
  };
} // namespace tessera
