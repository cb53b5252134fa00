#include "program/model/active_mesh.h"

#include <deal.II/grid/reference_cell.h>

#include <boost/pending/disjoint_sets.hpp>

#include <numeric>

#include "base/compatibility.h"

namespace tessera::program
{
  using namespace internal;

  using namespace dealii;

  namespace
  {
    template <int dim>
    Point<dim>
    center_of(const MeshSource<dim>            &mesh,
              const std::vector<std::uint64_t> &vertices)
    {
      Point<dim> sum;
      for (const auto vertex : vertices)
        sum += mesh.vertex(vertex);
      return sum / static_cast<double>(vertices.size());
    }
  } // namespace


  template <int dim>
  std::unique_ptr<const ActiveMesh<dim>>
  ActiveMesh<dim>::create(const MeshSource<dim>       &whole,
                          const CoefficientField<dim> &coefficient,
                          const Anchor                &is_anchor)
  {
    std::vector<bool>              is_inactive(whole.n_cells());
    typename MeshSource<dim>::Cell cell;
    for (std::uint64_t c = 0; c < is_inactive.size(); ++c)
      {
        whole.get_cell(c, cell);
        is_inactive[c] = coefficient(center_of(whole, cell.vertices),
                                     cell.material) == Tensor<1, dim>();
      }
    if (std::count(is_inactive.begin(), is_inactive.end(), true) == 0)
      return nullptr;
    return std::make_unique<ActiveMesh>(whole, is_inactive, is_anchor);
  }


  template <int dim>
  ActiveMesh<dim>::ActiveMesh(const MeshSource<dim>   &whole,
                              const std::vector<bool> &is_inactive,
                              const Anchor            &is_anchor)
    : whole(whole)
  {
    list_cells_at_vertices();
    boost::disjoint_sets_with_storage<> regions(whole.n_cells());
    for (std::uint64_t vertex = 0; vertex < whole.n_vertices(); ++vertex)
      for (const Indices &group : split_vertex(vertex, is_inactive))
        for (const std::size_t cell : group)
          regions.union_set(cell, std::size_t(group[0]));

    const BoundingBox<dim>    box = whole.bounding_box();
    std::vector<std::uint8_t> sides_of_region(whole.n_cells());
    for (std::uint64_t vertex = 0; vertex < whole.n_vertices(); ++vertex)
      {
        const Point<dim> point = whole.vertex(vertex);
        for (unsigned int side = 0; side < no_side<dim>; ++side)
          if (lies_on_side(point, box, side))
            for (const std::size_t cell : cells_at({vertex}))
              {
                std::uint8_t &sides = sides_of_region[regions.find_set(cell)];
                sides |= 1U << side;
                is_crossed[side / 2] =
                  is_crossed[side / 2] ||
                  (!is_inactive[cell] && (sides >> (side ^ 1U) & 1) == 1);
              }
      }

    std::vector<bool> is_anchored(whole.n_cells(), !is_anchor);
    for (std::size_t cell = 0; cell < is_anchored.size(); ++cell)
      if (!is_inactive[cell] && !is_anchored[regions.find_set(cell)])
        is_anchored[regions.find_set(cell)] = has_anchor(cell, is_anchor);

    for (std::size_t cell = 0; cell < is_anchored.size(); ++cell)
      if (is_inactive[cell])
        ++n_inactive_cells;
      else if (is_anchored[regions.find_set(cell)])
        originals.push_back(cell);
      else
        {
          ++n_isolated_cells;
          n_pockets += regions.find_set(cell) == cell ? 1 : 0;
        }
  }


  template <int dim>
  void
  ActiveMesh<dim>::list_cells_at_vertices()
  {
    typename MeshSource<dim>::Cell cell;
    first_at_vertex.resize(whole.n_vertices() + 1);
    for (std::uint64_t c = 0; c < whole.n_cells(); ++c)
      {
        whole.get_cell(c, cell);
        for (const auto vertex : cell.vertices)
          ++first_at_vertex[vertex];
      }
    std::partial_sum(
      first_at_vertex.begin(), first_at_vertex.end(), first_at_vertex.begin());
    cells_at_vertices.resize(first_at_vertex.back());
    for (std::uint64_t c = whole.n_cells(); c-- > 0;)
      {
        whole.get_cell(c, cell);
        for (const auto vertex : cell.vertices)
          cells_at_vertices[--first_at_vertex[vertex]] = c;
      }
  }


  template <int dim>
  typename ActiveMesh<dim>::Indices
  ActiveMesh<dim>::cells_at(const Indices &vertices) const
  {
    const auto start = [&](const std::uint64_t vertex) {
      return cells_at_vertices.begin() + first_at_vertex[vertex];
    };
    Indices cells;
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
  std::vector<typename ActiveMesh<dim>::Indices>
  ActiveMesh<dim>::split_vertex(const std::uint64_t      vertex,
                                const std::vector<bool> &is_inactive)
  {
    Indices    cells = cells_at({vertex});
    const auto end   = std::remove_if(
      cells.begin(), cells.end(), [&](const auto c) { return is_inactive[c]; });
    if (end == cells.end())
      return {cells};
    cells.erase(end, cells.end());

    std::vector<typename MeshSource<dim>::Cell> shapes(cells.size());
    boost::disjoint_sets_with_storage<>         fans(cells.size());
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

    std::vector<Indices> groups;
    for (std::size_t root = 0; root < cells.size(); ++root)
      if (fans.find_set(root) == root)
        {
          Indices &group = groups.emplace_back();
          for (std::size_t a = 0; a < cells.size(); ++a)
            if (fans.find_set(a) == root)
              group.push_back(cells[a]);
        }
    for (std::size_t g = 1; g < groups.size(); ++g)
      {
        for (const auto cell : groups[g])
          copies[{cell, vertex}] = n_vertices();
        copied_vertices.push_back(vertex);
      }
    return groups;
  }


  template <int dim>
  bool
  ActiveMesh<dim>::has_anchor(const std::uint64_t number,
                              const Anchor       &is_anchor) const
  {
    typename MeshSource<dim>::Cell cell;
    whole.get_cell(number, cell);
    const auto shape = reference_cell_with<dim>(cell.vertices.size());
    for (const unsigned int f : shape.face_indices())
      {
        Indices face;
        for (const unsigned int v :
             shape.face_reference_cell(f).vertex_indices())
          face.push_back(cell.vertices[vertex_of_face(shape, f, v)]);
        if (cells_at(face).size() == 1 &&
            is_anchor(whole.boundary_id(face), center_of(whole, face)))
          return true;
      }
    return false;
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
