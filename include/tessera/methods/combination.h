#pragma once

namespace tessera
{
  /**
   * How a coarse solve Q and local solves L_i, of sum L, make a preconditioner
   * M for a matrix A.
   */
  enum class Combination
  {
    /** M = Q + L. */
    additive,

    /** M = Q + (I - Q A) L (I - A Q), also known as balancing. */
    hybrid,

    /**
     * I - M A = (I - L_N A) ... (I - L_1 A) (I - Q A). It is not symmetric, so
     * it needs GMRES. Subdomains go by colours, those of one colour in
     * parallel, and each colour costs a product with A.
     */
    multiplicative,

    /** The same there and back again, for conjugate gradients. */
    symmetric_multiplicative
  };
} // namespace tessera
