#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tessera::benchmark
{
  /** A problem on the unit cube, on an adaptively refined p4est mesh. */
  struct AdaptedCube
  {
    /** 1 for Laplace's equation, and 3 for elasticity. */
    unsigned int n_components;

    /** The uniform refinements before the three adaptive ones. */
    unsigned int n_refinements;

    /**
     * The share of the cells that each cycle refines, nearest to three points.
     * If it is 0, there are stiff spheres, and their surfaces are refined.
     */
    double refined_share;
  };

  /** The input file of a case, if it has one. */
  enum class Input
  {
    none,
    spe10,
    berea,
    triangles,
    tetrahedra
  };

  /** A problem with f = 1 and u = 0 on the boundary. */
  struct Case
  {
    std::string name;

    /** The fastest peer, as last measured. The quick form runs it alone. */
    std::string fastest_peer;

    /** The problem as parameters of the program, unless it is `adapted`. */
    std::vector<std::string>   settings;
    Input                      input   = Input::none;
    std::optional<AdaptedCube> adapted = std::nullopt;

    /** Further loads are waves. */
    unsigned int n_loads = 1;

    /** If not 0, only the fastest peer runs, and each rank has one subdomain.
     */
    unsigned int n_ranks = 0;

    /** Whether it runs when no case is named. */
    bool is_default = true;
  };

  const std::vector<Case> &
  cases();
} // namespace tessera::benchmark
