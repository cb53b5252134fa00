#pragma once

#include <deal.II/grid/tria.h>

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

namespace tessera
{
  /**
   * A rule that assigns cells to parts. A Decomposition makes one subdomain of
   * each piece of a part that is connected through faces and lies on one rank,
   * so parts may be empty, scattered, or spread over ranks.
   */
  template <int dim>
  class Partitioner
  {
  public:
    using Cell = typename dealii::Triangulation<dim>::active_cell_iterator;

    /**
     * Subdomains of a size that suits the dimension and the degree: boxes on a
     * uniform Cartesian mesh, and graph() on any other.
     */
    static Partitioner
    automatic();

    /** Cuts the mesh's bounding box into equal boxes, by cell centres. */
    static Partitioner
    boxes(const std::array<unsigned int, dim> &counts);

    /**
     * METIS on the graph of face neighbours. Each rank cuts its own cells into
     * its share of the @p n_parts, at least one.
     */
    static Partitioner
    graph(unsigned int n_parts);

    /** One part for each material id. */
    static Partitioner
    materials();

    /** One subdomain for each block of the mesh that shares no face with
     * others. */
    static Partitioner
    blocks();

    /** Your own numbers. @p part_of is called for locally owned cells. */
    static Partitioner
    user_defined(std::function<std::uint64_t(const Cell &)> part_of);

    /**
     * The part of each locally owned cell, by active cell index, for elements
     * of the given degree. Collective.
     */
    std::vector<std::uint64_t>
    partition(const dealii::Triangulation<dim> &triangulation,
              unsigned int                      degree) const;

  private:
    using Rule = std::function<std::vector<
      std::uint64_t>(const dealii::Triangulation<dim> &, unsigned int)>;

    explicit Partitioner(Rule rule);

    Rule rule;
  };
} // namespace tessera
