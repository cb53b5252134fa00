#include "program/problems/mixed/face_unknowns.h"

#include "program/problems/mixed/hybrid_cell.h"

namespace tessera::program
{
  using namespace dealii;

  namespace
  {
    /** Parts that are connected through open faces, by position in @p cells. */
    template <int dim>
    MeshPartition<dim>
    connected_parts(const PolyhedralMesh<dim>       &mesh,
                    const DiffusionProblem<dim>     &problem,
                    const std::vector<unsigned int> &cells,
                    const MeshPartition<dim>        &partition)
    {
      const auto connects = [&](const unsigned int face) {
        return is_open(mesh, problem, face);
      };
      std::vector<std::uint64_t> leaders;
      for (const unsigned int cell : cells)
        {
          unsigned int n_open = 0, last_neighbor = cell;
          for (unsigned int half = mesh.first_half[cell];
               half < mesh.first_half[cell + 1];
               ++half)
            if (const unsigned int face = mesh.face_of_half[half];
                connects(face))
              {
                ++n_open;
                if (!mesh.faces[face].is_on_boundary())
                  last_neighbor = mesh.neighbor(half);
              }
          // A dead end has a zero matrix, so it goes with its neighbour.
          leaders.push_back(mesh.originals[n_open == 1 ? last_neighbor : cell]);
        }
      return partition.restricted_to(leaders).in_pieces(
        cells.size(), mesh.neighbors_among(cells, connects));
    }
  } // namespace


  template <int dim>
  FaceUnknowns<dim>::FaceUnknowns(const PolyhedralMesh<dim>   &mesh,
                                  const DiffusionProblem<dim> &problem,
                                  const FlowRegions<dim>      &regions,
                                  const MeshPartition<dim>    &partition)
    : unknown_of_face(mesh.faces.size(), mesh.none)
  {
    const MeshPartition<dim> parts =
      connected_parts(mesh, problem, regions.cells, partition);
    std::vector<std::vector<unsigned int>> cells_of_part(parts.n_parts);
    for (unsigned int c = 0; c < regions.cells.size(); ++c)
      cells_of_part[parts.part_of(c)].push_back(regions.cells[c]);

    const unsigned int rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD),
                       n_ranks =
                         Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
    unsigned int n_unknowns = 0, first_owned = 0, end_owned = 0;
    for (unsigned int part = 0; part < parts.n_parts; ++part)
      {
        for (const unsigned int cell : cells_of_part[part])
          for (unsigned int half = mesh.first_half[cell];
               half < mesh.first_half[cell + 1];
               ++half)
            if (const unsigned int face = mesh.face_of_half[half];
                is_open(mesh, problem, face) &&
                unknown_of_face[face] == mesh.none)
              unknown_of_face[face] = n_unknowns++;

        const unsigned int owner = parts.rank_of_part(part, n_ranks);
        if (owner < rank)
          std::tie(first_owned, first_subdomain) =
            std::pair(n_unknowns, part + 1);
        if (owner <= rank)
          end_owned = n_unknowns;
        if (owner == rank)
          cells_of_subdomain.push_back(std::move(cells_of_part[part]));
      }
    locally_owned.set_size(n_unknowns);
    locally_owned.add_range(first_owned, end_owned);
  }

  template struct FaceUnknowns<2>;
  template struct FaceUnknowns<3>;
} // namespace tessera::program
