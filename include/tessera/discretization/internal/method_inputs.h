#pragma once

#include <tessera/substructuring/coarse_functions.h>
#include <tessera/substructuring/subassembled_matrix.h>

namespace tessera::internal
{
  /**
   * What some methods need of a discretization besides its matrix, in any
   * dimension. The matrices come in as zeros and leave compressed. All
   * functions are collective.
   */
  class MethodInputs
  {
  public:
    virtual ~MethodInputs() = default;

    /** The form without normal derivatives on faces. */
    virtual void
    assemble_broken_energy(SubassembledMatrix &matrix) const = 0;

    /** The integrals of k u v, with the largest entry of k. */
    virtual void
    assemble_mass(SubassembledMatrix &matrix) const = 0;

    virtual CoarseFunctions
    linear_functions() const = 0;
  };
} // namespace tessera::internal
