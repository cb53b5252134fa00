#pragma once

#include <tessera/discretization/decomposition.h>

#include "cases.h"
#include "solvers.h"

namespace tessera::benchmark
{
  /** A mesh with a discretization. All functions are collective. */
  class Problem
  {
  public:
    virtual ~Problem() = default;

    /** Creates the subdomains, and fills `matrix` and `rhs`. */
    virtual void
    assemble() = 0;

    /** Creates the subdomains once more, so that this can be timed. */
    virtual std::shared_ptr<void>
    decompose_again() const = 0;

    /**
     * The seconds that deal.II alone takes to triangulate the cells from lists
     * in memory, and to number their unknowns. Empty for a refined or a
     * distributed mesh.
     */
    virtual std::optional<double>
    time_bare_mesh() const = 0;

    /** The first load times a wave across the domain. */
    virtual Solver::Vector
    wave_load(unsigned int number) const = 0;

    /**
     * Seeded random projections of a value in each cell. They do not depend on
     * the numbering, and their distance estimates that of two solutions.
     */
    virtual std::vector<double>
    fingerprint(const Solver::Vector &solution) const = 0;

    /** Throws unless the mesh has a hierarchy. */
    virtual std::unique_ptr<Solver>
    create_multigrid() const;

    /** Their locally owned entries. A scalar problem has none. */
    std::vector<std::vector<double>>
    rigid_body_modes() const;

    unsigned int n_components = 1, degree = 1;

    std::optional<SubassembledMatrix> matrix;
    Solver::Vector                    rhs;
  };

  /** The parts of a Problem that need only its decomposition. */
  template <int dim>
  class MeshProblem : public Problem
  {
  public:
    std::shared_ptr<void>
    decompose_again() const override;

    std::optional<double>
    time_bare_mesh() const override;

    Solver::Vector
    wave_load(unsigned int number) const override;

    std::vector<double>
    fingerprint(const Solver::Vector &solution) const override;

  protected:
    virtual const Decomposition<dim> &
    decomposition() const = 0;

    Partitioner<dim> partitioner = Partitioner<dim>::automatic();
  };

  /** The problem that the program's parameters describe. */
  std::unique_ptr<Problem>
  create_problem(const std::vector<std::string> &settings);

  std::unique_ptr<Problem>
  create_problem(const AdaptedCube &cube);
} // namespace tessera::benchmark
