#include "program/model/active_mesh.h"

#include <boost/pending/disjoint_sets.hpp>

#include <numeric>

#include "base/memory.h"

namespace tessera::program
{
  using namespace dealii;

  template <int dim>
  ActiveMesh<dim>::ActiveMesh(const MeshSource<dim>     &whole,
                              std::vector<std::uint64_t> cells)
    : originals(std::move(cells))
    , whole(whole)
  {
    list_cells_at_vertices();
    std::vector<bool> is_kept(whole.n_cells());
    for (const std::uint64_t cell : originals)
      is_kept[cell] = true;
    for (std::uint64_t vertex = 0; vertex < whole.n_vertices(); ++vertex)
      if (first_at_vertex[vertex] < first_at_vertex[vertex + 1])
        split_vertex(vertex, is_kept);
  }


  template <int dim>
  void
  ActiveMesh<dim>::list_cells_at_vertices()
  {
    typename MeshSource<dim>::Cell cell;
    std::vector<bool>              is_used(whole.n_vertices());
    for (const std::uint64_t c : originals)
      {
        whole.get_cell(c, cell);
        for (const auto vertex : cell.vertices)
          is_used[vertex] = true;
      }

    first_at_vertex.resize(whole.n_vertices() + 1);
    const Indices cells = cells_touching(whole, is_used);
    for (const std::uint64_t c : cells)
      {
        whole.get_cell(c, cell);
        for (const auto vertex : cell.vertices)
          if (is_used[vertex])
            ++first_at_vertex[vertex];
      }
    std::partial_sum(
      first_at_vertex.begin(), first_at_vertex.end(), first_at_vertex.begin());
    internal::reserve_on_huge_pages(cells_at_vertices, first_at_vertex.back());
    cells_at_vertices.resize(first_at_vertex.back());
    for (auto c = cells.rbegin(); c != cells.rend(); ++c)
      {
        whole.get_cell(*c, cell);
        for (const auto vertex : cell.vertices)
          if (is_used[vertex])
            cells_at_vertices[--first_at_vertex[vertex]] = *c;
      }
  }


  template <int dim>
  typename ActiveMesh<dim>::FewCells
  ActiveMesh<dim>::cells_at(const ArrayView<const std::uint64_t> vertices) const
  {
    const auto start = [&](const std::uint64_t vertex) {
      return cells_at_vertices.begin() + first_at_vertex[vertex];
    };
    FewCells cells;
    std::copy_if(start(vertices[0]),
                 start(vertices[0] + 1),
                 std::back_inserter(cells),
                 [&](const auto cell) {
                   return std::all_of(
                     vertices.begin() + 1, vertices.end(), [&](const auto v) {
                       return std::binary_search(start(v), start(v + 1), cell);
                     });
                 });
    return cells;
  }


  template <int dim>
  void
  ActiveMesh<dim>::split_vertex(const std::uint64_t      vertex,
                                const std::vector<bool> &is_kept)
  {
    FewCells   cells = cells_at({&vertex, 1});
    const auto end   = std::remove_if(
      cells.begin(), cells.end(), [&](const auto c) { return !is_kept[c]; });
    if (end == cells.end() || end == cells.begin() + 1)
      return;
    cells.erase(end, cells.end());

    shapes.resize(std::max(shapes.size(), cells.size()));
    boost::disjoint_sets_with_storage<> fans(cells.size());
    for (std::size_t a = 0; a < cells.size(); ++a)
      {
        whole.get_cell(cells[a], shapes[a]);
        for (std::size_t b = 0; b < a; ++b)
          if (const Indices &others = shapes[b].vertices;
              std::count_if(shapes[a].vertices.begin(),
                            shapes[a].vertices.end(),
                            [&](const auto v) {
                              return std::find(others.begin(),
                                               others.end(),
                                               v) != others.end();
                            }) >= dim)
            fans.union_set(a, b);
      }

    for (std::size_t root = 0; root < cells.size(); ++root)
      if (fans.find_set(root) == root && root != fans.find_set(std::size_t(0)))
        {
          for (std::size_t a = 0; a < cells.size(); ++a)
            if (fans.find_set(a) == root)
              copies[{cells[a], vertex}] = n_vertices();
          copied_vertices.push_back(vertex);
        }
  }


  template <int dim>
  std::uint64_t
  ActiveMesh<dim>::original_vertex(const std::uint64_t number) const
  {
    return number < whole.n_vertices() ?
             number :
             copied_vertices[number - whole.n_vertices()];
  }

  template <int dim>
  std::uint64_t
  ActiveMesh<dim>::n_cells() const
  {
    return originals.size();
  }

  template <int dim>
  std::uint64_t
  ActiveMesh<dim>::n_vertices() const
  {
    return whole.n_vertices() + copied_vertices.size();
  }

  template <int dim>
  bool
  ActiveMesh<dim>::has_simplices() const
  {
    return whole.has_simplices();
  }

  template <int dim>
  BoundingBox<dim>
  ActiveMesh<dim>::bounding_box() const
  {
    return whole.bounding_box();
  }

  template <int dim>
  void
  ActiveMesh<dim>::get_cell(const std::uint64_t             number,
                            typename MeshSource<dim>::Cell &cell) const
  {
    whole.get_cell(originals[number], cell);
    for (auto copy = copies.lower_bound({originals[number], 0});
         copy != copies.end() && copy->first.first == originals[number];
         ++copy)
      std::replace(cell.vertices.begin(),
                   cell.vertices.end(),
                   copy->first.second,
                   copy->second);
  }

  template <int dim>
  Point<dim>
  ActiveMesh<dim>::vertex(const std::uint64_t number) const
  {
    return whole.vertex(original_vertex(number));
  }

  template <int dim>
  types::boundary_id
  ActiveMesh<dim>::boundary_id(const Indices &face_vertices) const
  {
    // An id that has no name, and for which side_of() gives no_side.
    constexpr types::boundary_id no_flow_id =
      (no_side<dim> + 1) * 100000000 + no_side<dim>;
    Indices face;
    for (const auto vertex : face_vertices)
      face.push_back(original_vertex(vertex));
    return cells_at(face).size() > 1 ? no_flow_id : whole.boundary_id(face);
  }

  template <int dim>
  Names
  ActiveMesh<dim>::boundary_names() const
  {
    return whole.boundary_names();
  }

  template <int dim>
  Names
  ActiveMesh<dim>::material_names() const
  {
    return whole.material_names();
  }

  template class ActiveMesh<2>;
  template class ActiveMesh<3>;
} // namespace tessera::program
