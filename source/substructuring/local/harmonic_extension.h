#pragma once

#include <tessera/substructuring/schur_complement.h>

#include "substructuring/local/interior_solver.h"

namespace tessera::internal
{
  /**
   * The discrete harmonic extension E = (-A_II^-1 A_IB, I)^T, from the
   * interface to the whole system. A product costs one solve with the interior
   * factors, and is collective. The Schur complement must outlive this object.
   */
  class HarmonicExtension
  {
  public:
    explicit HarmonicExtension(const SchurComplement &schur)
      : schur(schur)
    {}

    void
    vmult(DistributedVector &whole, const DistributedVector &on_interface) const
    {
      schur.holds_condensed_load = false;
      schur.interiors->set_zero_load();
      schur.interiors->recover({write_view(whole)}, {&on_interface});
    }

    void
    Tvmult(DistributedVector       &on_interface,
           const DistributedVector &whole) const
    {
      schur.gather({read_view(whole)});
      schur.to_interface({&on_interface},
                         SchurComplement::Interiors::eliminate);
    }

  private:
    const SchurComplement &schur;
  };
} // namespace tessera::internal
