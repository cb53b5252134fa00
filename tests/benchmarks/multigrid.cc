#include "multigrid.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/operators.h>
#include <deal.II/multigrid/mg_coarse.h>
#include <deal.II/multigrid/mg_matrix.h>
#include <deal.II/multigrid/mg_smoother.h>
#include <deal.II/multigrid/mg_transfer_matrix_free.h>
#include <deal.II/multigrid/multigrid.h>

#include "base/compatibility.h"
#include "methods/krylov/conjugate_gradient.h"

namespace tessera::benchmark
{
  using namespace dealii;

  namespace
  {
    using Stiffness = std::function<double(const Point<3> &)>;

    /** The stiffness of an active cell, or a sampled mean over a coarser one.
     */
    double
    mean_stiffness(const CellAccessor<3> &cell, const Stiffness &stiffness)
    {
      const unsigned int n    = cell.is_active() ? 1 : 3;
      const Point<3>     low  = cell.vertex(0);
      const double       step = (cell.vertex(1)[0] - low[0]) / n;
      double             sum  = 0;
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int j = 0; j < n; ++j)
          for (unsigned int k = 0; k < n; ++k)
            sum += stiffness(low + step * Point<3>(i + 0.5, j + 0.5, k + 0.5));
      return sum / (n * n * n);
    }

    template <typename Number>
    using VectorOf = LinearAlgebra::distributed::Vector<Number>;

    /** Laplace's operator or that of elasticity, on the active cells or a
     * level. */
    template <int n_components, typename Number>
    class CellOperator : public MatrixFreeOperators::Base<3, VectorOf<Number>>
    {
    public:
      using value_type = Number;

      static std::shared_ptr<const MatrixFree<3, Number>>
      create_data(const DoFHandler<3>             &dof_handler,
                  const AffineConstraints<double> &constraints,
                  const unsigned int level = numbers::invalid_unsigned_int)
      {
        typename MatrixFree<3, Number>::AdditionalData options;
        options.tasks_parallel_scheme = decltype(options)::none;
        options.mg_level              = level;
        const auto data = std::make_shared<MatrixFree<3, Number>>();
        data->reinit(
          MappingQ<3>(1), dof_handler, constraints, QGauss<1>(2), options);
        return data;
      }

      void
      set_stiffness(const Stiffness &stiffness)
      {
        factors.resize(this->data->n_cell_batches());
        for (unsigned int batch = 0; batch < factors.size(); ++batch)
          for (unsigned int lane = 0;
               lane < this->data->n_active_entries_per_cell_batch(batch);
               ++lane)
            factors[batch][lane] =
              mean_stiffness(*this->data->get_cell_iterator(batch, lane),
                             stiffness);
      }

      /** It is right on a level, which has no hanging nodes. */
      void
      compute_diagonal() override
      {
        this->inverse_diagonal_entries =
          std::make_shared<DiagonalMatrix<VectorOf<Number>>>();
        VectorOf<Number> &diagonal =
          this->inverse_diagonal_entries->get_vector();
        this->data->initialize_dof_vector(diagonal);

        Evaluator                              cell(*this->data);
        AlignedVector<VectorizedArray<Number>> entries(cell.dofs_per_cell);
        for (unsigned int batch = 0; batch < factors.size(); ++batch)
          {
            cell.reinit(batch);
            for (unsigned int i = 0; i < entries.size(); ++i)
              {
                for (unsigned int j = 0; j < entries.size(); ++j)
                  cell.begin_dof_values()[j] = i == j ? 1 : 0;
                apply_on_cell(cell, batch);
                entries[i] = cell.begin_dof_values()[i];
              }
            std::copy(entries.begin(), entries.end(), cell.begin_dof_values());
            cell.distribute_local_to_global(diagonal);
          }
        diagonal.compress(VectorOperation::add);
        this->set_constrained_entries_to_one(diagonal);
        for (Number &entry : diagonal)
          entry = 1 / entry;
      }

    private:
      using Evaluator = FEEvaluation<3, 1, 2, n_components, Number>;

      void
      apply_on_cell(Evaluator &cell, const unsigned int batch) const
      {
        cell.evaluate(EvaluationFlags::gradients);
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          {
            auto flux = cell.get_gradient(q);
            if constexpr (n_components > 1)
              {
                const auto divergence = trace(flux);
                flux += transpose(flux);
                for (unsigned int d = 0; d < 3; ++d)
                  flux[d][d] += divergence;
              }
            cell.submit_gradient(factors[batch] * flux, q);
          }
        cell.integrate(EvaluationFlags::gradients);
      }

      void
      apply_on_range(const MatrixFree<3, Number>                 &data,
                     VectorOf<Number>                            &dst,
                     const VectorOf<Number>                      &src,
                     const std::pair<unsigned int, unsigned int> &range) const
      {
        Evaluator cell(data);
        for (unsigned int batch = range.first; batch < range.second; ++batch)
          {
            cell.reinit(batch);
            cell.read_dof_values(src);
            apply_on_cell(cell, batch);
            cell.distribute_local_to_global(dst);
          }
      }

