#include <tessera/base/internal/errors.h>
#include <tessera/model/internal/grid_field.h>
#include <tessera/model/internal/permeability_file.h>

namespace tessera::internal
{
  namespace
  {
    /** The file's direction for each direction of the mesh. */
    template <int dim>
    std::array<unsigned int, dim>
    file_axes(const GridSelection &selection)
    {
      if constexpr (dim == 3)
        return {0, 1, 2};
      else if (selection.n_layers == 1)
        return {0, 1};
      else if (selection.grid[1] == 1)
        return {0, 2};
      else if (selection.grid[0] == 1)
        return {1, 2};
      else
        reject("In 2-D, ",
               selection.n_layers,
               " layers of ",
               selection.grid[0],
               " x ",
               selection.grid[1],
               " cells are no plane. Pick one with Coefficient/Layers, or set "
               "Dimension = 3.");
    }
  } // namespace


  template <int dim>
  GridField<dim>::GridField(const std::string              &path,
                            const GridSelection            &selection,
                            const dealii::BoundingBox<dim> &domain)
    : cells{domain, {}}
  {
    const auto               axes   = file_axes<dim>(selection);
    const Lattice<3>         file   = {{}, selection.grid};
    const PermeabilityArrays arrays = read_permeability(path, file.size());
    for (unsigned int d = 0; d < dim; ++d)
      {
        cells.counts[d] =
          axes[d] == 2 ? selection.n_layers : selection.grid[axes[d]];
        if (!arrays.is_isotropic() && arrays.values[axes[d]].empty())
          reject("'",
                 path,
                 "' has no PERM",
                 "XYZ"[axes[d]],
                 ". Add it, or give PERMX alone for an isotropic medium.");
      }

    values.resize(cells.size());
    for (std::size_t cell = 0; cell < values.size(); ++cell)
      {
        const auto        index   = cells.index(cell);
        Lattice<3>::Index in_file = {};
        for (unsigned int d = 0; d < dim; ++d)
          in_file[axes[d]] = index[d];
        in_file[2] =
          selection.first_layer + selection.n_layers - 1 - in_file[2];
        for (unsigned int d = 0; d < dim; ++d)
          values[cell][d] = arrays.values[arrays.is_isotropic() ? 0 : axes[d]]
                                         [file.number(in_file)];
      }
  }


  template class GridField<2>;
  template class GridField<3>;
} // namespace tessera::internal
