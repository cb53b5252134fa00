#pragma once

#include <tessera/discretization/decomposition.h>
#include <tessera/substructuring/coarse_functions.h>

namespace tessera
{
  /**
   * The linear or multilinear functions of the coarse mesh that the subdomains
   * form, without those of vertices on the Dirichlet boundary.
   *
   * Each subdomain must be convex with at most 2 dim flat faces, and subdomains
   * must meet corner to corner; if not, ExcInvalidInput is thrown. Where all
   * are boxes whose simplices follow the rising diagonal, the coarse cells are
   * the simplices around that diagonal. The element needs support points.
   * Collective, and linear in the number of cells.
   */
  template <int dim>
  CoarseFunctions
  linear_coarse_functions(const Decomposition<dim> &decomposition);
} // namespace tessera
