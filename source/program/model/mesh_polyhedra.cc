#include "program/model/polyhedral_mesh.h"
#include "program/readers/equal_keys.h"

namespace tessera::program
{
  using namespace dealii;

  namespace
  {
    /** The polyhedra of a MeshSource. */
    template <int dim>
    class MeshPolyhedra : public PolyhedralMesh<dim>
    {
      using Base = PolyhedralMesh<dim>;
      using Base::none;
      using Cell = typename MeshSource<dim>::Cell;

    public:
      MeshPolyhedra(const MeshSource<dim>        &mesh,
                    const CoefficientField<dim>  &coefficient,
                    const CoefficientZeros       &zeros,
                    const typename Base::Relabel &relabel,
                    const bool                    is_periodic)
        : mesh(mesh)
        , coefficient(coefficient)
        , face_vertices(vertices_of_faces<dim>(mesh.has_simplices()))
      {
        std::vector<bool>      is_vertex_relevant = add_active_cells(zeros);
        const BoundingBox<dim> box                = mesh.bounding_box();
        for (std::uint64_t v = 0; is_periodic && v < mesh.n_vertices(); ++v)
          for (unsigned int side = 0; side < no_side<dim>; ++side)
            if (lies_on_side(mesh.vertex(v), box, side))
              is_vertex_relevant[v] = true;

        std::array<std::vector<OuterFace>, no_side<dim>> on_side;
        for (const OuterFace &face : join_cells(is_vertex_relevant))
          if (const unsigned int side = side_of<dim>(face.id);
              is_periodic && side != no_side<dim>)
            on_side[side].push_back(face);
          else if (face.half != none)
            add_face({{{face.half, none}}, relabel(face.id, face.center)});
        for (unsigned int d = 0; d < dim; ++d)
          join_sides(d, on_side[2 * d], on_side[2 * d + 1]);

        for (unsigned int c = 0; c < this->n_cells(); ++c)
          if (zeros.has_zero[this->originals[c]])
            seal_faces(c);
      }

      void
      get_cell(const unsigned int number, Polyhedron<dim> &cell) const override
      {
        thread_local Cell source;
        mesh.get_cell(this->originals[number], source);
        cell.shape       = shape_of(mesh, source.vertices);
        cell.center      = cell.shape.center();
        cell.volume      = cell.shape.volume();
        cell.coefficient = coefficient(cell.center, source.material);
        cell.faces.resize(face_vertices.size());
        for (unsigned int f = 0; f < face_vertices.size(); ++f)
          {
            CellShape<dim> face;
            for (const unsigned int v : face_vertices[f])
              face.corners.push_back(cell.shape.corners[v]);
            const auto    &x = face.corners;
            Tensor<1, dim> normal;
            if constexpr (dim == 2)
              normal = cross_product_2d(x[1] - x[0]);
            else
              normal = cross_product_3d(x.back() - x[0], x[2] - x[1]) / 2;
            const Point<dim> center = face.center();
            cell.faces[f]           = {
                        normal * (center - cell.center) > 0 ? normal : -normal, center};
          }

        // Behind sealed faces, the entry that was 0 has no effect.
        const Tensor<1, dim> k =
          with_zeros_raised(cell.coefficient,
                            can_seal_zeros(cell) ? 1 : negligible_fraction);
        for (unsigned int d = 0; d < dim; ++d)
          cell.definite_coefficient[d][d] = k[d];
      }

    private:
      struct OuterFace
      {
        /** It is `none` if the cell is inactive. */
        unsigned int       half;
        types::boundary_id id;
        Point<dim>         center;
      };

