#include <tessera/discretization/coarse/internal/coarse_interpolation.h>
#include <tessera/discretization/coarse_mesh.h>

namespace tessera
{
  using namespace internal;

  template <int dim>
  CoarseFunctions
  linear_coarse_functions(const Decomposition<dim> &decomposition)
  {
    return std::make_shared<CoarseBasis>(
      interpolate_coarse_cells(decomposition, coarse_cells(decomposition)));
  }

  template CoarseFunctions
  linear_coarse_functions(const Decomposition<2> &);
  template CoarseFunctions
  linear_coarse_functions(const Decomposition<3> &);
} // namespace tessera
