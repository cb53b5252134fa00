#pragma once

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>

#include <cstdint>
#include <vector>

#include "discretization/partition/neighbors.h"

namespace tessera::internal
{
  /**
   * Calls visit(n) with the active cell index n of each locally owned face
   * neighbour that comes before @p cell. A loop over all cells thus visits each
   * pair of neighbours once.
   */
  template <int dim, int spacedim, typename Visitor>
  void
  for_each_earlier_neighbor(const dealii::CellAccessor<dim, spacedim> &cell,
                            const Visitor                             &visit)
  {
    for (const unsigned int face : cell.face_indices())
      {
        // Cells are ordered by level first, so the finer cell visits the pair.
        const std::pair other(cell.neighbor_level(face),
                              cell.neighbor_index(face));
        if (other.second < 0 || other > std::pair(cell.level(), cell.index()))
          continue;
        const dealii::CellAccessor<dim, spacedim> neighbor(
          &cell.get_triangulation(), other.first, other.second);
        if (neighbor.is_active() && neighbor.is_locally_owned())
          visit(neighbor.active_cell_index());
      }
  }

  /**
   * Numbers pieces consecutively, in the order of their @p parts. On entry,
   * each cell has the index of one cell that represents its piece, or an
   * invalid number.
   */
  void
  number_by_parts(std::vector<unsigned int>        &pieces,
                  const std::vector<std::uint64_t> &parts);

  /**
   * Numbers the face-connected pieces of the @p parts of this rank, in the
   * order of their parts. Both lists are indexed by active cell index; cells of
   * other ranks get numbers::invalid_unsigned_int. If asked for, @p cut_faces
   * gets the two pieces at each face between parts.
   */
  template <int dim, int spacedim>
  std::vector<unsigned int>
  connected_pieces(const dealii::Triangulation<dim, spacedim> &triangulation,
                   const std::vector<std::uint64_t>           &parts,
                   std::vector<Neighbors> *cut_faces = nullptr);

  /** The bounding box of the whole mesh. Collective. */
  template <int dim, int spacedim>
  dealii::BoundingBox<spacedim>
  global_bounding_box(
    const dealii::Triangulation<dim, spacedim> &triangulation);
} // namespace tessera::internal
