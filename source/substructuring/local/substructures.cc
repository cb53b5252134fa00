#include "substructuring/local/substructures.h"

#include <tessera/substructuring/subassembled_matrix.h>

#include <numeric>

#include "algebra/dense/blas.h"
#include "algebra/dense/factorizations.h"
#include "base/errors.h"
#include "base/memory.h"
#include "base/share_among_equals.h"
#include "base/size_thresholds.h"
#include "substructuring/matrix/locations.h"
#include "substructuring/matrix/regularized_matrix.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /**
     * Whether the dense interface matrices would cost more than two sparse
     * factors.
     */
    bool
    has_large_interface(const SubdomainLayout::Subdomain &subdomain,
                        const LocalInterface             &interface)
    {
      const double size = interface.unknowns.size();
      return size > size_thresholds.sparse_interface_unknowns &&
             size * size * (1 + size / 320) >
               size_thresholds.sparse_fill_factor *
                 subdomain.pattern->n_nonzero_elements();
    }

    /**
     * Throws if the matrices cannot fit in memory. Otherwise the
     * operating system would kill the process later, without an explanation.
     */
    void
    check_memory(
      const Interface                                            &interface,
      const std::vector<std::shared_ptr<const CondensationPlan>> &plans)
    {
      double n_entries = 0, largest = 0;
      for (unsigned int s = 0; s < plans.size(); ++s)
        {
          const CondensationPlan &plan = *plans[s];
          n_entries += plan.interior->factor_size + plan.columns.size() +
                       (plan.whole ? plan.whole->factor_size / 2. : 0);
          const LocalInterface &subdomain = interface.subdomains[s];
          double size = plan.whole ? 0 : subdomain.unknowns.size();
          n_entries += size * size;
          for (const auto &part : subdomain.parts)
            {
              n_entries += 1. * part.size * part.size;
              size = std::max<double>(size, part.size);
            }
          largest = std::max(largest, size);
        }
      // Two packed matrices or factors and the weights for each subdomain, plus
      // workspace.
      const double needed =
        sizeof(double) * (n_entries + 4 * largest * largest);
      if (needed > usable_memory())
        reject("The subdomains' factors and the dense matrices on the "
               "interface need ",
               std::ceil(needed / 1e9),
               " GB, and this machine has ",
               std::floor(usable_memory() / 1e9),
               " GB. The largest has ",
               largest,
               " rows. Use more and smaller subdomains, or more machines.");
    }


    /**
     * Condenses the load diag(A) onto the interface. Returns the maximum norm
     * of the interior solution for that load with zero interface values.
     */
    double
    condense_diagonal(const SparseMatrix<double>      &A,
                      const Substructure              &subdomain,
                      const std::vector<unsigned int> &interface,
                      Vector<double>                  &condensed)
    {
      std::vector<double> x(A.empty() ? 0 : A.m());
      for (unsigned int i = 0; i < x.size(); ++i)
        x[i] = A.diag_element(i);
      subdomain.interior->condense(as_column(x));
      for (unsigned int i = 0; i < interface.size(); ++i)
        condensed[i] = std::exchange(x[interface[i]], 0);

      double largest = 0;
      for (const double value : x)
        largest = std::max(largest, std::abs(value));
      return largest;
    }

    /** A subdomain's pattern, and a flag for each unknown on the interface. */
    using Shape =
      std::pair<const SparsityPattern *, std::vector<unsigned char>>;

    /** One plan for all subdomains that have the same Shape. */
    std::vector<std::shared_ptr<const CondensationPlan>>
    shared_plans(const SubdomainLayout &layout, const Interface &interface)
    {
      std::vector<Shape> shapes(interface.subdomains.size());
      parallel_for(shapes.size(), [&](const unsigned int s) {
        const SparsityPattern &pattern = *layout.subdomains()[s].pattern;
        shapes[s] = {&pattern, std::vector<unsigned char>(pattern.n_rows())};
        for (const unsigned int i : interface.subdomains[s].unknowns)
          shapes[s].second[i] = 1;
      });

      using Form = CondensationPlan::Form;
      return share_among_equals<CondensationPlan>(
        shapes, [&](const unsigned int s) {
          const auto &[pattern, is_kept] = shapes[s];
          const auto &subdomain          = layout.subdomains()[s];
          // A user may have changed a copy of a Decomposition's subdomain.
          const auto &order = subdomain.elimination_order;
          return std::make_shared<CondensationPlan>(
            *pattern,
            std::vector<bool>(is_kept.begin(), is_kept.end()),
            order && order->size() == is_kept.size() ?
              *order :
              std::vector<unsigned int>(),
            has_large_interface(subdomain, interface.subdomains[s]) ?
              Form::sparse :
              Form::dense);
        });
    }
  } // namespace


  void
  Substructure::describe(const SparseMatrix<double>      &matrix,
                         const std::vector<unsigned int> &kept,
                         const DenseMatrix               &whole_modes,
                         const DenseMatrix               &combinations,
                         const std::vector<double>       &whole_coefficients,
                         const double                     trace)
  {
    kernel_combinations = combinations;
    modes               = select_rows(whole_modes, kept);
    kernel = product(modes, Op::plain, kernel_combinations, Op::plain);
    if (modes.n_columns() > 1)
      modes = basis_of_modes(modes);
    diagonal.resize(kept.size());
    coefficients.resize(kept.size());
    for (unsigned int i = 0; i < kept.size(); ++i)
      {
        diagonal[i]     = matrix.diag_element(kept[i]);
        coefficients[i] = whole_coefficients[kept[i]];
      }

    const double interface_trace =
      std::accumulate(diagonal.begin(), diagonal.end(), 0.);
    energy_rounding =
      std::numeric_limits<double>::epsilon() *
      (interface_trace > 0 ? std::max(1., trace / interface_trace) : 1);
  }

  std::vector<double>
  Substructure::rounding_errors(const std::vector<double> &pins) const
  {
    std::vector<double> errors(pins.size());
    for (unsigned int i = 0; i < pins.size(); ++i)
      errors[i] = std::max(energy_rounding * diagonal[i],
                           std::numeric_limits<double>::epsilon() * pins[i]);
    return errors;
  }

  Substructures::Substructures(std::shared_ptr<const SubdomainLayout> layout)
    : layout(std::move(layout))
    , interface(*this->layout)
    , subdomains(interface.subdomains.size())
    , own_condensations(subdomains.size())
    , dense_multiples(subdomains.size())
  {
    fail_together(interface.communicator, [&] {
      plans = shared_plans(*this->layout, interface);
      check_memory(interface, plans);
    });
  }


  void
  Substructures::condense(const RegularizedMatrix &matrix, const unsigned int s)
  {
    const auto   &unknowns = interface.subdomains[s].unknowns;
    Substructure &local    = subdomains[s];
    if (const std::optional<Likeness> &like = likenesses[s])
      {
        const Substructure &origin = subdomains[like->origin];
        local.interior =
          std::make_shared<Condensation>(origin.interior->for_multiple(
            matrix.shared_local_matrix(s), like->ratio, unknowns));
        if (const PackedMatrix *stored = origin.schur_complement.stored())
          {
            // The methods that work on dense matrices need their entries.
            PackedMatrix &copy = dense_multiples[s];
            if (copy.size() == 0)
              copy = PackedMatrix(unknowns.size(), arena);
            DenseMatrix multiple = stored->lower_triangle();
            multiple *= like->ratio;
            copy.assign(multiple, like->order);
            local.schur_complement = copy;
          }
        else
          local.schur_complement =
            origin.schur_complement.rearranged(like->order, like->ratio);
        return;
      }

    if (!own_condensations[s])
      own_condensations[s] =
        std::make_shared<Condensation>(plans[s], unknowns, arena);
    own_condensations[s]->factorize(matrix.shared_local_matrix(s));
    local.interior         = own_condensations[s];
    local.schur_complement = local.interior->schur_complement();
  }


  void
  Substructures::factorize(const RegularizedMatrix &matrix)
  {
    SubdomainVectors    condensed = interface.restriction->create_vectors();
    std::vector<double> responses(subdomains.size() + 1);

    const auto factorize_one = [&](const unsigned int s) {
      const SparseMatrix<double> &A        = matrix.local_matrix(s);
      const auto                 &unknowns = interface.subdomains[s].unknowns;
      Substructure               &local    = subdomains[s];
      condense(matrix, s);
      local.describe(A,
                     unknowns,
                     from_columns(layout->subdomains()[s].modes),
                     matrix.kernels[s],
                     matrix.original.local_coefficients(s),
                     matrix.traces[s]);

      // This is cheap now, while the factor is in the cache.
      responses[s] = condense_diagonal(A, local, unknowns, condensed[s]);
    };
    fail_together(interface.communicator, [&] {
      likenesses        = find_likenesses(matrix, interface, plans);
      first_equal_class = find_equal_faces(interface, likenesses);
      for_origins_first(likenesses, [&](const unsigned int s) {
        name_subdomain_on_breakdown(*layout, s, [&] { factorize_one(s); });
      });
    });
    penalized    = PenalizedUnknowns(matrix, &interface);
    matrix_state = storage_of(matrix.original).state;
    condensed_diagonal.reinit(interface.restriction->partitioner());
    interface.restriction->sum(condensed, write_view(condensed_diagonal));
    interior_response =
      Utilities::MPI::max(*std::max_element(responses.begin(), responses.end()),
                          interface.communicator);
  }

  void
  Substructures::multiply(const SubdomainSum    &sum,
                          const VectorList      &dst,
                          const ConstVectorList &src) const
  {
    sum.each_in_place(dst, src, [&](const unsigned int s, const MatrixView X) {
      subdomains[s].schur_complement.apply(X, DenseMatrix(X));
    });
  }

  DistributedVector
  Substructures::assembled_diagonal() const
  {
    DistributedVector sum(interface.restriction->partitioner());
    interface.restriction->sum(local_diagonals(subdomains), write_view(sum));
    return sum;
  }

  bool
  Substructures::exceed_cache() const
  {
    double n_entries = 0;
    for (const LocalInterface &subdomain : interface.subdomains)
      n_entries += std::pow(subdomain.unknowns.size(), 2) / 2;
    return Utilities::MPI::sum(n_entries, interface.communicator) >=
           size_thresholds.single_precision_entries;
  }

  std::size_t
  Substructures::memory_consumption() const
  {
    std::size_t n_bytes =
      arena.memory_consumption() + interface.restriction->memory_consumption();
    for (const Substructure &subdomain : subdomains)
      n_bytes += subdomain.modes.memory_consumption() +
                 subdomain.kernel.memory_consumption() +
                 2 * subdomain.diagonal.size() * sizeof(double);
    return n_bytes;
  }

  SubdomainVectors
  local_diagonals(const std::vector<Substructure> &subdomains)
  {
    SubdomainVectors local;
    for (const Substructure &subdomain : subdomains)
      local.emplace_back(subdomain.diagonal.begin(), subdomain.diagonal.end());
    return local;
  }
} // namespace tessera::internal
