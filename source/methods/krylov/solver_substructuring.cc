#include <tessera/methods/schwarz/precondition_schwarz.h>
#include <tessera/methods/solver_substructuring.h>

#include "base/errors.h"
#include "methods/krylov/conjugate_gradient.h"
#include "methods/krylov/interface_solve.h"
#include "methods/krylov/recycled_solutions.h"
#include "methods/krylov/whole_system_solve.h"
#include "substructuring/local/substructures.h"

namespace tessera
{
  using namespace dealii;

  namespace
  {
    /**
     * Throws unless a lagged preconditioner, one that was set up for an earlier
     * matrix, has the unknowns and the null space dimension of this one.
     */
    void
    check_lagged(const SchurComplement             &schur,
                 const internal::RegularizedMatrix &matrix)
    {
      internal::fail_together(internal::communicator_of(*matrix.layout()), [&] {
        if (matrix.layout()->locally_owned_dofs() !=
            internal::substructures_of(schur).layout->locally_owned_dofs())
          internal::reject(
            "The preconditioner was not set up for this matrix, nor for one "
            "with the same unknowns. Call its initialize() with the matrix.");
      });
      if (matrix.null_space.dimension() != schur.null_space().dimension())
        internal::reject(
          "The preconditioner was set up for a matrix with another null space. "
          "Call its initialize() with this one.");
    }

    bool
    is_lagged(const PreconditionSubstructuring &preconditioner,
              const SubassembledMatrix         &matrix)
    {
      return internal::substructures_of(preconditioner.schur_complement())
               .matrix_state != internal::storage_of(matrix).state;
    }

    /**
     * The first iteration is the solve, and may use the @p recycled solutions.
     * Later ones only measure rounding errors.
     */
    internal::InterfaceSolver
    interface_solver(const PreconditionSubstructuring &preconditioner,
                     internal::RecycledSolutions      *recycled)
    {
      const auto system = internal::interface_system(preconditioner);
      const auto iterate =
        [&preconditioner, system, recycled](
          auto &x, const auto &b, auto &control, const auto norm) mutable {
          preconditioner.improve_start(x, b);
          internal::RecycledSolutions *const space =
            std::exchange(recycled, nullptr);
          internal::PreconditionedSystem own = system;
          if (space != nullptr)
            own.correct_guess = [space](auto &guess, const auto &residual) {
              return space->correct(guess, residual);
            };
          internal::IterationResult result =
            internal::iterate(own, x, b, control, norm);
          if (space != nullptr && result.converged)
            space->add(x, system.matrix);
          return result;
        };
      return {
        preconditioner.schur_complement(), iterate, system.preconditioner};
    }

    template <typename Preconditioner>
    internal::PreconditionedSystem
    whole_system(const SubassembledMatrix &matrix,
                 const Preconditioner     &preconditioner)
    {
      return {[&](auto &dst, const auto &src) { matrix.vmult(dst, src); },
              [&](auto &dst, const auto &src) {
                preconditioner.vmult(dst, src);
              },
              preconditioner.is_symmetric()};
    }
  } // namespace


  SolverSubstructuring::SolverSubstructuring(SolverControl &control)
    : SolverSubstructuring(control, AdditionalData())
  {}


  SolverSubstructuring::SolverSubstructuring(SolverControl        &control,
                                             const AdditionalData &data)
    : control(control)
    , data(data)
  {}


  const std::optional<Spectrum> &
  SolverSubstructuring::spectrum() const
  {
    return last_spectrum;
  }


  const std::optional<double> &
  SolverSubstructuring::rounding_error() const
  {
    return last_rounding_error;
  }


