#include "methods/krylov/conjugate_gradient.h"

#include <deque>

#include "base/errors.h"
#include "base/hash.h"
#include "methods/krylov/recurrence.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /** The iteration for one of several loads. */
    struct Column : Recurrence
    {
      Column(const PreconditionedSystem &system,
             DistributedVector          &solution,
             const DistributedVector    &rhs)
        : Recurrence(system, rhs)
        , solution(&solution)
        , rhs(&rhs)
      {}

      void
      measure()
      {
        value = result.stopping_rule(residual, energy_norm());
      }

      DistributedVector       *solution;
      const DistributedVector *rhs;
      IterationResult          result;

      /** The value of the stopping rule, now and at the start. */
      double value = 0, initial_value = 0;
      double initial_energy_norm = 0;
    };

    using Columns = std::vector<Column *>;

    /** Applies an operator to source(column), and writes to `work`. */
    template <typename Source>
    void
    apply_to_all(const PreconditionedSystem::Operator &single,
                 const BlockOperator                  &block,
                 const Columns                        &columns,
                 const Source                         &source)
    {
      VectorList      dst;
      ConstVectorList src;
      for (Column *column : columns)
        {
          dst.push_back(&column->work);
          const DistributedVector &vector = source(*column);
          src.push_back(&vector);
        }
      if (block && columns.size() > 1)
        block(dst, src);
      else
        for (unsigned int l = 0; l < dst.size(); ++l)
          single(*dst[l], *src[l]);
    }

    void
    precondition_all(const PreconditionedSystem &system, const Columns &columns)
    {
      apply_to_all(system.preconditioner,
                   system.block_preconditioner,
                   columns,
                   std::mem_fn(&Column::residual));
    }

    void
    start_all(const PreconditionedSystem &system, const Columns &columns)
    {
      const auto solution_of = [](const Column &column) {
        return std::cref(*column.solution);
      };
      Columns with_guess;
      for (Column *column : columns)
        {
          column->residual = *column->rhs;
          if (column->solution->linfty_norm() != 0)
            with_guess.push_back(column);
        }
      apply_to_all(system.matrix, system.block_matrix, with_guess, solution_of);
      for (Column *column : with_guess)
        column->residual -= column->work;
      precondition_all(system, columns);
      for (Column *column : columns)
        column->start();
    }

    /** Takes one step, and drops the columns that can make no more progress. */
    void
    step_all(const PreconditionedSystem &system, Columns &columns)
    {
      const auto drop_if = [&](const auto &has_stagnated) {
        for (Column *column : std::exchange(columns, {}))
          if (column->result.stagnated = has_stagnated(*column);
              !column->result.stagnated)
            columns.push_back(column);
      };

      // The updated residual would keep falling below these limits, but the
      // error would not.
      constexpr double epsilon = std::numeric_limits<double>::epsilon();
      drop_if([&](const Column &column) {
        return column.energy_norm() <= epsilon * column.initial_energy_norm &&
               (column.value <= epsilon * column.initial_value ||
                system.project_to_range);
      });
      apply_to_all(system.matrix,
                   system.block_matrix,
                   columns,
                   std::mem_fn(&Column::direction));
      drop_if([](Column &column) { return !column.advance(*column.solution); });
      precondition_all(system, columns);
      for (Column *column : columns)
        {
          column->turn();
          if (system.initial_error)
            column->result.stopping_rule.set_initial_error(
              system.initial_error(*column->solution));
          column->measure();
        }
    }

    /** The value at which the control accepts a column. */
    double
    goal_of(const Column &column, const SolverControl &control)
    {
      const auto *relative = dynamic_cast<const ReductionControl *>(&control);
      return std::max(
        control.tolerance(),
        relative != nullptr ? relative->reduction() * column.initial_value : 0);
    }

    /**
     * Drops the columns that have reached their goal, unless all have. The
     * control then has its own reason to go on.
     */
    void
    drop_converged(Columns &columns, const SolverControl &control)
    {
      Columns unfinished;
      for (Column *column : columns)
        if (!(column->value <= goal_of(*column, control)))
          unfinished.push_back(column);
      if (!unfinished.empty())
        columns = unfinished;
    }

    /**
     * The largest value, after scaling each so that the goal of its load
     * becomes that of the load with the largest initial value.
     */
    double
    worst_value(const std::deque<Column> &columns, const SolverControl &control)
    {
      double common_goal = 0, worst = 0;
      for (const Column &column : columns)
        common_goal = std::max(common_goal, goal_of(column, control));
      for (const Column &column : columns)
        if (const double goal = goal_of(column, control),
            scaled =
              goal > 0 ? column.value * (common_goal / goal) : column.value;
            !(scaled <= worst) && !std::isnan(worst))
          worst = scaled;
      return worst;
    }
  } // namespace


  IterationResult
  conjugate_gradient(const PreconditionedSystem &system,
                     DistributedVector          &solution,
                     const DistributedVector    &rhs,
                     SolverControl              &control,
                     const StoppingNorm          norm)
  {
    return std::move(conjugate_gradient(
      system, VectorList{&solution}, ConstVectorList{&rhs}, control, norm)[0]);
  }


  std::vector<IterationResult>
  conjugate_gradient(const PreconditionedSystem &system,
                     const VectorList           &solutions,
                     const ConstVectorList      &loads,
                     SolverControl              &control,
                     const StoppingNorm          norm)
  {
    std::deque<Column> columns;
    Columns            active;
    for (unsigned int l = 0; l < loads.size(); ++l)
      active.push_back(&columns.emplace_back(system, *solutions[l], *loads[l]));
    start_all(system, active);
    for (Column &column : columns)
      {
        column.result.stopping_rule =
          StoppingRule(norm,
                       control,
                       system.original_residual_norm,
                       column.residual,
                       column.energy_norm());
        column.measure();
        column.initial_value       = column.value;
        column.initial_energy_norm = column.energy_norm();
      }

    for (unsigned int step = 0;
         !active.empty() &&
         control.check(step, worst_value(columns, control)) ==
           SolverControl::iterate;
         ++step)
      {
        drop_converged(active, control);

        // A correction of the guess counts as the first step.
        bool is_corrected = false;
        for (Column *column : active)
          if (step == 0 && system.correct_guess)
            is_corrected |=
              system.correct_guess(*column->solution, column->residual);
        if (is_corrected)
          {
            start_all(system, active);
            for (Column *column : active)
              column->measure();
          }
        else
          step_all(system, active);
      }

    // The control asks for a fixed number of steps, but the remaining ones
    // would change nothing.
    if (active.empty() && accepts_any_result(control))
      control.check(control.max_steps(), worst_value(columns, control));

    std::vector<IterationResult> results;
    for (Column &column : columns)
      {
        column.result.converged =
          control.last_check() == SolverControl::success;
        column.result.spectrum = column.spectrum();
        column.result.residual.swap(column.residual);
        results.push_back(std::move(column.result));
      }
    return results;
  }


  DistributedVector
  random_load(const DistributedVector &diagonal)
  {
    DistributedVector load;
    load.reinit(diagonal);
    for (unsigned int i = 0; i < load.locally_owned_size(); ++i)
      load.local_element(i) =
        std::sqrt(diagonal.local_element(i)) *
        (uniform(hash(0, load.get_partitioner()->local_to_global(i))) - 0.5);
    return load;
  }

  std::optional<Spectrum>
  converged_spectrum(const PreconditionedSystem &system,
                     const DistributedVector    &diagonal)
  {
    constexpr double tolerance = 1e-3;
    // An isolated eigenvalue needs some steps to emerge from a random initial
    // vector. Until then, the error bound refers to other eigenvalues.
    constexpr unsigned int min_steps = 20, max_steps = 5000;

    if (!system.is_symmetric)
      reject("A preconditioner that is not symmetric has no real spectrum. Use "
             "Combination::symmetric_multiplicative.");

    const DistributedVector load = random_load(diagonal);
    DistributedVector       solution;
    solution.reinit(diagonal);
    Recurrence cg(system, load);
    cg.residual = load;
    system.preconditioner(cg.work, cg.residual);
    cg.start();
    while (cg.energy_norm() > 0 &&
           (cg.n_steps() < std::min<std::size_t>(min_steps, load.size()) ||
            cg.spectrum_error() > tolerance))
      {
        if (cg.n_steps() == max_steps)
          break_down("The extreme eigenvalues have not settled after ",
                     max_steps,
                     " Lanczos steps. The condition number is at least ",
                     cg.spectrum()->condition_number(),
                     "; use the estimate from the solve.");
        cg.normalize();
        system.matrix(cg.work, cg.direction);
        if (!cg.advance(solution))
          break;
        system.preconditioner(cg.work, cg.residual);
        cg.turn();
      }
    return cg.spectrum();
  }
} // namespace tessera::internal
