#pragma once

#include "program/model/coefficient_field.h"
#include "program/model/mesh_source.h"

namespace tessera::program
{
  /** The cells on which the coefficient vanishes, along all axes or some. */
  struct CoefficientZeros
  {
    /** Evaluates the field once on each cell, through checked_value(). */
    template <int dim>
    CoefficientZeros(const MeshGeometry<dim>     &mesh,
                     const CoefficientField<dim> &coefficient);

    /** A cell is inactive if its coefficient is 0 along all axes. */
    std::vector<bool> is_active;
    std::uint64_t     n_active = 0;

    /** The active cells whose coefficient is 0 along an axis. */
    std::vector<bool> has_zero;

    /** The start of a message about the first of them. */
    std::optional<std::string> first_with_zero;
  };
} // namespace tessera::program
