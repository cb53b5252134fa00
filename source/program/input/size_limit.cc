#include "program/input/size_limit.h"

#include <iomanip>

#include "base/memory.h"

namespace tessera::program
{
  using namespace dealii;

  SizeLimit::SizeLimit(const Parameters &parameters)
    : unknowns_per_box(std::pow(
        (parameters.number("Discretization/Degree") +
         (parameters.text("Discretization/Type") == "interior penalty" ? 1 :
                                                                         0)) *
          std::exp2(parameters.number("Mesh/Refinements")),
        parameters.number("Dimension")))
    // Somewhat below what is measured, so that nothing feasible is refused.
    , bytes_per_unknown(parameters.text("Dimension") == "2" ? 600 : 1500)
  {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(
      MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const double share = std::min(internal::usable_memory(),
                                  internal::machine_memory() /
                                    Utilities::MPI::n_mpi_processes(machine));
    MPI_Comm_free(&machine);
    total_memory = Utilities::MPI::min(share, MPI_COMM_WORLD) *
                   Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
  }


  void
  SizeLimit::check(const double n_boxes) const
  {
    const double n_unknowns = n_boxes * unknowns_per_box;
    const auto   refuse     = [&](const auto &...reason) {
      internal::reject(
        "The mesh would have about ",
        std::setprecision(3),
        n_unknowns,
        " unknowns, ",
        reason...,
        ". Lower its cells, Mesh/Refinements or Discretization/Degree.");
    };
    if (n_unknowns > 0.5 * std::numeric_limits<types::global_dof_index>::max())
      refuse("more than this build of deal.II can number");
    if (n_unknowns * bytes_per_unknown > total_memory)
      refuse("which need over ",
             n_unknowns * bytes_per_unknown / 1e9,
             " GB, and there are ",
             total_memory / 1e9,
             " GB");
  }
} // namespace tessera::program
