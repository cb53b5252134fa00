#pragma once

// The options of the substructuring methods, from the subsection Solver.

#include <tessera/methods/bddc/precondition_bddc.h>
#include <tessera/methods/feti/feti.h>
#include <tessera/methods/neumann_neumann/precondition_neumann_neumann.h>

#include "parameters.h"

namespace tessera::application
{
  PreconditionBDDC::AdditionalData
  read_bddc(Parameters &parameters);

  PreconditionNeumannNeumann::AdditionalData
  read_neumann_neumann(Parameters &parameters);

  FETI::AdditionalData
  read_feti(Parameters &parameters);
} // namespace tessera::application
