#include "model.h"

#include <tessera/discretization/internal/conforming_problem.h>

#include "coefficient_input.h"
#include "mesh_input.h"
#include "problem_input.h"

namespace tessera::application
{
  using namespace internal;

  template <int dim>
  Model<dim>::Model(Parameters &parameters)
  {
    DiffusionProblem<dim> problem;
    fail_together(MPI_COMM_WORLD, [&] {
      mesh                = read_mesh<dim>(parameters);
      problem             = read_problem(parameters, *mesh);
      problem.coefficient = read_coefficient(parameters, *mesh, warnings);
      partition           = read_partition(parameters, *mesh);
    });

    triangulation = partition.distribute(*mesh, MPI_COMM_WORLD);
    space         = std::make_unique<DiffusionSpace<dim>>(
      *triangulation, problem, parameters.number("Discretization/Degree"));
    discrete = make_conforming_problem(*space);
  }


  template struct Model<2>;
  template struct Model<3>;
} // namespace tessera::application
