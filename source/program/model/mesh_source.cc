#include "program/model/mesh_source.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>

#include <numeric>

#include "base/memory.h"
#include "program/model/ascending_numbers.h"

namespace tessera::program
{
  using namespace dealii;

  namespace
  {
    /** The cells of one rank with their ghosts, in ascending order. */
    template <int dim>
    std::vector<std::uint64_t>
    relevant_cells(const MeshGeometry<dim>                          &source,
                   const unsigned int                                rank,
                   const std::function<unsigned int(std::uint64_t)> &rank_of)
    {
      typename MeshGeometry<dim>::Cell cell;
      std::vector<bool>                is_touched(source.n_vertices());
      for (std::uint64_t c = 0; c < source.n_cells(); ++c)
        if (rank_of(c) == rank)
          {
            source.get_cell(c, cell);
            for (const auto vertex : cell.vertices)
              is_touched[vertex] = true;
          }
      return cells_touching(source, is_touched);
    }


    /**
     * A triangulation that finds a coarse cell by its id in constant time.
     * deal.II sorts a description with two binary searches for each comparison,
     * which take a fifth of the time to build a mesh of a million cells.
     */
    template <int dim>
    class DistributedTriangulation
      : public parallel::fullydistributed::Triangulation<dim>
    {
    public:
      DistributedTriangulation(MPI_Comm                   communicator,
                               std::vector<std::uint64_t> coarse_cell_ids)
        : parallel::fullydistributed::Triangulation<dim>(communicator)
        , ids(std::move(coarse_cell_ids))
      {}

      unsigned int
      coarse_cell_id_to_coarse_cell_index(
        const types::coarse_cell_id id) const override
      {
        return ids.position_of(id);
      }

    private:
      const AscendingNumbers ids;
    };


    /** Fills in the cells, and returns the global number of each vertex. */
    template <int dim>
    AscendingNumbers
    describe_cells(const MeshGeometry<dim>                         &source,
                   const std::vector<std::uint64_t>                &cells,
                   TriangulationDescription::Description<dim, dim> &description)
    {
      typename MeshGeometry<dim>::Cell cell;
      std::vector<bool>                is_used(source.n_vertices());
      for (const auto c : cells)
        {
          source.get_cell(c, cell);
          for (const auto vertex : cell.vertices)
            is_used[vertex] = true;
        }

      std::vector<std::uint64_t> used;
      for (std::uint64_t v = 0; v < is_used.size(); ++v)
        if (is_used[v])
          used.push_back(v);
      internal::reserve_on_huge_pages(description.coarse_cell_vertices,
                                      used.size());
      for (const std::uint64_t v : used)
        description.coarse_cell_vertices.push_back(source.vertex(v));
      AscendingNumbers vertices(std::move(used));

      internal::reserve_on_huge_pages(description.coarse_cells, cells.size());
      for (const auto c : cells)
        {
          source.get_cell(c, cell);
          auto &data =
            description.coarse_cells.emplace_back(cell.vertices.size());
          data.material_id = cell.material;
          for (unsigned int v = 0; v < cell.vertices.size(); ++v)
            data.vertices[v] = vertices.position_of(cell.vertices[v]);
        }
      return vertices;
    }


    template <int dim>
    TriangulationDescription::CellData<dim>
    ownership(const std::uint64_t cell, const unsigned int rank)
    {
      TriangulationDescription::CellData<dim> data;
      data.id           = CellId(cell, {}).to_binary<dim>();
      data.subdomain_id = data.level_subdomain_id = rank;
      data.manifold_id                            = numbers::flat_manifold_id;
      data.manifold_line_ids.fill(numbers::flat_manifold_id);
      data.manifold_quad_ids.fill(numbers::flat_manifold_id);
      return data;
    }
  } // namespace


  template <int dim>
  std::unique_ptr<Triangulation<dim>>
  create_triangulation(
    const MeshGeometry<dim>                          &source,
    MPI_Comm                                          communicator,
    const std::function<unsigned int(std::uint64_t)> &rank_of)
  {
    const bool is_serial = Utilities::MPI::n_mpi_processes(communicator) == 1;
    std::vector<std::uint64_t> cells(is_serial ? source.n_cells() : 0);
    std::iota(cells.begin(), cells.end(), 0);
    if (!is_serial)
      cells = relevant_cells(
        source, Utilities::MPI::this_mpi_process(communicator), rank_of);
    const bool is_idle = cells.empty();
    // deal.II would give an idle rank a hypercube, even among simplices.
    if (is_idle)
      cells = {0};

    TriangulationDescription::Description<dim, dim> description;
    const auto vertices = describe_cells(source, cells, description);

    std::unique_ptr<Triangulation<dim>> triangulation;
    if (is_serial)
      {
        // A serial triangulation is built in a third of the time.
        triangulation = std::make_unique<Triangulation<dim>>();
        triangulation->create_triangulation(description.coarse_cell_vertices,
                                            description.coarse_cells,
                                            SubCellData());
      }
    else
      {
        description.comm      = communicator;
        description.settings  = TriangulationDescription::default_setting;
        description.smoothing = Triangulation<dim>::none;
        description.coarse_cell_index_to_coarse_cell_id.assign(cells.begin(),
                                                               cells.end());
        description.cell_infos.resize(1);
        internal::reserve_on_huge_pages(description.cell_infos[0],
                                        cells.size());
        for (const auto c : cells)
          description.cell_infos[0].push_back(ownership<dim>(
            c, is_idle ? numbers::artificial_subdomain_id : rank_of(c)));
        triangulation =
          std::make_unique<DistributedTriangulation<dim>>(communicator,
                                                          std::move(cells));
        triangulation->create_triangulation(description);

        // deal.II 9.8 overwrites the materials with those of the cell_infos,
        // which have none in earlier versions.
        for (const auto &cell : triangulation->active_cell_iterators())
          cell->set_material_id(
            description.coarse_cells[cell->index()].material_id);
      }

    std::vector<std::uint64_t> face_vertices;
    for (const auto &face : triangulation->active_face_iterators())
      if (face->at_boundary())
        {
          face_vertices.clear();
          for (const unsigned int v : face->vertex_indices())
            face_vertices.push_back(vertices.list[face->vertex_index(v)]);
          face->set_boundary_id(source.boundary_id(face_vertices));
        }
    return triangulation;
  }


  template std::unique_ptr<Triangulation<2>>
  create_triangulation(const MeshGeometry<2> &,
                       MPI_Comm,
                       const std::function<unsigned int(std::uint64_t)> &);
  template std::unique_ptr<Triangulation<3>>
  create_triangulation(const MeshGeometry<3> &,
                       MPI_Comm,
                       const std::function<unsigned int(std::uint64_t)> &);
} // namespace tessera::program
