#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/grid_refinement.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>

#include "base/compatibility.h"
#include "base/hash.h"
#include "multigrid.h"
#include "problem.h"

namespace tessera::benchmark
{
  using namespace dealii;

  namespace
  {
    /** The signed distance from the sphere that lies in the point's octant. */
    double
    distance_from_sphere(const Point<3> &point)
    {
      unsigned int octant = 0;
      for (unsigned int d = 0; d < 3; ++d)
        octant = 2 * octant + (point[d] > 0.5 ? 1 : 0);
      const auto random = [&](const unsigned int k) {
        return internal::uniform(internal::hash(octant, k));
      };
      Point<3> center;
      for (unsigned int d = 0; d < 3; ++d)
        center[d] = (point[d] > 0.5 ? 0.7 : 0.2) + 0.1 * random(d);
      return point.distance(center) - (0.11 + 0.05 * random(3));
    }

    /**
     * The matrix and the load of the unit cube. The Lamé parameters are both 1,
     * which is a Poisson ratio of 1/4.
     */
    std::pair<FullMatrix<double>, Vector<double>>
    unit_cell_system(const FiniteElement<3> &fe)
    {
      Triangulation<3> cube;
      GridGenerator::hyper_cube(cube);
      FEValues<3> values(
        fe, QGauss<3>(2), update_values | update_gradients | update_JxW_values);
      values.reinit(cube.begin());

      FullMatrix<double> matrix(fe.n_dofs_per_cell(), fe.n_dofs_per_cell());
      Vector<double>     load(fe.n_dofs_per_cell());
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          {
            load[i] += values.shape_value(i, q) * values.JxW(q);
            for (const unsigned int j : values.dof_indices())
              {
                const unsigned int a = fe.system_to_component_index(i).first,
                                   b = fe.system_to_component_index(j).first;
                const Tensor<1, 3> u = values.shape_grad(i, q),
                                   v = values.shape_grad(j, q);
                matrix(i, j) +=
                  ((a == b ? u * v : 0) +
                   (fe.n_components() > 1 ? u[a] * v[b] + u[b] * v[a] : 0)) *
                  values.JxW(q);
              }
          }
      return {matrix, load};
    }

    class AdaptedProblem : public MeshProblem<3>
    {
    public:
      explicit AdaptedProblem(const AdaptedCube &cube)
        : has_spheres(cube.refined_share == 0)
        , triangulation(MPI_COMM_WORLD,
                        Triangulation<3>::limit_level_difference_at_vertices,
                        Forest::construct_multigrid_hierarchy)
        , dof_handler(triangulation)
      {
        n_components = cube.n_components;
        GridGenerator::hyper_cube(triangulation);
        triangulation.refine_global(cube.n_refinements);
        for (unsigned int cycle = 0; cycle < 3; ++cycle)
          {
            has_spheres ? flag_surfaces() :
                          flag_near_points(cube.refined_share);
            triangulation.execute_coarsening_and_refinement();
          }

        dof_handler.distribute_dofs(FESystem<3>(FE_Q<3>(1), n_components));
        internal::reinit_constraints(constraints,
                                     dof_handler.locally_owned_dofs(),
                                     DoFTools::extract_locally_relevant_dofs(
                                       dof_handler));
        DoFTools::make_hanging_node_constraints(dof_handler, constraints);
        DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
        constraints.close();
      }

      void
      assemble() override
      {
        subdomains.emplace(dof_handler, constraints, partitioner);
        matrix.emplace(subdomains->layout());
        matrix->initialize_dof_vector(rhs);

        const auto [unit_matrix, unit_load] =
          unit_cell_system(dof_handler.get_fe());
        FullMatrix<double> cell_matrix = unit_matrix;
        Vector<double>     cell_load   = unit_load;
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned())
            {
              const double h = std::ldexp(1., -cell->level());
              cell_matrix.equ(h * stiffness(cell->center()), unit_matrix);
              cell_load.equ(h * h * h, unit_load);
              subdomains->distribute_local_to_global(
                cell, cell_matrix, cell_load, *matrix, rhs);
            }
        matrix->compress(VectorOperation::add);
        rhs.compress(VectorOperation::add);
      }

      std::unique_ptr<Solver>
      create_multigrid() const override
      {
        return matrix_free_multigrid(
          dof_handler, constraints, [this](const Point<3> &point) {
            return stiffness(point);
          });
      }

    private:
      using Forest = parallel::distributed::Triangulation<3>;

      const Decomposition<3> &
      decomposition() const override
      {
        return *subdomains;
      }

      double
      stiffness(const Point<3> &point) const
      {
        return has_spheres && distance_from_sphere(point) < 0 ? 1e6 : 1;
      }

      void
      flag_surfaces()
      {
        for (const auto &cell : triangulation.active_cell_iterators())
          if (cell->is_locally_owned() &&
              std::abs(distance_from_sphere(cell->center())) <
                cell->diameter() / 2)
            cell->set_refine_flag();
      }

      void
      flag_near_points(const double share)
      {
        Vector<float> need(triangulation.n_active_cells());
        for (const auto &cell : triangulation.active_cell_iterators())
          if (cell->is_locally_owned())
            for (const double x : {0.25, 0.5, 0.75})
              need[cell->active_cell_index()] +=
                cell->diameter() /
                (0.01 + cell->center().distance_square({x, 0.5, 0.5}));
        parallel::distributed::GridRefinement::refine_and_coarsen_fixed_number(
          triangulation, need, share, 0);
      }

      bool   has_spheres;
      Forest triangulation;

      /** Multigrid numbers the unknowns of the levels, as part of its set-up.
       */
      mutable DoFHandler<3> dof_handler;

      AffineConstraints<double>       constraints;
      std::optional<Decomposition<3>> subdomains;
    };
  } // namespace


  std::unique_ptr<Problem>
  create_problem(const AdaptedCube &cube)
  {
    return std::make_unique<AdaptedProblem>(cube);
  }
} // namespace tessera::benchmark
