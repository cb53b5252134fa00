#pragma once

#include "base/memory.h"
#include "program/model/coefficient_zeros.h"

namespace tessera::program
{
  class CornerPointGrid;

  /** A cell as the mixed method sees it. */
  template <int dim>
  struct Polyhedron
  {
    struct Face
    {
      /** Points outward, and has the length of the area. */
      dealii::Tensor<1, dim> normal;
      dealii::Point<dim>     center;

      /** The factor on the face's transmissibility. */
      double multiplier = 1;
    };

    CellShape<dim>     shape;
    dealii::Point<dim> center;
    double             volume = 0;
    std::vector<Face>  faces;

    /** Whether the faces are those of the shape, in deal.II's order. */
    bool is_standard = true;

    /** The coefficient along the axes of the grid, as given. */
    dealii::Tensor<1, dim> coefficient;

    /** The full tensor, made positive definite where the given one has zeros.
     */
    dealii::Tensor<2, dim> definite_coefficient;
  };

  /**
   * The active cells of a mesh, which are those whose coefficient is not 0,
   * and the faces that join them. Each cell has consecutive half faces.
   *
   * A cell's coefficient may be 0 along one axis. Its faces across that axis
   * are then sealed. If the cell also has faces that are oblique to the axis,
   * the 0 is instead raised to a negligible fraction of the other entries.
   *
   * Every rank holds the whole object, which takes about 100 bytes for each
   * active cell. The geometry is computed on demand, from the mesh or the
   * grid, which must outlive it.
   */
  template <int dim>
  class PolyhedralMesh
  {
  public:
    static constexpr unsigned int none = dealii::numbers::invalid_unsigned_int;

    /** Gives a boundary face its final id, from its id and its centre. */
    using Relabel =
      std::function<dealii::types::boundary_id(dealii::types::boundary_id,
                                               const dealii::Point<dim> &)>;

    struct Face
    {
      bool
      is_on_boundary() const
      {
        return halves[1] == none;
      }

      bool
      is_periodic() const
      {
        return !is_on_boundary() &&
               boundary != dealii::numbers::internal_face_boundary_id;
      }

      /** A periodic face has the half on the lower side of the domain first. */
      std::array<unsigned int, 2> halves;

      /** For a periodic face, the number of that lower side. */
      dealii::types::boundary_id boundary =
        dealii::numbers::internal_face_boundary_id;

      bool is_sealed = false;
    };

    virtual ~PolyhedralMesh() = default;

    unsigned int
    n_cells() const
    {
      return originals.size();
    }

    /** The cell beyond a half face that lies on an inner or a periodic face. */
    unsigned int
    neighbor(const unsigned int half) const
    {
      const auto &halves = faces[face_of_half[half]].halves;
      return cell_of_half[halves[halves[0] == half ? 1 : 0]];
    }

    /**
     * The pairs of the given @p cells that share a face for whose number
     * connects() holds, by their places in that list. The list must hold either
     * both cells of such a face, or neither.
     */
    template <typename Predicate>
    std::vector<internal::Neighbors>
    neighbors_among(const std::vector<unsigned int> &cells,
                    const Predicate                 &connects) const
    {
      std::vector<unsigned int> places(n_cells(), none);
      for (unsigned int c = 0; c < cells.size(); ++c)
        places[cells[c]] = c;

      std::vector<internal::Neighbors> neighbors;
      internal::reserve_on_huge_pages(neighbors, faces.size());
      for (unsigned int f = 0; f < faces.size(); ++f)
        if (const auto &[first, second] = faces[f].halves;
            !faces[f].is_on_boundary() && places[cell_of_half[first]] != none &&
            connects(f))
          neighbors.emplace_back(places[cell_of_half[first]],
                                 places[cell_of_half[second]]);
      return neighbors;
    }

    /** Fills @p cell, whose storage the caller reuses. It is thread-safe. */
    virtual void
    get_cell(unsigned int number, Polyhedron<dim> &cell) const = 0;

    /** The number of each cell in the whole mesh, or in the index box. */
    std::vector<std::uint64_t> originals;
    std::uint64_t              n_inactive_cells = 0;

    /** For each cell, and one past the last, its first half face. */
    std::vector<unsigned int> first_half = {0};
    std::vector<unsigned int> cell_of_half;

    /** It is `none` towards an inactive cell. */
    std::vector<unsigned int> face_of_half;
    std::vector<Face>         faces;

    std::uint64_t n_cells_with_raised_zeros = 0;
  };

  /**
   * The polyhedra of a mesh. If @p is_periodic, opposite sides of its bounding
   * box are joined, which throws unless their faces match. The mesh and the
   * coefficient must outlive the result.
   */
  template <int dim>
  std::unique_ptr<const PolyhedralMesh<dim>>
  polyhedra_of(const MeshSource<dim>                       &mesh,
               const CoefficientField<dim>                 &coefficient,
               const CoefficientZeros                      &zeros,
               const typename PolyhedralMesh<dim>::Relabel &relabel,
               bool                                         is_periodic);

  /**
   * The polyhedra of a corner-point grid, whose permeability is multiplied by
   * the @p coefficient. The axes of a cell are those of its indices.
   */
  std::unique_ptr<const PolyhedralMesh<3>>
  polyhedra_of(const CornerPointGrid            &grid,
               const CoefficientField<3>        &coefficient,
               const PolyhedralMesh<3>::Relabel &relabel);
} // namespace tessera::program
