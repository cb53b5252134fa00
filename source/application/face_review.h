#pragma once

// What the user should know about the contacts and the penalty.

#include <tessera/discretization/internal/discrete_problem.h>

#include "parameters.h"
#include "report.h"

namespace tessera::application
{
  /** Reports the interface condition, and warns where the weights need more. */
  void
  review_faces(const internal::FaceDiagnosis &diagnosis,
               const Parameters              &parameters,
               Report                        &report);

  /** After a breakdown: throws ExcInvalidInput if the penalty explains it. */
  void
  blame_small_penalty(const internal::FaceDiagnosis &diagnosis,
                      const Parameters              &parameters);
} // namespace tessera::application
