#pragma once

#include <deal.II/base/types.h>

#include <map>

namespace tessera
{
  /** What the faces of a discretization make of a solution u, over all ranks.
   */
  struct FaceIntegrals
  {
    /** What they add to a(u, u). */
    double energy = 0;

    /** For each boundary with data. These balance the sources. */
    std::map<dealii::types::boundary_id, double> outflow;
  };
} // namespace tessera
