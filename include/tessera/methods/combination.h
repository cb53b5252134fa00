#pragma once

namespace tessera
{
  /** How a coarse solve Q and the sum L of local solves make a preconditioner.
   */
  enum class Combination
  {
    /** Q + L. */
    additive,

    /** Q + (I - Q S) L (I - S Q), also known as balancing. */
    hybrid
  };
} // namespace tessera
