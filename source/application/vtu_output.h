#pragma once

#include <filesystem>

#include "model.h"

namespace tessera::application
{
  /**
   * Writes solution.pvtu and a piece for each rank that has cells, with the
   * fields solution, velocity, coefficient and subdomain. Collective.
   */
  template <int dim>
  void
  write_vtu(const Model<dim>                  &model,
            const internal::DistributedVector &solution,
            const std::filesystem::path       &folder);
} // namespace tessera::application
