#pragma once

#include <tessera/model/internal/coefficient_field.h>

#include "parameters.h"

namespace tessera::application
{
  /** Coefficient/Materials, as names with diagonal tensors, which may be 0. */
  template <int dim>
  std::vector<std::pair<std::string, dealii::Tensor<1, dim>>>
  read_material_table(const Parameters &parameters);
} // namespace tessera::application
