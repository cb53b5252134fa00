#include "program/model/grid_field.h"

#include <numeric>

#include "base/errors.h"
#include "base/memory.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** The file's direction for each direction of the mesh. */
    template <int dim>
    std::array<unsigned int, dim>
    file_axes(const GridCounts &counts, const Layers &layers)
    {
      if constexpr (dim == 3)
        return {0, 1, 2};
      else if (layers.count == 1)
        return {0, 1};
      else if (counts[1] == 1)
        return {0, 2};
      else if (counts[0] == 1)
        return {1, 2};
      else
        reject("In 2-D, ",
               layers.count,
               " layers of ",
               counts[0],
               " x ",
               counts[1],
               " cells do not form a plane. Pick one with Coefficient/Layers, "
               "or set "
               "Dimension = 3. If they are the entries of a tensor, give the "
               "plane's shape in Coefficient/Grid.");
    }

    /**
     * The cell widths along an axis of the file, in the mesh's order: the
     * selected layers run from the bottom up.
     */
    std::vector<double>
    widths_along(const GridData    &data,
                 const Layers      &layers,
                 const unsigned int axis)
    {
      std::vector<double> widths = data.widths[axis];
      widths.resize(data.counts[axis], 1);
      if (axis < 2)
        return widths;
      const auto top = widths.rend() - layers.first;
      return {top - layers.count, top};
    }
  } // namespace


  template <int dim>
  GridField<dim>::GridField(const GridData    &data,
                            const Layers      &layers,
                            const Translation &translate)
  {
    if (data.geometry)
      reject("'",
             data.path,
             "' has corner points, multipliers or pinch-outs, which a box "
             "cannot represent. Name it in Mesh/Files, with Mesh/Source = deck "
             "and Dimension = 3.");
    const auto axes = file_axes<dim>(data.counts, layers);
    std::array<std::vector<double>, dim> widths;
    for (unsigned int d = 0; d < dim; ++d)
      {
        widths[d] = widths_along(data, layers, axes[d]);
        counts[d] = widths[d].size();
        size[d]   = std::accumulate(widths[d].begin(), widths[d].end(), 0.);
        if (!data.is_isotropic() && data.values[axes[d]].empty())
          reject("'",
                 data.path,
                 "' has no PERM",
                 "XYZ"[axes[d]],
                 ". Add it, or give PERMX alone for an isotropic medium.");
      }
    grading = Grading<dim>(widths);

    const Lattice<dim> cells = {{}, counts};
    values.resize(1);
    reserve_on_huge_pages(values[0], cells.size());
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
      {
        const auto        index      = cells.index(cell);
        Lattice<3>::Index file_index = {};
        for (unsigned int d = 0; d < dim; ++d)
          file_index[axes[d]] = index[d];
        file_index[2] = layers.first + layers.count - 1 - file_index[2];
        const std::size_t in_file =
          Lattice<3>{{}, data.counts}.number(file_index);

        dealii::Tensor<1, dim> k;
        if (data.is_inactive.empty() || !data.is_inactive[in_file])
          {
            for (unsigned int d = 0; d < dim; ++d)
              {
                const auto &array =
                  data.values[data.is_isotropic() ? 0 : axes[d]];
                k[d] = array.empty() ? 1 : array[in_file];
              }
            if (translate)
              k = translate(k[0]);
          }

        has_zeros = has_zeros || has_zero_entry(k);
        while (values.size() < dim && k != isotropic<dim>(k[0]))
          {
            values.push_back(values[0]);
            reserve_on_huge_pages(values.back(), cells.size());
          }
        for (unsigned int d = 0; d < values.size(); ++d)
          values[d].push_back(k[d]);
      }
  }


  template class GridField<2>;
  template class GridField<3>;
} // namespace tessera::program
