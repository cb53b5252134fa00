#include <tessera/base/internal/compatibility.h>
#include <tessera/discretization/internal/cell_graph.h>

#include <boost/pending/disjoint_sets.hpp>

namespace tessera::internal
{
  using namespace dealii;

  template <int dim>
  std::vector<unsigned int>
  connected_pieces(const Triangulation<dim>         &triangulation,
                   const std::vector<std::uint64_t> &parts)
  {
    boost::disjoint_sets_with_storage<> sets(parts.size());
    for_each_face_neighbor_pair(triangulation,
                                [&](const std::size_t a, const std::size_t b) {
                                  if (parts[a] == parts[b])
                                    sets.union_set(a, b);
                                });

    std::vector<unsigned int> pieces(parts.size(),
                                     numbers::invalid_unsigned_int),
      roots;
    std::vector<bool> is_listed(parts.size());
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const unsigned int root =
            sets.find_set<std::size_t>(cell->active_cell_index());
          pieces[cell->active_cell_index()] = root;
          if (!is_listed[root])
            roots.push_back(root);
          is_listed[root] = true;
        }
    std::stable_sort(
      roots.begin(), roots.end(), [&](const auto a, const auto b) {
        return parts[a] < parts[b];
      });

    std::vector<unsigned int> number_of_root(parts.size());
    for (unsigned int n = 0; n < roots.size(); ++n)
      number_of_root[roots[n]] = n;
    for (unsigned int &piece : pieces)
      if (piece != numbers::invalid_unsigned_int)
        piece = number_of_root[piece];
    return pieces;
  }


  template <int dim>
  BoundingBox<dim>
  global_bounding_box(const Triangulation<dim> &triangulation)
  {
    Point<dim> low, high;
    for (unsigned int d = 0; d < dim; ++d)
      high[d] = -(low[d] = std::numeric_limits<double>::max());

    // A rank without cells holds the vertices of a stand-in cell.
    auto cell = triangulation.begin_active();
    while (cell != triangulation.end() && !cell->is_locally_owned())
      ++cell;
    if (cell != triangulation.end())
      for (unsigned int v = 0; v < triangulation.n_vertices(); ++v)
        if (triangulation.get_used_vertices()[v])
          for (unsigned int d = 0; d < dim; ++d)
            {
              low[d]  = std::min(low[d], triangulation.get_vertices()[v][d]);
              high[d] = std::max(high[d], triangulation.get_vertices()[v][d]);
            }

    for (unsigned int d = 0; d < dim; ++d)
      {
        low[d]  = Utilities::MPI::min(low[d], communicator_of(triangulation));
        high[d] = Utilities::MPI::max(high[d], communicator_of(triangulation));
      }
    return BoundingBox<dim>({low, high});
  }


  template std::vector<unsigned int>
  connected_pieces(const Triangulation<2> &,
                   const std::vector<std::uint64_t> &);
  template std::vector<unsigned int>
  connected_pieces(const Triangulation<3> &,
                   const std::vector<std::uint64_t> &);
  template BoundingBox<2>
  global_bounding_box(const Triangulation<2> &);
  template BoundingBox<3>
  global_bounding_box(const Triangulation<3> &);
} // namespace tessera::internal
