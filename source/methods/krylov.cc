#include <tessera/base/internal/errors.h>
#include <tessera/methods/internal/conjugate_gradient.h>
#include <tessera/methods/internal/krylov.h>
#include <tessera/substructuring/internal/restriction.h>

#include <deal.II/lac/solver_gmres.h>

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    struct Wrapped
    {
      const PreconditionedSystem::Operator &vmult;
    };
  } // namespace

  IterationResult
  iterate(const PreconditionedSystem &system,
          DistributedVector          &solution,
          const DistributedVector    &rhs,
          SolverControl              &control,
          const StoppingNorm          norm)
  {
    if (system.is_symmetric)
      return conjugate_gradient(system, solution, rhs, control, norm);

    constexpr unsigned int                               restart = 100;
    const SolverGMRES<DistributedVector>::AdditionalData data(
      restart, norm == StoppingNorm::residual);
    IterationResult result;
    try
      {
        SolverGMRES<DistributedVector>(control, data)
          .solve(Wrapped{system.matrix},
                 solution,
                 rhs,
                 Wrapped{system.preconditioner});
        result.converged = true;
      }
    catch (const SolverControl::NoConvergence &)
      {
        // The result says so.
      }
    return result;
  }

  double
  stopping_norm(const PreconditionedSystem &system,
                const DistributedVector    &residual,
                const StoppingNorm          norm)
  {
    if (norm == StoppingNorm::residual)
      return residual.l2_norm();

    DistributedVector preconditioned;
    preconditioned.reinit(residual);
    system.preconditioner(preconditioned, residual);
    return system.is_symmetric ?
             std::sqrt(std::abs(residual * preconditioned)) :
             preconditioned.l2_norm();
  }

  void
  check_solver_arguments(const SubassembledMatrix      &matrix,
                         const SchurComplement         &schur,
                         const ArrayView<const double> &solution,
                         const ArrayView<const double> &rhs)
  {
    fail_together(matrix.layout()->get_mpi_communicator(), [&] {
      if (!schur.is_current_for(matrix))
        reject(
          "The preconditioner was not set up for this matrix, or the matrix "
          "has changed since. Call its initialize() with the matrix.");
      for (const auto &[name, entries] :
           {std::pair("start", solution), {"load", rhs}})
        {
          matrix.layout()->restriction().check_size(entries.size());
          for (unsigned int i = 0; i < entries.size(); ++i)
            if (!std::isfinite(entries[i]))
              reject("Entry ",
                     matrix.layout()->locally_owned_dofs().nth_index_in_set(i),
                     " of the ",
                     name,
                     " is ",
                     entries[i],
                     ". It must be finite.");
        }
    });
    schur.null_space().check_load(rhs);
  }
} // namespace tessera::internal
