#pragma once

#include <deal.II/lac/sparse_matrix.h>

#include <functional>

namespace tessera::internal
{
  /**
   * Throws unless a subdomain's matrix is finite and symmetric, with no
   * negative diagonal entry. Returns the rows whose diagonal dwarfs the rest,
   * as it does where Dirichlet data is imposed by a penalty. One pass over the
   * entries.
   */
  std::vector<unsigned int>
  check_local_matrix(
    const dealii::SparseMatrix<double>               &A,
    unsigned int                                      subdomain,
    const std::function<std::uint64_t(unsigned int)> &global_index);
} // namespace tessera::internal
