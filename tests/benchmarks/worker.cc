#include "worker.h"

#include <tessera/base/internal/hash.h>
#include <tessera/base/internal/memory.h>
#include <tessera/base/internal/threads.h>
#include <tessera/substructuring/internal/residual.h>

#include <deal.II/dofs/dof_accessor.h>

#include <application/model.h>
#include <application/output_folder.h>

#include <csignal>

#include "solvers.h"

namespace tessera::benchmark
{
  using namespace dealii;
  using nlohmann::json;

  namespace
  {
    double
    seconds_of(const std::function<void()> &action)
    {
      MPI_Barrier(MPI_COMM_WORLD);
      const double start = MPI_Wtime();
      action();
      return Utilities::MPI::max(MPI_Wtime() - start, MPI_COMM_WORLD);
    }

    /**
     * Seeded random projections of the vertex values. They do not depend on the
     * numbering, and their distance estimates that of two solutions.
     */
    template <int dim>
    std::vector<double>
    fingerprint(const DoFHandler<dim> &dof_handler,
                const Solver::Vector  &solution)
    {
      std::vector<double> projections(16);
      solution.update_ghost_values();
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          for (unsigned int p = 0; p < projections.size(); ++p)
            projections[p] +=
              solution(cell->vertex_dof_index(0, 0)) *
              (internal::uniform(
                 internal::hash(p, cell->id().get_coarse_cell_id())) -
               0.5);
      Utilities::MPI::sum(projections, MPI_COMM_WORLD, projections);
      return projections;
    }

    template <int dim>
    json
    measure_once(const Job &job, application::Model<dim> &model)
    {
      std::shared_ptr<const SubdomainLayout> layout;
      const double                           decomposition = seconds_of([&] {
        layout = model.discrete->decompose(Partitioner<dim>::automatic());
      });

      json                              result;
      std::optional<SubassembledMatrix> matrix;
      Solver::Vector                    solution, rhs;
      result["assembly"]     = seconds_of([&] {
        matrix.emplace(layout);
        matrix->initialize_dof_vector(solution);
        matrix->initialize_dof_vector(rhs);
        model.discrete->assemble(*matrix, rhs);
      });
      const auto   solver    = contestants()[job.contestant].create(*matrix);
      const double tolerance = 1e-8 * rhs.l2_norm();

      alarm(std::ceil(std::min(job.time_limit, 1e6)));
      // Only Tessera needs the subdomains, so only Tessera pays for them.
      result["setup"] = seconds_of([&] { solver->set_up(); }) +
                        (job.contestant == 0 ? decomposition : 0);
      result["solve"] = seconds_of([&] {
        result["iterations"] = solver->solve(solution, rhs, tolerance);
      });
      alarm(0);

      result["seconds"] =
        result["setup"].get<double>() + result["solve"].get<double>();
      result["unknowns"] = matrix->m();
      result["true_residual"] =
        internal::Residual(*matrix, solution, rhs).relative_norm;
      result["fingerprint"] = fingerprint(model.space->dof_handler, solution);
      return result;
    }

    template <int dim>
    json
    median_of_repeats(const Job &job, application::Parameters &parameters)
    {
      application::Model<dim> model(parameters);
      std::vector<json>       results(job.repeats);
      for (json &result : results)
        result = measure_once(job, model);
      std::sort(
        results.begin(), results.end(), [](const json &a, const json &b) {
          return a["seconds"] < b["seconds"];
        });
      return results[results.size() / 2];
    }
  } // namespace


  void
  work(const Job &job)
  {
    std::signal(SIGALRM, [](int) { _exit(stopped_status); });
    application::Parameters parameters;
    for (const std::string &setting : job.settings)
      parameters.assign(setting);

    json result = parameters.text("Dimension") == "2" ?
                    median_of_repeats<2>(job, parameters) :
                    median_of_repeats<3>(job, parameters);
    result["peak_memory_mb"] =
      Utilities::MPI::sum(internal::peak_memory(), MPI_COMM_WORLD) / 1e6;
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      application::write_file(job.result_file,
                              [&](std::ostream &stream) { stream << result; });
  }
} // namespace tessera::benchmark
