#include "mesh_input.h"

#include <tessera/base/internal/compatibility.h>
#include <tessera/base/internal/memory.h>
#include <tessera/discretization/internal/subdomain_size.h>

namespace tessera::application
{
  using namespace dealii;
  using namespace internal;

  namespace
  {
    template <typename Number, int dim>
    std::array<Number, dim>
    filled(const Number value)
    {
      std::array<Number, dim> result = {};
      result.fill(value);
      return result;
    }

    /** Refuses a mesh of so many lattice boxes if it cannot work. */
    template <int dim>
    void
    check_size(const Parameters &parameters, const double n_boxes)
    {
      const double n_unknowns =
        n_boxes * std::pow(parameters.number("Discretization/Degree"), dim);
      const auto refuse = [&](const auto &...reason) {
        reject("The mesh would have about ",
               n_unknowns,
               " unknowns, ",
               reason...,
               ". Lower its cells, Mesh/Refinements or Discretization/Degree.");
      };
      if (n_unknowns >
          0.5 * std::numeric_limits<types::global_dof_index>::max())
        refuse("more than this build of deal.II can number");

      // Well below what any method needs, so that nothing feasible is refused.
      const double least_bytes =
        n_unknowns * (dim == 2 ? 400 : 1000) /
        Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
      if (least_bytes > installed_memory())
        refuse("which need over ",
               std::floor(least_bytes / 1e9),
               " GB on each rank");
    }

    template <int dim>
    std::unique_ptr<const MeshSource<dim>>
    read_box(Parameters &parameters)
    {
      const auto size =
        parameters.per_direction("Mesh/Size", filled<double, dim>(1));
      auto cells =
        parameters.per_direction("Mesh/Cells", filled<unsigned int, dim>(64));
      const double factor = std::exp2(parameters.number("Mesh/Refinements"));

      Point<dim> corner;
      double     n_boxes = 1;
      for (unsigned int d = 0; d < dim; ++d)
        {
          corner[d] = size[d];
          n_boxes *= cells[d] * factor;
        }
      check_size<dim>(parameters, n_boxes);
      for (unsigned int &count : cells)
        count *= factor;
      return std::make_unique<BoxMesh<dim>>(
        Lattice<dim>{BoundingBox<dim>({Point<dim>(), corner}), cells},
        parameters.text("Mesh/Cell shape") == "simplex");
    }

    /** Subdomains/Count, which is empty if it is automatic. */
    std::vector<unsigned int>
    read_counts(const Parameters &parameters)
    {
      const std::string path = "Subdomains/Count";
      if (parameters.text(path) == "automatic")
        return {};
      const std::vector<double> counts = parameters.numbers(path);
      if (counts.empty() ||
          std::any_of(counts.begin(), counts.end(), [](const double n) {
            return n < 1 || n > 1e9 || n != std::floor(n);
          }))
        parameters.reject(
          path, "Give 'automatic', or whole numbers from 1 up to 1e9.");
      return {counts.begin(), counts.end()};
    }
  } // namespace


  template <int dim>
  std::unique_ptr<const MeshSource<dim>>
  read_mesh(Parameters &parameters)
  {
    auto mesh = read_box<dim>(parameters);
    if (mesh->has_simplices() &&
        parameters.number("Discretization/Degree") > max_simplex_degree)
      parameters.reject(
        "Discretization/Degree",
        "On simplices, this version of deal.II has elements up to degree ",
        max_simplex_degree,
        ". Lower the degree, or use hypercubes.");
    return mesh;
  }


  template <int dim>
  MeshPartition<dim>
  read_partition(Parameters &parameters, const MeshSource<dim> &mesh)
  {
    const unsigned int degree = parameters.number("Discretization/Degree");
    const auto        *box    = dynamic_cast<const BoxMesh<dim> *>(&mesh);
    std::string        kind   = parameters.text("Subdomains/Partitioner");
    if (kind == "materials")
      return MeshPartition<dim>::of_whole_mesh(
        mesh, Partitioner<dim>::materials(), degree);

    const auto counts = read_counts(parameters);
    if (kind == "automatic")
      kind = counts.size() == 1 ? "graph" : "boxes";
    parameters.resolve_text("Subdomains/Partitioner", kind);

    if (kind == "graph")
      {
        if (counts.size() > 1)
          parameters.reject("Subdomains/Count",
                            "The graph partitioner takes one number.");
        const unsigned int n_parts =
          counts.empty() ? automatic_part_count<dim>(
                             mesh.n_cells(), mesh.has_simplices(), degree) :
                           counts[0];
        parameters.resolve("Subdomains/Count", {1. * n_parts});
        return MeshPartition<dim>::of_whole_mesh(
          mesh, Partitioner<dim>::graph(n_parts), degree);
      }

    if (counts.empty())
      parameters.resolve_text("Subdomains/Count", "");
    return MeshPartition<dim>::boxes(
      *box,
      parameters.per_direction("Subdomains/Count",
                               automatic_box_counts<dim>(box->lattice().counts,
                                                         degree)));
  }


  template std::unique_ptr<const MeshSource<2>>
  read_mesh(Parameters &);
  template std::unique_ptr<const MeshSource<3>>
  read_mesh(Parameters &);
  template MeshPartition<2>
  read_partition(Parameters &, const MeshSource<2> &);
  template MeshPartition<3>
  read_partition(Parameters &, const MeshSource<3> &);
} // namespace tessera::application
