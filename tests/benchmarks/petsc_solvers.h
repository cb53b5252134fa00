#pragma once

#include "solvers.h"

namespace tessera::benchmark
{
  /** A KSP of PETSc with the given options, on the assembled matrix. */
  std::unique_ptr<Solver>
  create_petsc(const Problem &problem, const std::string &options);

  /** The same on a MATIS. Each rank must have one subdomain. */
  std::unique_ptr<Solver>
  create_subassembled_petsc(const SubassembledMatrix &matrix,
                            const std::string        &options);
} // namespace tessera::benchmark
