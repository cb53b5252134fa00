#include <tessera/base/internal/errors.h>
#include <tessera/model/internal/gmsh_block.h>
#include <tessera/model/internal/text_file.h>

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/grid_tools.h>

#include <iomanip>

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /** The active cells of a serial triangulation. Its tags have no names. */
    template <int dim>
    class StoredMesh : public MeshSource<dim>
    {
    public:
      explicit StoredMesh(const Triangulation<dim> &triangulation)
        : vertices(triangulation.get_vertices())
      {
        for (const auto &cell : triangulation.active_cell_iterators())
          {
            auto &stored    = cells.emplace_back();
            stored.material = cell->material_id();
            for (const unsigned int v : cell->vertex_indices())
              stored.vertices.push_back(cell->vertex_index(v));
            if (has_simplices() && is_inverted(stored.vertices))
              std::swap(stored.vertices[0], stored.vertices[1]);
          }
        for (const auto &face : triangulation.active_face_iterators())
          if (face->at_boundary())
            {
              std::set<std::uint64_t> corners;
              for (const unsigned int v : face->vertex_indices())
                corners.insert(face->vertex_index(v));
              face_tags[corners] = face->boundary_id();
            }
      }

      std::uint64_t
      n_cells() const override
      {
        return cells.size();
      }

      std::uint64_t
      n_vertices() const override
      {
        return vertices.size();
      }

      bool
      has_simplices() const override
      {
        return cells[0].vertices.size() == dim + 1;
      }

      BoundingBox<dim>
      bounding_box() const override
      {
        return BoundingBox<dim>(vertices);
      }

      void
      get_cell(const std::uint64_t             number,
               typename MeshSource<dim>::Cell &cell) const override
      {
        cell = cells[number];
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
        const auto face =
          face_tags.find({face_vertices.begin(), face_vertices.end()});
        return face != face_tags.end() ? face->second : 0;
      }

      Names
      boundary_names() const override
      {
        return {};
      }

      Names
      material_names() const override
      {
        return {};
      }

      std::vector<typename MeshSource<dim>::Cell>           cells;
      std::map<std::set<std::uint64_t>, types::boundary_id> face_tags;

    private:
      bool
      is_inverted(const std::vector<std::uint64_t> &simplex) const
      {
        Tensor<2, dim> edges;
        for (unsigned int d = 0; d < dim; ++d)
          edges[d] = vertices[simplex[d + 1]] - vertices[simplex[0]];
        return determinant(edges) < 0;
      }

      std::vector<Point<dim>> vertices;
    };


    /** Refuses what GridIn would misread, or explain badly. */
    void
    check_form(const std::string &path, const std::string &text)
    {
      std::istringstream stream(text);
      std::string        heading;
      double             version   = 0;
      int                is_binary = 0;
      if (!(stream >> heading >> version >> is_binary) ||
          heading != "$MeshFormat" || is_binary != 0)
        reject("'",
               path,
               "' is not a Gmsh mesh in text form. Export it with 'gmsh "
               "-format msh41', without -bin.");
      if (text.find("$EndElements") == std::string::npos)
        reject(
          "'", path, "' has no $EndElements. Check that the file is complete.");
    }


    /** The names of physical groups, by dimension and tag. GridIn drops them.
     */
    std::map<std::pair<unsigned int, unsigned int>, std::string>
    physical_names(const std::string &text)
    {
      std::map<std::pair<unsigned int, unsigned int>, std::string> names;
      const std::size_t start = text.find("$PhysicalNames");
      if (start == std::string::npos)
        return names;

      std::istringstream stream(
        text.substr(start, text.find("$EndPhysicalNames") - start));
      std::string  name;
      unsigned int count = 0, dimension = 0, tag = 0;
      stream >> name >> count;
      while (stream >> dimension >> tag >> std::quoted(name, '"', '\0'))
        names[{dimension, tag}] = name;
      return names;
    }


    template <int dim>
    void
    read_cells(const std::string  &path,
               const std::string  &text,
               Triangulation<dim> &triangulation)
    {
      try
        {
          std::istringstream stream(text);
          GridIn<dim>(triangulation).read_msh(stream);
        }
      catch (const std::exception &exception)
        {
          reject("'",
                 path,
                 "' cannot be read as a mesh of first order in ",
                 dim,
                 "-D. Check Dimension and the file. deal.II says: ",
                 message_of(exception));
        }
      if (triangulation.get_reference_cells().size() > 1)
        reject("'", path, "' mixes cell shapes. Mesh it with one shape.");
    }
  } // namespace


  template <int dim>
  Block<dim>
  read_gmsh_block(const std::string                       &path,
                  const unsigned int                       refinements,
                  const std::function<void(double, bool)> &check_size)
  {
    const std::string text = read_text_file(path);
    check_form(path, text);
    Triangulation<dim> triangulation;
    read_cells(path, text, triangulation);
    check_size(triangulation.n_active_cells(),
               !triangulation.all_reference_cells_are_hyper_cube());
    triangulation.refine_global(refinements);

    const auto names   = physical_names(text);
    const auto name_of = [&](const unsigned int dimension,
                             const unsigned int tag) {
      const auto name = names.find({dimension, tag});
      return name != names.end() ? name->second : std::to_string(tag);
    };

    auto       mesh = std::make_unique<StoredMesh<dim>>(triangulation);
    Block<dim> block;
    for (const auto &cell : mesh->cells)
      block.materials.try_emplace(cell.material, name_of(dim, cell.material));
    for (const auto &[corners, tag] : mesh->face_tags)
      {
        block.faces.emplace_back(corners.begin(), corners.end());
        // GridIn gives 0 to faces that are in no group.
        if (tag != 0)
          block.boundaries.try_emplace(tag, name_of(dim - 1, tag));
      }
    block.mesh = std::move(mesh);
    return block;
  }


  template Block<2>
  read_gmsh_block(const std::string &,
                  unsigned int,
                  const std::function<void(double, bool)> &);
  template Block<3>
  read_gmsh_block(const std::string &,
                  unsigned int,
                  const std::function<void(double, bool)> &);
} // namespace tessera::internal
