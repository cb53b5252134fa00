#include "program/model/flow_regions.h"

namespace tessera::program
{
  namespace
  {
    /** One connected region, found by a breadth-first search. */
    template <int dim>
    struct Region
    {
      std::vector<unsigned int>          cells;
      std::array<bool, no_side<dim> + 1> touches_side  = {};
      std::array<bool, dim>              wraps         = {};
      bool                               has_dirichlet = false;
      unsigned int periodic_face = PolyhedralMesh<dim>::none;
    };

    template <int dim>
    class RegionSearch
    {
    public:
      RegionSearch(const PolyhedralMesh<dim>   &mesh,
                   const DiffusionProblem<dim> &problem,
                   const bool                   respects_seals)
        : is_visited(mesh.n_cells())
        , mesh(mesh)
        , problem(problem)
        , respects_seals(respects_seals)
        , windings(mesh.n_cells())
      {}

      Region<dim>
      region_of(const unsigned int start)
      {
        Region<dim> region = {{start}};
        is_visited[start]  = true;
        for (std::size_t next = 0; next < region.cells.size(); ++next)
          {
            const unsigned int cell = region.cells[next];
            for (unsigned int half = mesh.first_half[cell];
                 half < mesh.first_half[cell + 1];
                 ++half)
              if (const unsigned int face = mesh.face_of_half[half];
                  face != mesh.none &&
                  !(respects_seals && mesh.faces[face].is_sealed))
                cross(half, region);
          }
        return region;
      }

      std::vector<bool> is_visited;

    private:
      void
      cross(const unsigned int half, Region<dim> &region)
      {
        const auto &face = mesh.faces[mesh.face_of_half[half]];
        if (face.is_on_boundary())
          {
            region.touches_side[side_of<dim>(face.boundary)] = true;
            region.has_dirichlet = region.has_dirichlet ||
                                   problem.dirichlet.count(face.boundary) > 0;
            return;
          }

        auto winding = windings[mesh.cell_of_half[half]];
        if (face.is_periodic())
          {
            winding[face.boundary / 2] += half == face.halves[0] ? -1 : 1;
            region.periodic_face = mesh.face_of_half[half];
          }
        const unsigned int neighbor = mesh.neighbor(half);
        if (!is_visited[neighbor])
          {
            is_visited[neighbor] = true;
            windings[neighbor]   = winding;
            region.cells.push_back(neighbor);
          }
        for (unsigned int d = 0; d < dim; ++d)
          region.wraps[d] =
            region.wraps[d] || winding[d] != windings[neighbor][d];
      }

      const PolyhedralMesh<dim>   &mesh;
      const DiffusionProblem<dim> &problem;
      const bool                   respects_seals;

      /** How often the search's path to a cell has gone around the domain. */
      std::vector<std::array<int, dim>> windings;
    };
  } // namespace


  template <int dim>
  FlowRegions<dim>::FlowRegions(const PolyhedralMesh<dim>   &mesh,
                                const DiffusionProblem<dim> &problem,
                                const Coupling               coupling)
  {
    RegionSearch<dim> search(mesh, problem, coupling == Coupling::open_faces);
    std::vector<bool> is_cell_kept(mesh.n_cells());
    for (unsigned int start = 0; start < mesh.n_cells(); ++start)
      if (!search.is_visited[start])
        {
          const Region<dim> region = search.region_of(start);
          const bool        is_kept =
            problem.is_periodic() ?
                     region.wraps[problem.drop->direction] :
                     problem.dirichlet.empty() || region.has_dirichlet ||
                (coupling == Coupling::faces_and_contacts &&
                 region.touches_side != Region<dim>().touches_side);
          if (!is_kept)
            {
              counts.n_isolated += region.cells.size();
              ++counts.n_pockets;
              continue;
            }

          for (const unsigned int cell : region.cells)
            is_cell_kept[cell] = true;
          if (problem.is_periodic())
            pinned_faces.push_back(region.periodic_face);
          for (unsigned int d = 0; d < dim; ++d)
            is_crossed[d] =
              is_crossed[d] || region.wraps[d] ||
              coupling == Coupling::faces_and_contacts ||
              (region.touches_side[2 * d] && region.touches_side[2 * d + 1]);
        }
    for (unsigned int cell = 0; cell < mesh.n_cells(); ++cell)
      if (is_cell_kept[cell])
        cells.push_back(cell);
    counts.n_kept     = cells.size();
    counts.n_inactive = mesh.n_inactive_cells;
  }

  template struct FlowRegions<2>;
  template struct FlowRegions<3>;
} // namespace tessera::program
