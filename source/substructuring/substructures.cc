#include <tessera/algebra/internal/blas.h>
#include <tessera/algebra/internal/factorizations.h>
#include <tessera/base/internal/errors.h>
#include <tessera/base/internal/memory.h>
#include <tessera/base/internal/share_among_equals.h>
#include <tessera/substructuring/internal/grounded_matrix.h>
#include <tessera/substructuring/internal/substructures.h>
#include <tessera/substructuring/subassembled_matrix.h>

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /** Refuses early what the kernel would otherwise kill late. */
    void
    check_memory(const Interface &interface)
    {
      double sum_of_squares = 0, largest = 0;
      for (const LocalInterface &subdomain : interface.subdomains)
        {
          const double size = subdomain.unknowns.size();
          sum_of_squares += size * size;
          largest = std::max(largest, size);
        }
      // Two packed matrices for each subdomain, and room to invert one.
      const double needed =
        sizeof(double) * (sum_of_squares + 2 * largest * largest);
      const double installed = usable_memory();
      if (needed > installed)
        reject("The dense Schur complements need ",
               std::ceil(needed / 1e9),
               " GB, and this machine has ",
               std::floor(installed / 1e9),
               " GB. The largest subdomain has ",
               largest,
               " interface unknowns. Use more and smaller subdomains, or more "
               "machines.");
    }


    /** One plan for all subdomains with the same pattern and interface. */
    std::vector<std::shared_ptr<const EliminationPlan>>
    shared_plans(const SubdomainLayout &layout, const Interface &interface)
    {
      using Shape =
        std::pair<const SparsityPattern *, std::vector<unsigned int>>;
      std::vector<Shape> shapes(interface.subdomains.size());
      parallel_for(shapes.size(), [&](const unsigned int s) {
        shapes[s] = {layout.subdomains()[s].pattern.get(),
                     interface.subdomains[s].unknowns};
        std::sort(shapes[s].second.begin(), shapes[s].second.end());
      });

      return share_among_equals<EliminationPlan>(
        shapes, [](const Shape &shape) {
          std::vector<bool> is_kept(shape.first->n_rows());
          for (const unsigned int i : shape.second)
            is_kept[i] = true;
          return std::make_shared<EliminationPlan>(*shape.first, is_kept);
        });
    }
  } // namespace


  void
  Substructure::describe(const SparseMatrix<double>      &matrix,
                         const std::vector<unsigned int> &kept,
                         const DenseMatrix               &whole_modes,
                         const DenseMatrix               &kernel_combinations,
                         const std::vector<double>       &whole_coefficients)
  {
    modes  = select_rows(whole_modes, kept);
    kernel = product(modes, Op::plain, kernel_combinations, Op::plain);
    if (modes.n_columns() > 1)
      modes = basis_of_modes(modes);
    stiffness.resize(kept.size());
    coefficients.resize(kept.size());
    for (unsigned int i = 0; i < kept.size(); ++i)
      {
        stiffness[i]    = matrix.diag_element(kept[i]);
        coefficients[i] = whole_coefficients[kept[i]];
      }
  }

  Substructures::Substructures(std::shared_ptr<const SubdomainLayout> layout)
    : layout(std::move(layout))
    , interface(*this->layout)
    , subdomains(interface.subdomains.size())
  {
    fail_together(interface.communicator, [&] {
      check_memory(interface);
      const auto plans = shared_plans(*this->layout, interface);
      for (unsigned int s = 0; s < subdomains.size(); ++s)
        {
          subdomains[s].interior = PartialCholesky(plans[s], arena);
          subdomains[s].schur_complement =
            PackedMatrix(interface.subdomains[s].unknowns.size(), arena);
        }
    });
  }


  void
  Substructures::factorize(const GroundedMatrix &matrix)
  {

    const auto factorize_one = [&](const unsigned int s) {
      const SparseMatrix<double> &A        = matrix.local_matrix(s);
      const auto                 &unknowns = interface.subdomains[s].unknowns;
      Substructure               &local    = subdomains[s];
      local.interior.factorize(A, unknowns, local.schur_complement);
      local.describe(A,
                     unknowns,
                     from_columns(layout->subdomains()[s].modes),
                     matrix.kernels[s],
                     matrix.original.local_coefficients(s));
    };
    fail_together(interface.communicator,
                  [&] { parallel_for(subdomains.size(), factorize_one); });
  }

  DistributedVector
  Substructures::stiffness() const
  {
    SubdomainVectors local;
    for (const Substructure &subdomain : subdomains)
      local.emplace_back(subdomain.stiffness.begin(),
                         subdomain.stiffness.end());
    DistributedVector sum(interface.restriction->partitioner());
    interface.restriction->sum(local, write_view(sum));
    return sum;
  }
} // namespace tessera::internal
