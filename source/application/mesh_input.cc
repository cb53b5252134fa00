#include "mesh_input.h"

#include <tessera/base/internal/compatibility.h>
#include <tessera/base/internal/memory.h>
#include <tessera/discretization/internal/subdomain_size.h>
#include <tessera/model/internal/checkerboard.h>
#include <tessera/model/internal/gmsh_block.h>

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

    unsigned int
    read_sizing_degree(const Parameters &parameters)
    {
      return sizing_degree(parameters.number("Discretization/Degree"),
                           parameters.text("Discretization/Type") ==
                             "interior penalty");
    }

    /** Refuses a mesh of so many lattice boxes if it cannot work. */
    template <int dim>
    void
    check_size(const Parameters &parameters, const double n_boxes)
    {
      const double n_unknowns =
        n_boxes * std::pow(read_sizing_degree(parameters), dim);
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
    BoundingBox<dim>
    read_domain(Parameters &parameters)
    {
      const auto size =
        parameters.per_direction("Mesh/Size", filled<double, dim>(1));
      Point<dim> corner;
      std::copy(size.begin(), size.end(), &corner[0]);
      return BoundingBox<dim>({Point<dim>(), corner});
    }

    template <int dim>
    std::unique_ptr<const MeshSource<dim>>
    read_box(Parameters &parameters, const double refinement)
    {
      auto cells =
        parameters.per_direction("Mesh/Cells", filled<unsigned int, dim>(64));
      check_size<dim>(parameters,
                      std::accumulate(cells.begin(),
                                      cells.end(),
                                      std::pow(refinement, dim),
                                      std::multiplies<double>()));
      for (unsigned int &count : cells)
        count *= refinement;
      return std::make_unique<BoxMesh<dim>>(
        Lattice<dim>{read_domain<dim>(parameters), cells},
        parameters.text("Mesh/Cell shape") == "simplex");
    }

    template <int dim>
    std::unique_ptr<const MeshSource<dim>>
    read_coloured_blocks(Parameters &parameters, const double refinement)
    {
      const unsigned int n = parameters.number("Mesh/Blocks");
      const double       black =
                     refinement * parameters.number("Mesh/Cells on black"),
                   red = refinement * parameters.number("Mesh/Cells on red");
      check_size<dim>(parameters,
                      (std::pow(n * black, dim) + std::pow(n * red, dim)) / 2);
      const BlockCells cells = {static_cast<unsigned int>(black),
                                static_cast<unsigned int>(red),
                                parameters.text("Mesh/Cell shape") ==
                                  "simplex"};

      if (parameters.text("Mesh/Source") == "checkerboard")
        return checkerboard(read_domain<dim>(parameters), n, cells);
      if (n < 2 || (n & (n - 1)) != 0)
        parameters.reject("Mesh/Blocks",
                          "The staggered mesh needs 2, 4, 8, ... blocks.");
      if constexpr (dim == 2)
        return staggered(read_domain<dim>(parameters), n, cells);
      parameters.reject("Mesh/Source",
                        "It exists in 2-D only. Use the checkerboard in 3-D.");
    }

    template <int dim>
    std::unique_ptr<const MeshSource<dim>>
    read_files(const Parameters &parameters, const double refinement)
    {
      std::vector<Block<dim>> blocks;
      double                  n_boxes = 0;
      for (const std::string &file : parameters.files("Mesh/Files"))
        {
          blocks.push_back(read_gmsh_block<dim>(
            file,
            parameters.number("Mesh/Refinements"),
            [&](const double n_cells, const bool simplices) {
              n_boxes += n_cells * std::pow(refinement, dim) /
                         cells_per_box<dim>(simplices);
              check_size<dim>(parameters, n_boxes);
            }));
          if (blocks.back().mesh->has_simplices() !=
              blocks[0].mesh->has_simplices())
            parameters.reject("Mesh/Files",
                              "'",
                              file,
                              "' has another cell shape than the first. Mesh "
                              "all blocks with one shape.");
        }
      if (blocks.empty())
        parameters.reject("Mesh/Files",
                          "Name a Gmsh file, or choose another Mesh/Source.");
      return std::make_unique<BlockMesh<dim>>(std::move(blocks));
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
    const std::string &source = parameters.text("Mesh/Source");
    const double refinement = std::exp2(parameters.number("Mesh/Refinements"));
    auto         mesh =
      source == "box"  ? read_box<dim>(parameters, refinement) :
              source == "file" ? read_files<dim>(parameters, refinement) :
                                 read_coloured_blocks<dim>(parameters, refinement);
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
    const unsigned int degree = read_sizing_degree(parameters);
    const auto        *box    = dynamic_cast<const BoxMesh<dim> *>(&mesh);
    std::string        kind   = parameters.text("Subdomains/Partitioner");
    if (kind == "materials")
      return MeshPartition<dim>::of_whole_mesh(
        mesh, Partitioner<dim>::materials(), degree);

    if (kind == "blocks")
      return MeshPartition<dim>::blocks(mesh);

    const auto counts = read_counts(parameters);
    if (kind == "automatic" && counts.empty() && box == nullptr)
      return MeshPartition<dim>::automatic(mesh, degree);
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

    if (box == nullptr && counts.empty())
      parameters.reject("Subdomains/Count",
                        "Give the number of boxes in each direction.");
    if (counts.empty())
      parameters.resolve_text("Subdomains/Count", "");
    const auto boxes = parameters.per_direction(
      "Subdomains/Count",
      box != nullptr ?
        automatic_box_counts<dim>(box->lattice().counts, degree) :
        filled<unsigned int, dim>(1));
    return box != nullptr ? MeshPartition<dim>::boxes(*box, boxes) :
                            MeshPartition<dim>::of_whole_mesh(
                              mesh, Partitioner<dim>::boxes(boxes), degree);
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
