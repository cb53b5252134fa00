#pragma once

#include <tessera/methods/bddc/precondition_bddc.h>
#include <tessera/methods/feti/dual_problem.h>

namespace tessera
{
  /**
   * Dual-primal FETI. S^+ solves among the functions that are continuous in
   * BDDC's primal constraints, and P is the identity. With the same options,
   * M^-1 F has the eigenvalues of PreconditionBDDC apart from 0 and 1, and a
   * step costs about the same. See the base class for lifetimes.
   */
  class FETIDP : public DualProblem
  {
  public:
    using AdditionalData = PreconditionBDDC::AdditionalData;

    /** Collective. Errors are thrown on all ranks. */
    void
    initialize(const SubassembledMatrix &matrix,
               const AdditionalData     &data = AdditionalData());
  };
} // namespace tessera
