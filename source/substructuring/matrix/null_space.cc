#include <tessera/substructuring/null_space.h>

#include <numeric>

#include "base/errors.h"
#include "substructuring/matrix/regularized_matrix.h"
#include "substructuring/matrix/restriction.h"

namespace tessera
{
  using namespace dealii;

  namespace
  {
    template <typename Entries>
    double
    dot(const std::vector<double> &a, const Entries &b, MPI_Comm communicator)
    {
      return Utilities::MPI::sum(
        std::inner_product(a.begin(), a.end(), b.begin(), 0.), communicator);
    }

    template <typename Entries>
    void
    subtract(Entries &x, const double factor, const std::vector<double> &other)
    {
      for (std::size_t i = 0; i < other.size(); ++i)
        x[i] -= factor * other[i];
    }

    /** The integral of each shape function, or 1 if the layout has none. */
    std::vector<double>
    integrals(const SubdomainLayout &layout)
    {
      internal::SubdomainVectors local =
        internal::restriction_of(layout).create_vectors();
      for (unsigned int s = 0; s < local.size(); ++s)
        std::copy(layout.subdomains()[s].integrals.begin(),
                  layout.subdomains()[s].integrals.end(),
                  local[s].begin());

      std::vector<double> sum(layout.locally_owned_unknowns().n_elements());
      internal::restriction_of(layout).sum(local, make_array_view(sum));
      if (dot(sum, sum, internal::communicator_of(layout)) == 0)
        {
          std::fill(sum.begin(), sum.end(), 1.);
          for (const unsigned int i : layout.decoupled_unknowns())
            sum[i] = 0;
        }
      return sum;
    }
  } // namespace

  NullSpace::NullSpace(const SubassembledMatrix &matrix)
    : NullSpace(internal::RegularizedMatrix(matrix).null_space)
  {}

  NullSpace::NullSpace(std::shared_ptr<const SubdomainLayout> structure,
                       Columns                                kernel)
    : layout(std::move(structure))
    , vectors(std::move(kernel))
  {
    MPI_Comm                  communicator = internal::communicator_of(*layout);
    const std::vector<double> weights      = integrals(*layout);
    for (unsigned int k = 0; k < vectors.size(); ++k)
      {
        for (unsigned int l = 0; l < k; ++l)
          subtract(
            vectors[k], dot(means[l], vectors[k], communicator), vectors[l]);

        std::vector<double> &mean = means.emplace_back(weights);
        if (layout->n_modes() > 1)
          std::transform(mean.begin(),
                         mean.end(),
                         vectors[k].begin(),
                         mean.begin(),
                         std::multiplies<>());
        const double size = dot(mean, vectors[k], communicator);
        for (double &entry : mean)
          entry /= size;
      }
  }

  unsigned int
  NullSpace::dimension() const
  {
    return vectors.size();
  }

  void
  NullSpace::check_load(const ArrayView<const double> &rhs) const
  {
    for (const std::vector<double> &z : vectors)
      {
        internal::restriction_of(*layout).check_sizes({rhs.size()});
        // The magnitude includes the load in all components. Otherwise rounding
        // errors in an unloaded component would look like an imbalance.
        double size = 0, magnitude = 0;
        for (std::size_t i = 0; i < z.size(); ++i)
          {
            size = std::max(size, std::abs(z[i]));
            magnitude += std::abs(rhs[i]);
          }
        MPI_Comm     communicator = internal::communicator_of(*layout);
        const double imbalance    = std::abs(dot(z, rhs, communicator)) /
                                 (Utilities::MPI::max(size, communicator) *
                                  Utilities::MPI::sum(magnitude, communicator));
        if (imbalance > 1e-4)
          internal::reject(
            "The matrix is singular, since no Dirichlet data "
            "determines the solution, and the load is incompatible: "
            "it is out of balance by ",
            imbalance,
            " of its magnitude. "
            "Make the sources and the inflow add up to zero, or "
            "give Dirichlet data.");
      }
  }

  void
  NullSpace::project(const Columns           &along,
                     const Columns           &tests,
                     const ArrayView<double> &x) const
  {
    for (unsigned int k = 0; k < along.size(); ++k)
      {
        internal::restriction_of(*layout).check_sizes({x.size()});
        subtract(
          x, dot(tests[k], x, internal::communicator_of(*layout)), along[k]);
      }
  }

  void
  NullSpace::project_load(const ArrayView<double> &rhs) const
  {
    if (vectors.empty())
      return;
    const auto largest_entry = [&] {
      double largest = 0;
      for (const double entry : rhs)
        largest = std::max(largest, std::abs(entry));
      return Utilities::MPI::max(largest, internal::communicator_of(*layout));
    };
    const double size = largest_entry();
    project(means, vectors, rhs);

    // If only rounding errors remain, a Krylov method that is asked to go on
    // would take a huge step along them, and might then report success. They
    // dominate from about epsilon times the root of the condition number on.
    if (largest_entry() < 1e-6 * size)
      std::fill(rhs.begin(), rhs.end(), 0.);
  }

  void
  NullSpace::project_solution(const ArrayView<double> &solution) const
  {
    project(vectors, means, solution);
  }
} // namespace tessera
