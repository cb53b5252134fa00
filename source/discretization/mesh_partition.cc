#include <tessera/discretization/internal/cell_graph.h>
#include <tessera/discretization/internal/mesh_partition.h>

namespace tessera::internal
{
  using namespace dealii;

  template <int dim>
  MeshPartition<dim>
  MeshPartition<dim>::boxes(const BoxMesh<dim>           &mesh,
                            std::array<unsigned int, dim> counts)
  {
    for (unsigned int d = 0; d < dim; ++d)
      counts[d] = std::min(counts[d], mesh.lattice().counts[d]);
    const Lattice<dim> parts = {mesh.bounding_box(), counts};
    return {parts.size(), [=](const std::uint64_t cell) {
              return parts.number(mesh.box_center(cell));
            }};
  }


  template <int dim>
  MeshPartition<dim>
  MeshPartition<dim>::of_whole_mesh(const MeshSource<dim>  &mesh,
                                    const Partitioner<dim> &partitioner,
                                    const unsigned int      degree)
  {
    const auto whole = create_triangulation(
      mesh, MPI_COMM_SELF, [](std::uint64_t) { return 0U; });
    const auto pieces = std::make_shared<std::vector<unsigned int>>(
      connected_pieces(*whole, partitioner.partition(*whole, degree)));
    return {*std::max_element(pieces->begin(), pieces->end()) + 1,
            [=](const std::uint64_t cell) { return (*pieces)[cell]; }};
  }


  template <int dim>
  std::unique_ptr<Triangulation<dim>>
  MeshPartition<dim>::distribute(const MeshSource<dim> &mesh,
                                 MPI_Comm               communicator) const
  {
    const unsigned int n_ranks = Utilities::MPI::n_mpi_processes(communicator);
    return create_triangulation(
      mesh, communicator, [&](const std::uint64_t cell) {
        return part_of(cell) * n_ranks / n_parts;
      });
  }


  template <int dim>
  Partitioner<dim>
  MeshPartition<dim>::partitioner() const
  {
    return Partitioner<dim>::user_defined(
      [part_of = part_of](const auto &cell) {
        return part_of(cell->id().get_coarse_cell_id());
      });
  }


  template struct MeshPartition<2>;
  template struct MeshPartition<3>;
} // namespace tessera::internal
