#pragma once

#include <vector>

namespace tessera::internal
{
  /** A symmetric graph: the ascending neighbours of each node, in one array. */
  struct CompressedGraph
  {
    unsigned int
    size() const
    {
      return starts.size() - 1;
    }

    std::vector<int> starts = {0};
    std::vector<int> neighbors;
  };

  /** How to order unknowns so that their Cholesky factor stays sparse. */
  enum class Ordering
  {
    minimum_degree,

    /**
     * The better of minimum degree and, if CHOLMOD has it, nested dissection.
     */
    best
  };

  /** The nodes in a fill-reducing order. */
  std::vector<int>
  fill_reducing_order(const CompressedGraph &graph, Ordering ordering);

  /** The minimum degree order in which the nodes that are @p is_last go last.
   */
  std::vector<int>
  constrained_order(const CompressedGraph  &graph,
                    const std::vector<int> &is_last);
} // namespace tessera::internal
