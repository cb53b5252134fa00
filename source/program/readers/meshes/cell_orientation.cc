#include "program/readers/meshes/cell_orientation.h"

#include <deal.II/base/tensor.h>

#include "base/errors.h"

namespace tessera::program
{
  namespace
  {
    /** How to find and to reverse the orientation of a cell. */
    struct CellFrames
    {
      /**
       * Each frame is a corner and its neighbours. All are right-handed in a
       * valid, positively oriented cell.
       */
      std::vector<CornerPlaces> frames;
      CornerPlaces              mirrored;
    };

    const CellFrames &
    frames_of(const MeshFile::Element &cell)
    {
      static const std::array<CellFrames, 4> shapes = {
        {{{{0, 1, 2}}, {0, 2, 1}},
         {{{0, 1, 3}, {1, 2, 0}, {2, 3, 1}, {3, 0, 2}}, {0, 3, 2, 1}},
         {{{0, 1, 2, 3}}, {0, 2, 1, 3}},
         {{{0, 1, 3, 4},
           {1, 2, 0, 5},
           {2, 3, 1, 6},
           {3, 0, 2, 7},
           {4, 7, 5, 0},
           {5, 4, 6, 1},
           {6, 5, 7, 2},
           {7, 6, 4, 3}},
          {4, 5, 6, 7, 0, 1, 2, 3}}}};
      return shapes[cell.shape_index()];
    }

    /**
     * The signed volume that a frame spans, with its edges scaled to length 1.
     * It is 0 if an edge has no length.
     */
    double
    handedness(const MeshFile          &file,
               const MeshFile::Corners &corners,
               const CornerPlaces      &frame)
    {
      const auto          &origin = file.nodes[corners[frame[0]]];
      dealii::Tensor<2, 3> edges;
      edges[2][2]            = 1;
      double squared_lengths = 1;
      for (unsigned int e = 0; e + 1 < frame.size(); ++e)
        {
          const auto &end = file.nodes[corners[frame[e + 1]]];
          for (unsigned int d = 0; d + 1 < frame.size(); ++d)
            edges[e][d] = end[d] - origin[d];
          squared_lengths *= edges[e].norm_square();
        }
      return squared_lengths > 0 ?
               determinant(edges) / std::sqrt(squared_lengths) :
               0;
    }

    bool
    has_repeated_corner(const MeshFile::Corners &corners)
    {
      for (std::size_t a = 0; a < corners.size(); ++a)
        for (std::size_t b = 0; b < a; ++b)
          if (corners[a] == corners[b])
            return true;
      return false;
    }
  } // namespace


  MeshFile::Corners
  oriented_corners(const MeshFile &file, const MeshFile::Element &cell)
  {
    constexpr double  flat  = 1e-12;
    const CellFrames &shape = frames_of(cell);
    double            least = 0, most = 0;
    for (const CornerPlaces &frame : shape.frames)
      {
        const double volume = handedness(file, cell.corners, frame);
        least               = std::min(least, volume);
        most                = std::max(most, volume);
      }
    if ((least < -flat) == (most > flat) || has_repeated_corner(cell.corners))
      internal::reject(
        file.place_of(cell),
        "this cell is flat, collapsed or not convex. Mesh the region again.");
    return least < -flat ? pick_corners(cell.corners, shape.mirrored) :
                           cell.corners;
  }


  std::array<MeshFile::Corners, 2>
  halves_of_quadrilateral(const MeshFile          &file,
                          const MeshFile::Corners &corners)
  {
    const auto half = [](const unsigned int apex) -> CornerPlaces {
      return {apex, (apex + 1) % 4, (apex + 3) % 4};
    };
    const auto quality = [&](const unsigned int apex) {
      return std::min(handedness(file, corners, half(apex)),
                      handedness(file, corners, half(apex + 2)));
    };
    const unsigned int apex = quality(0) > quality(1) ? 0 : 1;
    return {{pick_corners(corners, half(apex)),
             pick_corners(corners, half(apex + 2))}};
  }
} // namespace tessera::program
