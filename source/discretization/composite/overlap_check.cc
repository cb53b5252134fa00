#include "discretization/composite/overlap_check.h"

#include <deal.II/numerics/rtree.h>

#include <boost/iterator/function_output_iterator.hpp>

#include "base/communicator.h"
#include "base/threads.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /** A cell as the intersection of the half spaces behind its faces. */
    template <int dim>
    class HalfSpaces
    {
    public:
      explicit HalfSpaces(const CellAccessor<dim> &cell)
        : n_faces(cell.n_faces())
      {
        const Point<dim> inside = cell.center();
        for (unsigned int f = 0; f < n_faces; ++f)
          {
            const Polygon<dim> polygon = polygon_of<dim>(cell.face(f));
            planes[f] = {polygon.center(), normal_away_from(polygon, inside)};
          }
      }

      bool
      contain(const Point<dim> &point) const
      {
        const double rounding =
          8 * std::numeric_limits<double>::epsilon() * point.norm();
        return std::all_of(
          planes.begin(), planes.begin() + n_faces, [&](const auto &plane) {
            return (point - plane.first) * plane.second <= rounding;
          });
      }

    private:
      unsigned int                                               n_faces;
      std::array<std::pair<Point<dim>, Tensor<1, dim>>, 2 * dim> planes;
    };


    /** A point just behind a face, near its corner @p i or else its centre. */
    template <int dim>
    Point<dim>
    probe_of(const BoundaryFace<dim> &face, const unsigned int i)
    {
      Point<dim> on_face = face.center;
      if (i < face.polygon.size)
        on_face += 0.98 * (face.polygon.corners[i] - face.center);
      return on_face + probe_depth * (face.cell_center - on_face);
    }

    template <int dim>
    BoundingBox<dim>
    box_of_probes(const BoundaryFace<dim> &face)
    {
      // The probe at the centre is the mean of the others.
      Polygon<dim> probes = face.polygon;
      for (unsigned int i = 0; i < probes.size; ++i)
        probes.corners[i] = probe_of(face, i);
      return probes.bounding_box(face.resolution());
    }

    template <int dim>
    bool
    has_vertex(const CellAccessor<dim> &cell, const Point<dim> &point)
    {
      for (const unsigned int v : cell.vertex_indices())
        if (cell.vertex(v) == point)
          return true;
      return false;
    }
  } // namespace


  template <int dim>
  void
  check_for_overlaps(const BlockBoundaries<dim> &boundaries,
                     const std::vector<double>  &gaps)
  {
    // The two meshes of a curved contact do reach into each other, so probes
    // in a box around each of its faces are excused.
    std::vector<BoundingBox<dim>>                          seams;
    std::vector<std::pair<BoundingBox<dim>, unsigned int>> boxes;
    boxes.reserve(gaps.size());
    for (unsigned int f = 0; f < gaps.size(); ++f)
      {
        boxes.emplace_back(box_of_probes(boundaries.faces[f]), f);
        if (gaps[f] > 0)
          seams.push_back(
            boundaries.faces[f].polygon.bounding_box(2 * gaps[f]));
      }
    const auto tree       = pack_rtree(boxes);
    const auto seam_tree  = pack_rtree(seams);
    const auto is_in_seam = [&](const Point<dim> &point) {
      return seam_tree.qbegin(boost::geometry::index::intersects(point)) !=
             seam_tree.qend();
    };

    std::vector<typename Triangulation<dim>::active_cell_iterator> cells;
    for (const auto &cell :
         boundaries.dof_handler.get_triangulation().active_cell_iterators())
      if (cell->is_locally_owned())
        cells.push_back(cell);
    const unsigned int this_rank = rank_in(boundaries.communicator);
    parallel_for(cells.size(), [&](const unsigned int c) {
      const CellAccessor<dim>       &cell = *cells[c];
      const BoundingBox<dim>         box  = cell.bounding_box();
      std::optional<HalfSpaces<dim>> half_spaces;
      const auto                     check =
        [&](const std::pair<BoundingBox<dim>, unsigned int> &near) {
          const BoundaryFace<dim> &face = boundaries.faces[near.second];
          if (face.rank == this_rank &&
              face.cell_on_rank == cell.active_cell_index())
            return;
          for (unsigned int i = 0; i <= face.polygon.size; ++i)
            {
              // A cell around the corner may be warped, and only seem to
              // contain the probe.
              const Point<dim> probe = probe_of(face, i);
              if (!box.point_inside(probe) ||
                  (i < face.polygon.size &&
                   has_vertex(cell, face.polygon.corners[i])))
                continue;
              if (!half_spaces)
                half_spaces.emplace(cell);
              if (half_spaces->contain(probe) && !is_in_seam(probe))
                reject_overlap(probe);
            }
        };
      tree.query(boost::geometry::index::intersects(box),
                 boost::make_function_output_iterator(check));
    });
  }


  template void
  check_for_overlaps(const BlockBoundaries<2> &, const std::vector<double> &);
  template void
  check_for_overlaps(const BlockBoundaries<3> &, const std::vector<double> &);
} // namespace tessera::internal
