#include "program/model/mesh_block.h"

#include <deal.II/grid/grid_tools.h>

#include "base/errors.h"
#include "program/readers/equal_keys.h"
#include "program/readers/meshes/screened_mesh.h"


namespace tessera::program
{
  using namespace internal;

  using namespace dealii;

  namespace
  {
    /** A mesh in arrays. Its tags have no names. */
    template <int dim>
    class StoredMesh : public MeshGeometry<dim>
    {
    public:
      /** Takes the cells and the neighbours away from the @p screened mesh. */
      explicit StoredMesh(ScreenedMesh &screened)
        : materials(std::move(screened.cells.tags))
        , n_corners(screened.cells.n_corners)
        , vertices(screened.nodes.size())
        , corners(std::move(screened.cells.corners))
        , neighbors(std::move(screened.neighbors))
      {
        for (std::size_t v = 0; v < vertices.size(); ++v)
          for (unsigned int d = 0; d < dim; ++d)
            vertices[v][d] = screened.nodes[v][d];
        const ScreenedMesh::Elements &faces = screened.boundary_faces;
        for (std::size_t face = 0; face < faces.size(); ++face)
          face_tags[vertex_key<4>(faces.corners_of(face))] = faces.tags[face];
        if (!has_simplices())
          orient_hypercubes();
      }

      /** The active cells of a serial triangulation. */
      explicit StoredMesh(const Triangulation<dim> &triangulation)
        : n_corners(triangulation.begin()->n_vertices())
        , vertices(triangulation.get_vertices())
      {
        for (const auto &cell : triangulation.active_cell_iterators())
          {
            materials.push_back(cell->material_id());
            for (const unsigned int v : cell->vertex_indices())
              corners.push_back(cell->vertex_index(v));
            if (unsigned int *last = &corners[corners.size() - n_corners];
                has_simplices() && is_inverted(last))
              std::swap(last[0], last[1]);
          }
        for (const auto &face : triangulation.active_face_iterators())
          if (face->at_boundary())
            face_tags[vertex_key<4>(face->n_vertices(), [&](const auto v) {
              return face->vertex_index(v);
            })] = face->boundary_id();
      }

      std::uint64_t
      n_cells() const override
      {
        return materials.size();
      }

      std::uint64_t
      n_vertices() const override
      {
        return vertices.size();
      }

      bool
      has_simplices() const override
      {
        return n_corners == dim + 1;
      }

      BoundingBox<dim>
      bounding_box() const override
      {
        return BoundingBox<dim>(vertices);
      }

      void
      get_cell(const std::uint64_t               number,
               typename MeshGeometry<dim>::Cell &cell) const override
      {
        const unsigned int *first = &corners[number * n_corners];
        cell.vertices.assign(first, first + n_corners);
        cell.material = materials[number];
      }

      Point<dim>
      vertex(const std::uint64_t number) const override
      {
        return vertices[number];
      }

      types::boundary_id
      boundary_id(
        const std::vector<std::uint64_t> &face_vertices) const override
      {
        const auto face = face_tags.find(vertex_key<4>(face_vertices));
        return face != face_tags.end() ? face->second : 0;
      }

      const std::vector<Neighbors> *
      known_neighbors() const override
      {
        return neighbors ? &*neighbors : nullptr;
      }

      std::vector<types::material_id>            materials;
      std::map<VertexKey<4>, types::boundary_id> face_tags;

    private:
      /**
       * Turns Gmsh's order of the corners into deal.II's, in which neighbours
       * must agree on the direction of their common edges.
       */
      void
      orient_hypercubes()
      {
        constexpr std::array<unsigned int, 8> place = {0, 1, 3, 2, 4, 5, 7, 6};
        std::vector<CellData<dim>>            cells(n_cells());
        for (std::size_t i = 0; i < corners.size(); ++i)
          cells[i / n_corners].vertices[place[i % n_corners]] = corners[i];
        GridTools::consistently_order_cells(cells);
        for (std::size_t i = 0; i < corners.size(); ++i)
          corners[i] = cells[i / n_corners].vertices[i % n_corners];
      }

      bool
      is_inverted(const unsigned int *simplex) const
      {
        Tensor<2, dim> edges;
        for (unsigned int d = 0; d < dim; ++d)
          edges[d] = vertices[simplex[d + 1]] - vertices[simplex[0]];
        return determinant(edges) < 0;
      }

      unsigned int              n_corners;
      std::vector<Point<dim>>   vertices;
      std::vector<unsigned int> corners;

      std::optional<std::vector<Neighbors>> neighbors;
    };


    template <int dim>
    std::unique_ptr<StoredMesh<dim>>
    refined(const StoredMesh<dim> &mesh, const unsigned int refinements)
    {
      const auto triangulation = create_triangulation(
        mesh, MPI_COMM_SELF, [](std::uint64_t) { return 0U; });
      triangulation->refine_global(refinements);
      return std::make_unique<StoredMesh<dim>>(*triangulation);
    }
  } // namespace


  template <int dim>
  Block<dim>
  read_mesh_block(const std::string                       &path,
                  const unsigned int                       refinements,
                  const std::function<void(double, bool)> &check_size,
                  std::vector<std::string>                &warnings)
  {
    const MeshFile file = read_mesh_file(path);
    ScreenedMesh   screened(file, dim);
    warnings.insert(
      warnings.end(), screened.warnings.begin(), screened.warnings.end());
    check_size(screened.cells.size(), screened.cells.n_corners == dim + 1);

    auto mesh = std::make_unique<StoredMesh<dim>>(screened);
    if (refinements > 0)
      mesh = refined(*mesh, refinements);

    const auto add_labels = [&](const unsigned int dimension,
                                const unsigned int tag,
                                TagLabels         &labels) {
      if (labels.count(tag) == 0)
        for (const unsigned int group : screened.groups.at(tag))
          {
            const auto name = file.names.find({dimension, group});
            // A group that the file knows only by name gets no number.
            labels[tag].emplace_back(
              name != file.names.end() ? name->second : std::to_string(group),
              group > limits::group_number ? 0 : group);
          }
    };

    Block<dim> block;
    for (const types::material_id material : mesh->materials)
      add_labels(dim, material, block.materials);
    const unsigned int n_face_corners =
      mesh->has_simplices() ? dim : 2 * dim - 2;
    for (const auto &[corners, tag] : mesh->face_tags)
      {
        block.faces.emplace_back(corners.begin(),
                                 corners.begin() + n_face_corners);
        if (tag != 0)
          add_labels(dim - 1, tag, block.boundaries);
      }
    block.mesh = std::move(mesh);
    return block;
  }


  template Block<2>
  read_mesh_block(const std::string &,
                  unsigned int,
                  const std::function<void(double, bool)> &,
                  std::vector<std::string> &);
  template Block<3>
  read_mesh_block(const std::string &,
                  unsigned int,
                  const std::function<void(double, bool)> &,
                  std::vector<std::string> &);
} // namespace tessera::program
