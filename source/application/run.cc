#include "run.h"

#include <tessera/base/internal/threads.h>
#include <tessera/discretization/internal/flow_quantities.h>

#include <unistd.h>

#include <cstring>
#include <iomanip>
#include <iostream>

#include "face_review.h"
#include "model.h"
#include "solve_stage.h"
#include "vtu_output.h"

namespace tessera::application
{
  using namespace dealii;
  using namespace internal;

  namespace
  {
    /** The stages of a run, from the mesh to the pictures. */
    template <int dim>
    class Simulation
    {
    public:
      Simulation(Parameters &parameters, Report &report)
        : parameters(parameters)
        , report(report)
        , solve_stage(parameters)
        , wants_vtu(parameters.text("Output/VTU") == "true")
      {
        report.timed("mesh", "Reading the input and building the mesh", [&] {
          model = std::make_unique<Model<dim>>(parameters);
        });
        report["unknowns"] = model->space->dof_handler.n_dofs();
        say("  ",
            model->mesh->n_cells(),
            " cells, ",
            model->space->dof_handler.n_dofs(),
            " unknowns");

        const auto [least, most]    = model->space->coefficient_range();
        report["coefficient_range"] = {least, most};

        for (const std::string &warning : model->warnings)
          report.warn(warning);
        for (const std::string &path : parameters.unused())
          report.warn(path +
                      " is set, but has no effect with the other choices.");
        if (const auto warning = blas_warning())
          report.warn(*warning);
        decompose();
      }

      /** Without a folder, no picture is written. A breakdown goes to the
       * report. */
      void
      run(const std::optional<std::filesystem::path> &folder)
      {
        try
          {
            solve();
            report.timed("output", "Evaluating the solution", [&] {
              model->discrete->distribute(solution);
              report_quantities();
              if (wants_vtu && folder)
                write_vtu(*model, solution, *folder);
            });
          }
        catch (const ExcBreakdown &breakdown)
          {
            report["converged"] = false;
            report["error"]     = message_of(breakdown);
          }
      }

    private:
      void
      decompose()
      {
        report.timed("setup", "Cutting the mesh into subdomains", [&] {
          layout = model->discrete->decompose(model->partition.partitioner());
        });
        report["subdomains"] = layout->n_global_subdomains();
        say("  ",
            layout->n_global_subdomains(),
            " subdomain(s) on ",
            report["ranks"],
            " rank(s) with ",
            report["threads"],
            " thread(s) each");
        if (const auto diagnosis = model->discrete->diagnosis())
          review_faces(*diagnosis, parameters, report);
      }

      void
      solve()
      {
        std::optional<SubassembledMatrix> matrix;
        DistributedVector                 rhs;
        report.timed("assembly", "Assembling", [&] {
          matrix.emplace(layout);
          matrix->initialize_dof_vector(rhs);
          matrix->initialize_dof_vector(solution);
          model->discrete->assemble(*matrix, rhs);
        });

        try
          {
            std::move(solve_stage)
              .run({*matrix, *model->discrete}, solution, rhs, report);
          }
        catch (const ExcBreakdown &)
          {
            if (const auto diagnosis = model->discrete->diagnosis())
              blame_small_penalty(*diagnosis, parameters);
            throw;
          }
      }

      void
      report_quantities()
      {
        const auto show = [&](const char                  *key,
                              const char                  *label,
                              const std::optional<double> &value) {
          if (!value)
            return;
          report[key] = *value;
          say("  ", label, ": ", std::setprecision(10), *value);
        };

        FlowQuantities quantities =
          flow_quantities(*model->space, *model->discrete, solution);
        show(
          "solution_integral", "integral of u", quantities.solution_integral);
        show("energy", "energy a(u, u)", quantities.energy);
        show("effective_coefficient",
             "effective coefficient",
             effective_coefficient(model->space->problem,
                                   model->mesh->bounding_box(),
                                   quantities.energy));
        show("l2_error", "L2 error", quantities.l2_error);
        show("h1_error", "H1 error", quantities.h1_error);

        std::map<std::string, double> fluxes;
        for (const auto &[id, name] : model->space->problem.boundary_names)
          fluxes[name] += quantities.boundary_fluxes[id];
        report["boundary_flux"] = fluxes;
        for (const auto &[name, flux] : fluxes)
          if (flux != 0)
            say("  outflow through ", name, ": ", std::setprecision(10), flux);
      }

      const Parameters                      &parameters;
      Report                                &report;
      SolveStage                             solve_stage;
      bool                                   wants_vtu;
      std::unique_ptr<Model<dim>>            model;
      std::shared_ptr<const SubdomainLayout> layout;
      DistributedVector                      solution;
    };


    struct Silence
    {
      ~Silence()
      {
        std::cout.rdbuf(buffer);
      }

      std::streambuf *buffer = std::cout.rdbuf(nullptr);
    };

    /** Calls @p action with the Simulation of the chosen dimension. */
    template <typename Action>
    void
    with_simulation(Parameters   &parameters,
                    Report       &report,
                    const Action &action)
    {
      if (parameters.text("Dimension") == "2")
        action(Simulation<2>(parameters, report));
      else
        action(Simulation<3>(parameters, report));
    }

    /** Runs @p action on rank 0. Collective. */
    void
    on_first_rank(const std::function<void()> &action)
    {
      fail_together(MPI_COMM_WORLD, [&] {
        if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
          action();
      });
    }

    /** Done before the solve, so that a bad folder costs no time. */
    void
    prepare_folder(const std::filesystem::path &folder)
    {
      std::error_code error;
      std::filesystem::create_directories(folder, error);
      if (error || access(folder.c_str(), W_OK) != 0)
        reject("Cannot create the folder '",
               folder.string(),
               "' or write to it: ",
               error ? error.message() : std::strerror(errno),
               ". Choose another --output.");
    }
  } // namespace


  void
  check(Parameters &parameters)
  {
    Report report;
    with_simulation(parameters, report, [](auto &&) {
      say("The input is valid.");
    });
  }


  Report
  run(Parameters &parameters, const std::filesystem::path &folder)
  {
    Report report;
    with_simulation(parameters, report, [&](auto &&simulation) {
      on_first_rank([&] { prepare_folder(folder); });
      simulation.run(folder);
    });

    // Until now, the results of an earlier run have stayed whole.
    on_first_rank([&] {
      write_file(folder / "parameters.prm",
                 [&](std::ostream &stream) { stream << parameters.print(); });
      if (parameters.text("Output/VTU") == "false" ||
          report.contents().contains("error"))
        std::filesystem::remove(folder / "solution.pvtu");
    });
    report.write(folder);
    say("The results are in ", folder.string());
    return report;
  }


  nlohmann::json
  run_quietly(Parameters &parameters)
  {
    const Silence silence;
    Report        report;
    with_simulation(parameters, report, [](auto &&simulation) {
      simulation.run(std::nullopt);
    });
    return report.contents();
  }
} // namespace tessera::application