      void
      apply_add(VectorOf<Number>       &dst,
                const VectorOf<Number> &src) const override
      {
        this->data->cell_loop(&CellOperator::apply_on_range, this, dst, src);
      }

      AlignedVector<VectorizedArray<Number>> factors;
    };


    template <int n_components>
    class MatrixFreeMultigrid : public Solver
    {
    public:
      /** The operator on the active cells is not timed, like an assembly. */
      MatrixFreeMultigrid(DoFHandler<3>                   &dof_handler,
                          const AffineConstraints<double> &constraints,
                          Stiffness                        stiffness)
        : dof_handler(dof_handler)
        , stiffness(std::move(stiffness))
      {
        active.initialize(active.create_data(dof_handler, constraints));
        active.set_stiffness(this->stiffness);
      }

      void
      set_up() override
      {
        dof_handler.distribute_mg_dofs();
        fixed.initialize(dof_handler);
        fixed.make_zero_boundary_constraints(dof_handler, {0});

        const unsigned int finest =
          dof_handler.get_triangulation().n_global_levels() - 1;
        levels.resize(0, finest);
        interfaces.resize(0, finest);
        MGLevelObject<typename Chebyshev::AdditionalData> options(0, finest);
        for (unsigned int level = 0; level <= finest; ++level)
          {
            set_up_level(level);
            options[level].degree              = 3;
            options[level].smoothing_range     = 15;
            options[level].eig_cg_n_iterations = 10;
            options[level].preconditioner =
              levels[level].get_matrix_diagonal_inverse();
          }
        // Level 0 has boundary unknowns only, so it needs no better solver.
        smoother.initialize(levels, options);
        coarse_solver.initialize(smoother);
        transfer.initialize_constraints(fixed);
        transfer.build(dof_handler);
      }

      unsigned int
      solve(Vector       &solution,
            const Vector &rhs,
            const double  tolerance) override
      {
        const mg::Matrix<LevelVector> matrices(levels), edges(interfaces);
        Multigrid<LevelVector>        cycle(
          matrices, coarse_solver, transfer, smoother, smoother);
        cycle.set_edge_matrices(edges, edges);
        const PreconditionMG<3, LevelVector, decltype(transfer)> preconditioner(
          dof_handler, cycle, transfer);

        Vector x, b;
        active.initialize_dof_vector(x);
        active.initialize_dof_vector(b);
        b.copy_locally_owned_data_from(rhs);
        SolverControl control(max_iterations, tolerance);
        const auto    result = internal::conjugate_gradient(
          {[&](auto &dst, const auto &src) { active.vmult(dst, src); },
              [&](auto &dst, const auto &src) { preconditioner.vmult(dst, src); }},
          x,
          b,
          control,
          StoppingNorm::residual);
        AssertThrow(result.converged,
                    SolverControl::NoConvergence(control.last_step(),
                                                 control.last_value()));
        solution.copy_locally_owned_data_from(x);
        return control.last_step();
      }

    private:
      using Level       = CellOperator<n_components, float>;
      using LevelVector = VectorOf<float>;
      using Chebyshev   = PreconditionChebyshev<Level, LevelVector>;


      void
      set_up_level(const unsigned int level)
      {
        AffineConstraints<double> constraints;
        internal::reinit_constraints(
          constraints,
          dof_handler.locally_owned_mg_dofs(level),
          DoFTools::extract_locally_relevant_level_dofs(dof_handler, level));
        for (const auto unknown : fixed.get_boundary_indices(level))
          if (constraints.can_store_line(unknown))
            constraints.add_line(unknown);
        constraints.close();

        levels[level].initialize(
          Level::create_data(dof_handler, constraints, level), fixed, level);
        levels[level].set_stiffness(stiffness);
        levels[level].compute_diagonal();
        interfaces[level].initialize(levels[level]);
      }

      DoFHandler<3>                     &dof_handler;
      const Stiffness                    stiffness;
      CellOperator<n_components, double> active;

      MGConstrainedDoFs                                              fixed;
      MGLevelObject<Level>                                           levels;
      MGLevelObject<MatrixFreeOperators::MGInterfaceOperator<Level>> interfaces;
      MGTransferMatrixFree<3, float>                                 transfer;
      mg::SmootherRelaxation<Chebyshev, LevelVector>                 smoother;
      MGCoarseGridApplySmoother<LevelVector> coarse_solver;
    };
  } // namespace


  std::unique_ptr<Solver>
  matrix_free_multigrid(DoFHandler<3>                   &dof_handler,
                        const AffineConstraints<double> &constraints,
                        const Stiffness                 &stiffness)
  {
    if (dof_handler.get_fe().n_components() == 1)
      return std::make_unique<MatrixFreeMultigrid<1>>(
        dof_handler, constraints, stiffness);
    return std::make_unique<MatrixFreeMultigrid<3>>(
      dof_handler, constraints, stiffness);
  }
} // namespace tessera::benchmark
