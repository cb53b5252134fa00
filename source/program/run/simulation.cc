#include "program/run/simulation.h"

#include <iomanip>

#include "base/threads.h"
#include "program/output/figures.h"
#include "program/output/vtu_output.h"
#include "program/problems/conductances.h"
#include "program/problems/flow_quantities.h"
#include "program/run/face_review.h"

namespace tessera::program
{
  using namespace dealii;
  using namespace internal;

  namespace
  {
    /** Warns where rounding has left fewer than three digits. */
    template <int dim>
    void
    warn_about_rounding(const DiffusionSpace<dim> &space, Report &report)
    {
      const auto &error = report["rounding_error"];
      if (error.is_number() && error > 1e-3)
        report.warn(concatenate(std::setprecision(2),
                                "Rounding changes the solution by about ",
                                error.template get<double>(),
                                " of its maximum. ",
                                describe_extreme_cells(space).value_or("")));
    }
  } // namespace

  template <int dim>
  Simulation<dim>::Simulation(Parameters                       &parameters,
                              Report                           &report,
                              std::unique_ptr<Model<dim>>      &model,
                              const std::optional<unsigned int> drop_direction)
    : parameters(parameters)
    , report(report)
    , solve_stage(parameters)
    , wants_vtu(parameters.text("Output/VTU") == "true")
    , wants_figures(drop_direction.value_or(0) == 0)
    , model(model)
  {
    if (!wants_figures)
      vtu_name += concatenate('_', "xyz"[*drop_direction]);
    report["method"] = parameters.text("Solver/Method");
    report.timed("mesh", "Reading the input and building the mesh", [&] {
      if (model)
        model->pose_problem(parameters, drop_direction);
      else
        model = std::make_unique<Model<dim>>(parameters, drop_direction);
    });
    report.split_off(
      "mesh", "partition", std::exchange(model->partition_seconds, 0));
    report_model();
    assemble();
  }


  template <int dim>
  void
  Simulation<dim>::report_model()
  {
    const auto &active       = model->active_mesh;
    report["cells"]          = model->mesh().n_cells();
    report["inactive_cells"] = active ? active->n_inactive_cells : 0;
    report["isolated_cells"] = active ? active->n_isolated_cells : 0;
    report["unknowns"]       = model->space->dof_handler.n_dofs();
    say("  ", report["cells"], " cells, ", report["unknowns"], " unknowns");
    if (active)
      say("  ", active->n_inactive_cells, " inactive cells are left out");
    if (active && active->n_pockets > 0)
      report.warn(concatenate(active->n_isolated_cells,
                              " cell(s) in ",
                              active->n_pockets,
                              " pocket(s) are cut off from all Dirichlet data. "
                              "They are left out, with any sources in "
                              "them; to keep one, give it Dirichlet data."));

    const auto [least, most]    = model->space->coefficient_range();
    report["coefficient_range"] = {least, most};

    for (const std::string &warning : model->warnings)
      report.warn(warning);
    for (const std::string &path : parameters.unused())
      report.warn(path + " is set, but has no effect with the other choices.");
    if (const auto warning = blas_warning())
      report.warn(*warning);
  }


  template <int dim>
  void
  Simulation<dim>::assemble()
  {
    std::shared_ptr<const SubdomainLayout> layout;
    report.timed("setup", "Cutting the mesh into subdomains", [&] {
      layout = model->discrete->decompose(model->partition.partitioner());
    });
    report["subdomains"] = layout->n_global_subdomains();
    say("  ",
        report["subdomains"],
        " subdomain(s) on ",
        report["ranks"],
        " rank(s) with ",
        report["threads"],
        " thread(s) each");
    if (const auto diagnosis = model->discrete->diagnosis())
      review_faces(*diagnosis, parameters, report);

    report.timed("assembly", "Assembling", [&] {
      matrix.emplace(layout);
      matrix->initialize_dof_vector(rhs);
      matrix->initialize_dof_vector(solution);
      model->discrete->assemble(*matrix, rhs);
    });
  }


  template <int dim>
  void
  Simulation<dim>::check_method() const
  {
    solve_stage.check({*matrix, *model->discrete}, rhs);
  }


  template <int dim>
  void
  Simulation<dim>::solve()
  {
    try
      {
        statistics = std::move(solve_stage)
                       .run({*matrix, *model->discrete}, solution, rhs, report);
        matrix.reset();
      }
    catch (const NumericalBreakdown &)
      {
        if (const auto diagnosis = model->discrete->diagnosis())
          blame_small_penalty(*diagnosis, parameters);

        // The problem is positive definite, so only rounding is left as the
        // cause.
        if (const auto cells = describe_extreme_cells(*model->space))
          break_down("The solution is lost to rounding. ", *cells);
        throw;
      }
  }


  template <int dim>
  void
  Simulation<dim>::run(OutputFolder *const folder)
  {
    bool has_solution = true;
    try
      {
        solve();
        warn_about_rounding(*model->space, report);
      }
    catch (const ExcBreakdown &breakdown)
      {
        has_solution        = false;
        report["converged"] = false;
        report["error"]     = message_of(breakdown);
      }

    report.timed("output", "Evaluating the results", [&] {
      if (has_solution)
        {
          model->discrete->distribute(solution);
          report_quantities();
        }

#ifdef TESSERA_WITH_PNG
      if (folder != nullptr && wants_figures)
        report.figures = draw_figures(*model,
                                      has_solution ? &solution : nullptr,
                                      statistics.adaptive_constraints);
#else
if (folder != nullptr) say("  The report has no pictures, since Tessera was built without libpng.");
#endif

      if (folder != nullptr && wants_vtu && has_solution)
        write_vtu(
          *model, solution, report["converged"] == true, vtu_name, *folder);
    });
  }


  template <int dim>
  void
  Simulation<dim>::report_quantities()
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
    show("solution_integral", "integral of u", quantities.solution_integral);
    show("energy", "energy a(u, u)", quantities.energy);
    auto effective = effective_coefficient(
      model->space->problem, model->mesh().bounding_box(), quantities.energy);
    if (effective && model->active_mesh && !model->has_contacts)
      if (const unsigned int d =
            side_of<dim>(model->space->problem.dirichlet.begin()->first) / 2;
          !model->active_mesh->is_crossed[d])
        {
          effective = 0;
          report.warn(
            concatenate("No path of active cells crosses the domain along ",
                        "xyz"[d],
                        ", so nothing flows that way."));
        }
    show("effective_coefficient", "effective coefficient", effective);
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

  template class Simulation<2>;
  template class Simulation<3>;
} // namespace tessera::program
