#pragma once

// The one place that knows users' vector types. The core sees only the locally
// owned entries.

#include <deal.II/base/array_view.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

namespace tessera::internal
{
  using DistributedVector = dealii::LinearAlgebra::distributed::Vector<double>;

  template <typename VectorType>
  dealii::ArrayView<const double>
  read_view(const VectorType &vector)
  {
    return {vector.begin(), vector.locally_owned_size()};
  }

  inline dealii::ArrayView<double>
  write_view(dealii::Vector<double> &vector)
  {
    return {vector.begin(), vector.size()};
  }

  /** Also drops the ghost values, which writing would outdate. */
  inline dealii::ArrayView<double>
  write_view(DistributedVector &vector)
  {
    vector.zero_out_ghost_values();
    return {vector.begin(), vector.locally_owned_size()};
  }
} // namespace tessera::internal
