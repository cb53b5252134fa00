#pragma once

#include <vector>

#include "discretization/partition/neighbors.h"

namespace tessera::internal
{
  /**
   * Merges the small pieces that cuts leave of a porous, ragged or adapted mesh
   * with their neighbours, up to largest_size(target) cells. A piece goes first
   * to the neighbour with which it shares the largest part of its surface, so
   * the remaining interfaces tend to lie in narrow places.
   *
   * @p pieces has the piece of each cell, or an invalid number for a cell to
   * ignore. It is overwritten with consecutive numbers, in the order of the old
   * ones. @p cut_faces has the two pieces at each face between pieces. Returns
   * the new number of pieces.
   */
  unsigned int
  agglomerate(std::vector<unsigned int>    &pieces,
              const std::vector<Neighbors> &cut_faces,
              double                        target,
              unsigned int                  dimension);
} // namespace tessera::internal