      /** Returns a flag for each vertex that an active cell uses. */
      std::vector<bool>
      add_active_cells(const CoefficientZeros &zeros)
      {
        const std::uint64_t n_halves = zeros.n_active * face_vertices.size();
        if (n_halves >= none)
          internal::reject(
            "The mesh has more than 4e9 half faces. Lower its cells.");
        internal::reserve_on_huge_pages(this->cell_of_half, n_halves);
        internal::reserve_on_huge_pages(this->face_of_half, n_halves);
        this->face_of_half.resize(n_halves, none);
        this->n_inactive_cells = mesh.n_cells() - zeros.n_active;

        std::vector<bool> is_vertex_used(mesh.n_vertices());
        Cell              cell;
        for (std::uint64_t c = 0; c < zeros.is_active.size(); ++c)
          if (zeros.is_active[c])
            {
              mesh.get_cell(c, cell);
              for (const std::uint64_t vertex : cell.vertices)
                is_vertex_used[vertex] = true;
              this->cell_of_half.insert(this->cell_of_half.end(),
                                        face_vertices.size(),
                                        this->n_cells());
              this->first_half.push_back(this->cell_of_half.size());
              this->originals.push_back(c);
            }
        return is_vertex_used;
      }

      void
      add_face(const typename Base::Face &face)
      {
        for (const unsigned int half : face.halves)
          if (half != none)
            this->face_of_half[half] = this->faces.size();
        this->faces.push_back(face);
      }

      /**
       * Adds the faces between active cells. Returns those on the boundary of
       * the whole mesh whose vertices are all relevant.
       */
      std::vector<OuterFace>
      join_cells(const std::vector<bool> &is_vertex_relevant)
      {
        const unsigned int n_faces = face_vertices.size();
        internal::reserve_on_huge_pages(this->faces, this->cell_of_half.size());
        const auto relevant_cells = cells_touching(mesh, is_vertex_relevant);
        Cell       cell;
        const auto enumerate = [&](const auto &add) {
          for (const std::uint64_t c : relevant_cells)
            {
              mesh.get_cell(c, cell);
              for (unsigned int f = 0; f < n_faces; ++f)
                if (const auto &face = face_vertices[f];
                    std::all_of(face.begin(), face.end(), [&](const auto v) {
                      return is_vertex_relevant[cell.vertices[v]];
                    }))
                  add(vertex_key<4>(face.size(),
                                    [&](const auto v) {
                                      return cell.vertices[face[v]];
                                    }),
                      c * n_faces + f);
            }
        };

        std::vector<unsigned int> number_of_cell(mesh.n_cells(), none);
        for (unsigned int c = 0; c < this->n_cells(); ++c)
          number_of_cell[this->originals[c]] = c;
        const auto half_of = [&](const std::size_t item) -> unsigned int {
          const unsigned int c = number_of_cell[item / n_faces];
          return c == none ? none : this->first_half[c] + item % n_faces;
        };

        std::vector<OuterFace>     outer_faces;
        std::vector<std::uint64_t> vertices;
        for_each_equal_key<4>(
          mesh.n_vertices(), enumerate, [&](const auto &items) {
            if (items.size() == 1)
              {
                mesh.get_cell(items[0] / n_faces, cell);
                vertices.clear();
                for (const unsigned int v : face_vertices[items[0] % n_faces])
                  vertices.push_back(cell.vertices[v]);
                outer_faces.push_back({half_of(items[0]),
                                       mesh.boundary_id(vertices),
                                       shape_of(mesh, vertices).center()});
              }
            else if (half_of(items[0]) != none && half_of(items[1]) != none)
              add_face({{{half_of(items[0]), half_of(items[1])}}});
          });
        return outer_faces;
      }

