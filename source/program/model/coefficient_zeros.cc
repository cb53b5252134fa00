#include "program/model/coefficient_zeros.h"

namespace tessera::program
{
  template <int dim>
  CoefficientZeros::CoefficientZeros(const MeshGeometry<dim>     &mesh,
                                     const CoefficientField<dim> &coefficient)
    : is_active(mesh.n_cells())
    , has_zero(mesh.n_cells())
  {
    typename MeshGeometry<dim>::Cell cell;
    for (std::uint64_t c = 0; c < is_active.size(); ++c)
      {
        mesh.get_cell(c, cell);
        const dealii::Point<dim> center =
          shape_of(mesh, cell.vertices).center();
        const auto k = checked_value(coefficient, center, cell.material);
        if (largest_entry(k) == 0)
          continue;
        is_active[c] = true;
        ++n_active;
        has_zero[c] = has_zero_entry(k);
        if (has_zero[c] && !first_with_zero)
          first_with_zero = internal::concatenate(
            "The cell at (", center, ") has the coefficient (", k, ")");
      }
  }

  template CoefficientZeros::CoefficientZeros(const MeshGeometry<2> &,
                                              const CoefficientField<2> &);
  template CoefficientZeros::CoefficientZeros(const MeshGeometry<3> &,
                                              const CoefficientField<3> &);
} // namespace tessera::program
