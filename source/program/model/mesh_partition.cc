#include "program/model/mesh_partition.h"

#include <boost/pending/disjoint_sets.hpp>

#include "base/sorted_list.h"
#include "discretization/partition/agglomeration.h"
#include "discretization/partition/cell_graph.h"
#include "discretization/partition/coordinate_bisection.h"
#include "discretization/partition/subdomain_size.h"
#include "program/model/cell_shape.h"
#include "program/readers/equal_keys.h"

namespace tessera::program
{
  using namespace internal;

  using namespace dealii;

  namespace
  {
    /** Partitions each block separately. The mesh must outlive the result. */
    template <int dim, typename Cut>
    MeshPartition<dim>
    block_by_block(const MeshSource<dim> &mesh, const Cut &cut)
    {
      const auto *composite = dynamic_cast<const BlockMesh<dim> *>(&mesh);
      if (composite == nullptr)
        return cut(mesh);

      std::vector<MeshPartition<dim>> partitions;
      std::vector<std::uint64_t>      first_parts = {0};
      for (const auto &block : composite->blocks())
        first_parts.push_back(
          first_parts.back() +
          partitions.emplace_back(cut(*block.mesh)).n_parts);
      return {first_parts.back(), [=](const std::uint64_t cell) {
                const auto [block, number] = composite->locate_cell(cell);
                return first_parts[block] + partitions[block].part_of(number);
              }};
    }

    template <int dim>
    MeshPartition<dim>
    from_list(std::vector<unsigned int> part_of_cell)
    {
      const auto parts =
        std::make_shared<std::vector<unsigned int>>(std::move(part_of_cell));
      return {*std::max_element(parts->begin(), parts->end()) + 1,
              [parts](const std::uint64_t cell) { return (*parts)[cell]; }};
    }

    template <int dim>
    MeshPartition<dim>
    bisected(const MeshGeometry<dim> &mesh, const double target)
    {
      std::vector<BisectionCell<dim>>  cells(mesh.n_cells());
      typename MeshGeometry<dim>::Cell cell;
      const Point<dim>                 origin = mesh.vertex(0);
      for (std::uint64_t c = 0; c < cells.size(); ++c)
        {
          mesh.get_cell(c, cell);
          cells[c] = BisectionCell<dim>(
            cell.vertices.size(),
            [&](const auto v) { return mesh.vertex(cell.vertices[v]); },
            origin,
            1);
        }
      return from_list<dim>(bisect_coordinates(std::move(cells), target));
    }

    /** The pairs of cells that share a face. */
    template <int dim>
    std::vector<Neighbors>
    find_neighbors(const MeshGeometry<dim> &mesh)
    {
      const auto &faces     = vertices_of_faces<dim>(mesh.has_simplices());
      const auto  enumerate = [&](const auto &add) {
        typename MeshGeometry<dim>::Cell cell;
        for (std::uint64_t c = 0; c < mesh.n_cells(); ++c)
          {
            mesh.get_cell(c, cell);
            for (const std::vector<unsigned int> &face : faces)
              add(vertex_key<4>(face.size(),
                                [&](const auto v) {
                                  return cell.vertices[face[v]];
                                }),
                  c);
          }
      };
      std::vector<Neighbors> neighbors;
      reserve_on_huge_pages(neighbors, mesh.n_cells() * faces.size() / 2);
      for_each_equal_key<4>(
        mesh.n_vertices(), enumerate, [&](const auto &cells) {
          if (cells.size() == 2)
            neighbors.emplace_back(cells[0], cells[1]);
        });
      return neighbors;
    }
  } // namespace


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
  MeshPartition<dim>::of_whole_mesh(const MeshGeometry<dim> &mesh,
                                    const Partitioner<dim>  &partitioner,
                                    const unsigned int       degree)
  {
    const auto whole = create_triangulation(
      mesh, MPI_COMM_SELF, [](std::uint64_t) { return 0U; });
    return from_list<dim>(
      connected_pieces(*whole, partitioner.partition(*whole, degree)));
  }


  template <int dim>
  MeshPartition<dim>
  MeshPartition<dim>::automatic(const MeshSource<dim> &mesh,
                                const unsigned int     degree)
  {
    const double  target = automatic_size<dim>(mesh.has_simplices(), degree);
    MeshPartition result =
      block_by_block(mesh, [&](const MeshGeometry<dim> &block) {
        if (const auto *box = dynamic_cast<const BoxMesh<dim> *>(&block))
          return boxes(
            *box, automatic_box_counts<dim>(box->lattice().counts, degree));
        MeshPartition parts = bisected(block, target);
        parts.target_size   = target;
        return parts.in_pieces(block);
      });
    result.target_size = target;
    return result;
  }


  template <int dim>
  MeshPartition<dim>
  MeshPartition<dim>::in_pieces(const MeshGeometry<dim> &mesh) const
  {
    if (const auto *known = mesh.known_neighbors())
      return in_pieces(mesh.n_cells(), *known);
    return in_pieces(mesh.n_cells(), find_neighbors(mesh));
  }


  template <int dim>
  MeshPartition<dim>
  MeshPartition<dim>::in_pieces(const std::uint64_t           n_cells,
                                const std::vector<Neighbors> &neighbors) const
  {
    std::vector<std::uint64_t> parts(n_cells);
    for (std::uint64_t c = 0; c < parts.size(); ++c)
      parts[c] = part_of(c);

    boost::disjoint_sets_with_storage<> sets(parts.size());
    std::vector<Neighbors>              cut_faces;
    for (const auto &[a, b] : neighbors)
      if (parts[a] == parts[b])
        sets.union_set<std::size_t>(a, b);
      else
        cut_faces.emplace_back(a, b);

    std::vector<unsigned int> pieces(parts.size());
    for (std::size_t c = 0; c < pieces.size(); ++c)
      pieces[c] = sets.find_set(c);
    number_by_parts(pieces, parts);
    for (auto &[a, b] : cut_faces)
      std::tie(a, b) = std::pair(pieces[a], pieces[b]);
    if (target_size)
      agglomerate(pieces, cut_faces, *target_size, dim);
    return from_list<dim>(std::move(pieces));
  }


  template <int dim>
  MeshPartition<dim>
  MeshPartition<dim>::blocks(const MeshSource<dim> &mesh)
  {
    return block_by_block(mesh, [](const MeshGeometry<dim> &) {
      return MeshPartition{1, [](std::uint64_t) { return 0; }};
    });
  }


  template <int dim>
  MeshPartition<dim>
  MeshPartition<dim>::restricted_to(
    const std::vector<std::uint64_t> &cells) const
  {
    const auto parts =
      std::make_shared<std::vector<std::uint64_t>>(cells.size());
    std::transform(cells.begin(), cells.end(), parts->begin(), part_of);

    // Drop empty parts, which would unbalance the ranks.
    std::vector<std::uint64_t> used = *parts;
    sort_and_make_unique(used);
    for (std::uint64_t &part : *parts)
      part = std::lower_bound(used.begin(), used.end(), part) - used.begin();
    return {used.size(),
            [=](const std::uint64_t cell) { return (*parts)[cell]; },
            target_size};
  }


  template <int dim>
  std::unique_ptr<Triangulation<dim>>
  MeshPartition<dim>::distribute(const MeshSource<dim> &mesh,
                                 MPI_Comm               communicator) const
  {
    const unsigned int n_ranks = Utilities::MPI::n_mpi_processes(communicator);
    return create_triangulation(
      mesh, communicator, [&](const std::uint64_t cell) {
        return rank_of_part(part_of(cell), n_ranks);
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
} // namespace tessera::program