      /** Adds the periodic faces of direction @p d. */
      void
      join_sides(const unsigned int            d,
                 const std::vector<OuterFace> &lower,
                 std::vector<OuterFace>       &upper)
      {
        // Offsets in units of the box, without the component along d.
        const BoundingBox<dim> box     = mesh.bounding_box();
        const auto             in_side = [&](const OuterFace &face) {
          Tensor<1, dim> offset = box.real_to_unit(face.center);
          offset[d]             = 0;
          return offset;
        };
        // An irrational direction keeps the faces of a lattice apart.
        const auto rank = [&](const OuterFace &face) {
          const Tensor<1, dim> offset = in_side(face);
          return offset[(d + 1) % dim] + offset[(d + 2) % dim] / numbers::PI;
        };
        std::sort(
          upper.begin(), upper.end(), [&](const auto &a, const auto &b) {
            return rank(a) < rank(b);
          });

        constexpr double tolerance = 1e-7;
        for (const OuterFace &face : lower)
          {
            auto other = std::partition_point(
              upper.begin(), upper.end(), [&](const OuterFace &each) {
                return rank(each) < rank(face) - 2 * tolerance;
              });
            while (other != upper.end() &&
                   (in_side(*other) - in_side(face)).norm() > tolerance)
              ++other;
            if (other == upper.end())
              refuse_sides(d,
                           internal::concatenate("the face at (",
                                                 face.center,
                                                 ") has no counterpart"));
            if (face.half != none && other->half != none)
              add_face({{{face.half, other->half}}, 2 * d});
          }
        if (lower.size() != upper.size())
          refuse_sides(
            d,
            internal::concatenate(
              "they have ", lower.size(), " and ", upper.size(), " faces"));
      }

      [[noreturn]] static void
      refuse_sides(const unsigned int d, const std::string &reason)
      {
        internal::reject("Problem/Boundary conditions = periodic needs the "
                         "same mesh on the sides ",
                         side_name<dim>(2 * d),
                         " and ",
                         side_name<dim>(2 * d + 1),
                         ", but ",
                         reason,
                         ". Mesh them alike, in Gmsh with 'Periodic ",
                         dim == 2 ? "Curve" : "Surface",
                         "', or choose linear conditions.");
      }

      /** The squared cosine of the angle between a face's normal and an axis.
       */
      static double
      alignment(const typename Polyhedron<dim>::Face &face,
                const unsigned int                    d)
      {
        return face.normal[d] * face.normal[d] / face.normal.norm_square();
      }

      /** Whether no face is oblique to an axis whose coefficient is 0. */
      static bool
      can_seal_zeros(const Polyhedron<dim> &cell)
      {
        for (unsigned int d = 0; d < dim; ++d)
          if (cell.coefficient[d] == 0)
            for (const auto &face : cell.faces)
              if (const double square = alignment(face, d);
                  square * (1 - square) > 1e-14)
                return false;
        return true;
      }

      void
      seal_faces(const unsigned int number)
      {
        Polyhedron<dim> cell;
        MeshPolyhedra::get_cell(number, cell);
        if (!can_seal_zeros(cell))
          {
            ++this->n_cells_with_raised_zeros;
            return;
          }
        for (unsigned int f = 0; f < cell.faces.size(); ++f)
          for (unsigned int d = 0; d < dim; ++d)
            if (const unsigned int face =
                  this->face_of_half[this->first_half[number] + f];
                face != none && cell.coefficient[d] == 0 &&
                alignment(cell.faces[f], d) > 0.5)
              this->faces[face].is_sealed = true;
      }

      const MeshSource<dim>                        &mesh;
      const CoefficientField<dim>                  &coefficient;
      const std::vector<std::vector<unsigned int>> &face_vertices;
    };
  } // namespace


  template <int dim>
  std::unique_ptr<const PolyhedralMesh<dim>>
  polyhedra_of(const MeshSource<dim>                       &mesh,
               const CoefficientField<dim>                 &coefficient,
               const CoefficientZeros                      &zeros,
               const typename PolyhedralMesh<dim>::Relabel &relabel,
               const bool                                   is_periodic)
  {
    return std::make_unique<MeshPolyhedra<dim>>(
      mesh, coefficient, zeros, relabel, is_periodic);
  }

  template std::unique_ptr<const PolyhedralMesh<2>>
  polyhedra_of(const MeshSource<2> &,
               const CoefficientField<2> &,
               const CoefficientZeros &,
               const PolyhedralMesh<2>::Relabel &,
               bool);
  template std::unique_ptr<const PolyhedralMesh<3>>
  polyhedra_of(const MeshSource<3> &,
               const CoefficientField<3> &,
               const CoefficientZeros &,
               const PolyhedralMesh<3>::Relabel &,
               bool);
} // namespace tessera::program
