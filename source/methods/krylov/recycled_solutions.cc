#include "methods/krylov/recycled_solutions.h"

namespace tessera::internal
{
  RecycledSolutions::RecycledSolutions(const unsigned int  capacity,
                                       const std::uint64_t matrix_revision)
    : matrix_revision(matrix_revision)
    , capacity(capacity)
  {}


  bool
  RecycledSolutions::correct(DistributedVector       &solution,
                             const DistributedVector &residual) const
  {
    for (const DistributedVector &vector : basis)
      solution.add(vector * residual, vector);
    return !basis.empty();
  }


  void
  RecycledSolutions::add(DistributedVector                     solution,
                         const PreconditionedSystem::Operator &matrix)
  {
    if (basis.size() == capacity)
      basis.clear();

    // Classical Gram-Schmidt needs a second pass, since a solution often lies
    // almost in the space.
    DistributedVector image;
    image.reinit(solution);
    double whole_energy = 0, energy = 0;
    for (unsigned int pass = 0; pass < (basis.empty() ? 1 : 2); ++pass)
      {
        matrix(image, solution);
        energy       = solution * image;
        whole_energy = std::max(whole_energy, energy);
        for (const DistributedVector &vector : basis)
          {
            const double overlap = vector * image;
            solution.add(-overlap, vector);
            energy -= overlap * overlap;
          }
      }

    // What is left below this is rounding error.
    if (energy > 1e-20 * whole_energy)
      basis.push_back(solution /= std::sqrt(energy));
  }
} // namespace tessera::internal
