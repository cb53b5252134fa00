#pragma once

// The default size of subdomains.

#include <algorithm>
#include <array>
#include <cmath>


namespace tessera::internal
{
  /** The number of cells that together have as many unknowns as a hypercube. */
  template <int dim>
  double
  cells_per_box(const bool are_simplices)
  {
    return !are_simplices ? 1 : dim == 2 ? 2 : 6;
  }

  /**
   * The degree of a scalar continuous element whose subdomains would need about
   * as much dense linear algebra as this element's.
   */
  inline unsigned int
  sizing_degree(const unsigned int dimension,
                const unsigned int degree,
                const bool         is_discontinuous,
                const unsigned int n_components = 1)
  {
    // A discontinuous element has interface unknowns on both sides of a face,
    // which matters more in 2-D.
    const unsigned int extra = !is_discontinuous ? 0 : dimension == 2 ? 2 : 1;
    return (degree + extra) * (n_components > dimension ? 2 : 1);
  }

  /**
   * The number of cells along a side of a subdomain. Larger subdomains cost
   * more dense work, smaller ones a larger coarse problem; these are the
   * measured optima.
   */
  template <int dim>
  double
  automatic_side(const unsigned int degree)
  {
    const double per_degree = 1. / std::max(degree, 1U);
    return std::max(1.,
                    dim == 2 ? 32 * per_degree : std::round(6.8 * per_degree));
  }

  /** The number of cells that a subdomain should have. */
  template <int dim>
  double
  automatic_size(const bool are_simplices, const unsigned int degree)
  {
    return cells_per_box<dim>(are_simplices) *
           std::pow(automatic_side<dim>(degree), dim);
  }

  /** The largest size of a subdomain that counts as near the @p target. */
  inline double
  largest_size(const double target)
  {
    return 1.4 * target;
  }

  template <int dim>
  std::array<unsigned int, dim>
  automatic_box_counts(const std::array<unsigned int, dim> &n_cells,
                       const unsigned int                   degree)
  {
    std::array<unsigned int, dim> counts = {};
    for (unsigned int d = 0; d < dim; ++d)
      counts[d] =
        std::max(1L, std::lround(n_cells[d] / automatic_side<dim>(degree)));
    return counts;
  }

  template <int dim>
  unsigned int
  automatic_part_count(const double       n_cells,
                       const bool         are_simplices,
                       const unsigned int degree)
  {
    return std::max(
      1L, std::lround(n_cells / automatic_size<dim>(are_simplices, degree)));
  }
} // namespace tessera::internal
