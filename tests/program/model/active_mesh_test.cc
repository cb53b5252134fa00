#include <random>

#include "program/model/active_mesh.h"
#include "support/support.h"

namespace tessera::tests
{
  using namespace dealii;

  namespace
  {
    /** A disc of triangles that all meet at its centre, the last vertex. */
    class Fan : public program::MeshSource<2>
    {
    public:
      static constexpr unsigned int n = 100;

      std::uint64_t
      n_cells() const override
      {
        return n;
      }

      std::uint64_t
      n_vertices() const override
      {
        return n + 1;
      }

      bool
      has_simplices() const override
      {
        return true;
      }

      BoundingBox<2>
      bounding_box() const override
      {
        return BoundingBox<2>({Point<2>(-1, -1), Point<2>(1, 1)});
      }

      void
      get_cell(const std::uint64_t number, Cell &cell) const override
      {
        cell.vertices = {n, number, (number + 1) % n};
      }

      Point<2>
      vertex(const std::uint64_t number) const override
      {
        const double angle = 2 * numbers::PI * number / n;
        return number == n ? Point<2>() :
                             Point<2>(std::cos(angle), std::sin(angle));
      }

      types::boundary_id
      boundary_id(
        const std::vector<std::uint64_t> & /*face_vertices*/) const override
      {
        return 0;
      }

      program::Names
      boundary_names() const override
      {
        return {};
      }

      program::Names
      material_names() const override
      {
        return {};
      }
    };
  } // namespace


  TEST(ActiveMesh, EachSectorOfAFanGetsItsOwnCentre)
  {
    const Fan    fan;
    std::mt19937 random(1);
    for (unsigned int trial = 0; trial < 20; ++trial)
      {
        // The first cell is left out, so no sector wraps around.
        std::vector<std::uint64_t> kept;
        for (unsigned int c = 1; c < Fan::n; ++c)
          if (random() % 4 > 0)
            kept.push_back(c);

        const program::ActiveMesh<2> mesh(fan, kept);
        std::set<std::uint64_t>      centres;
        Fan::Cell                    cell, previous;
        for (unsigned int c = 0; c < kept.size(); ++c, previous = cell)
          {
            mesh.get_cell(c, cell);
            EXPECT_EQ(mesh.vertex(cell.vertices[0]), Point<2>());
            if (c > 0 && kept[c] == kept[c - 1] + 1)
              EXPECT_EQ(cell.vertices[0], previous.vertices[0]);
            else
              EXPECT_TRUE(centres.insert(cell.vertices[0]).second);
          }
        EXPECT_EQ(mesh.n_vertices(), Fan::n + centres.size());
      }
  }
} // namespace tessera::tests