  bool
  SolverSubstructuring::solve_owned_entries(
    const SubassembledMatrix         &matrix,
    const ArrayView<double>          &solution,
    const ArrayView<const double>    &rhs,
    const PreconditionSubstructuring &preconditioner)
  {
    const SchurComplement &schur = preconditioner.schur_complement();
    // A change through local_matrix() may have been on one rank only.
    if (data.n_recycled_solutions > 0 &&
        Utilities::MPI::max(
          !recycled || recycled->matrix_revision != matrix.revision() ? 1 : 0,
          internal::communicator_of(*matrix.layout())) == 1)
      recycled =
        std::make_shared<internal::RecycledSolutions>(data.n_recycled_solutions,
                                                      matrix.revision());

    last_rounding_error.reset();
    std::optional<internal::RegularizedMatrix> newer;
    if (is_lagged(preconditioner, matrix))
      {
        internal::check_finished(matrix);
        check_lagged(schur, newer.emplace(matrix));
      }
    const internal::IterationResult result =
      newer ?
        internal::solve_whole_system(*newer,
                                     whole_system(matrix, preconditioner),
                                     solution,
                                     rhs,
                                     control,
                                     data.stopping_norm) :
        internal::solve_on_interface(
          matrix,
          interface_solver(preconditioner,
                           preconditioner.is_symmetric() ? recycled.get() :
                                                           nullptr),
          solution,
          rhs,
          control,
          data.stopping_norm);
    last_spectrum       = result.spectrum;
    last_rounding_error = result.rounding_error;
    return result.converged;
  }


  bool
  SolverSubstructuring::solve_owned_entries(
    const SubassembledMatrix      &matrix,
    const ArrayView<double>       &solution,
    const ArrayView<const double> &rhs,
    const PreconditionSchwarz     &preconditioner)
  {
    last_rounding_error.reset();
    internal::check_finished(matrix);
    const internal::IterationResult result =
      internal::solve_whole_system(internal::RegularizedMatrix(matrix),
                                   whole_system(matrix, preconditioner),
                                   solution,
                                   rhs,
                                   control,
                                   data.stopping_norm);
    last_spectrum       = result.spectrum;
    last_rounding_error = result.rounding_error;
    return result.converged;
  }


  bool
  SolverSubstructuring::solve_many_owned_entries(
    const SubassembledMatrix               &matrix,
    std::vector<std::vector<double>>       &solutions,
    const std::vector<std::vector<double>> &loads,
    const PreconditionSubstructuring       &preconditioner)
  {
    const auto counts =
      Utilities::MPI::min_max_avg(loads.size(),
                                  internal::communicator_of(*matrix.layout()));
    internal::fail_together(internal::communicator_of(*matrix.layout()), [&] {
      if (solutions.size() != loads.size() || counts.min != counts.max ||
          loads.empty())
        internal::reject("There are ",
                         solutions.size(),
                         " solutions for ",
                         loads.size(),
                         " loads. Give at least one load, a solution for each, "
                         "and as many on every rank.");
    });

    last_rounding_error.reset();
    std::vector<internal::IterationResult> results;
    if (preconditioner.is_symmetric() && !is_lagged(preconditioner, matrix))
      results = internal::solve_many_on_interface(
        matrix,
        interface_solver(preconditioner, nullptr),
        preconditioner,
        solutions,
        loads,
        control,
        data.stopping_norm);
    while (results.size() < loads.size() &&
           (results.empty() || results.back().converged))
      {
        const unsigned int         l      = results.size();
        internal::IterationResult &result = results.emplace_back();
        result.converged                  = solve_owned_entries(matrix,
                                               make_array_view(solutions[l]),
                                               make_array_view(loads[l]),
                                               preconditioner);
        result.spectrum                   = last_spectrum;
        result.rounding_error             = last_rounding_error;
      }

    last_spectrum.reset();
    for (const internal::IterationResult &result : results)
      {
        last_rounding_error =
          std::max(last_rounding_error, result.rounding_error);
        if (const std::optional<Spectrum> &own = result.spectrum)
          last_spectrum = {
            std::min(own->lambda_min, last_spectrum.value_or(*own).lambda_min),
            std::max(own->lambda_max, last_spectrum.value_or(*own).lambda_max)};
      }
    return results.back().converged;
  }


  std::optional<Spectrum>
  converged_spectrum(const PreconditionSubstructuring &preconditioner)
  {
    return internal::converged_spectrum(
      internal::interface_system(preconditioner),
      internal::substructures_of(preconditioner.schur_complement())
        .assembled_diagonal());
  }
} // namespace tessera
