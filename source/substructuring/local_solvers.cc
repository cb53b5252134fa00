#include <tessera/algebra/internal/blas.h>
#include <tessera/algebra/internal/factorizations.h>
#include <tessera/algebra/internal/semidefinite.h>
#include <tessera/base/internal/errors.h>
#include <tessera/base/internal/threads.h>
#include <tessera/substructuring/internal/local_solvers.h>
#include <tessera/substructuring/internal/partition_of_unity.h>

namespace tessera::internal
{
  namespace
  {
    /**
     * Whether the error E of single precision is small as A sees it. Each entry
     * of E is below epsilon sqrt(N_ii N_jj), so this bounds the trace of |E| A.
     */
    bool
    bears_rounding(const DenseMatrix            &N,
                   const dealii::Vector<double> &assembled_diagonal)
    {
      double trace = 0;
      for (unsigned int i = 0; i < N.n_rows(); ++i)
        trace += N(i, i) * assembled_diagonal[i];
      return trace * std::numeric_limits<float>::epsilon() < 0.1;
    }

    SymmetricOperator
    weighted(const SymmetricOperator        &N,
             const LocalInterface           &interface,
             const std::vector<DenseMatrix> &weights)
    {
      return {N.size(), [=](const MatrixView dst, const ConstMatrixView src) {
                DenseMatrix load(src);
                apply_weights(interface, weights, load, Op::transposed);
                copy(N.times(load), dst);
                apply_weights(interface, weights, dst);
              }};
    }
  } // namespace


  LocalSolvers::LocalSolvers(const Substructures &substructures)
    : LocalSolvers(substructures.interface, substructures.subdomains)
  {}

  LocalSolvers::LocalSolvers(const Interface                 &interface,
                             const std::vector<Substructure> &subdomains)
    : interface(interface)
    , subdomains(subdomains)
    , operators(subdomains.size())
  {
    const auto invert = [&](const unsigned int s) {
      const Substructure &subdomain = subdomains[s];
      if (subdomain.sparse_interior)
        {
          std::vector<double> pins(subdomain.stiffness.size());
          for (const unsigned int i :
               choose_pins(subdomain.kernel, subdomain.stiffness))
            pins[i] += subdomain.stiffness[i];
          operators[s] = subdomain.sparse_interior->inverse(pins);
          return;
        }
      DenseMatrix S = subdomain.schur_complement.stored()->lower_triangle();
      pin_kernel(S, subdomain.kernel, subdomain.stiffness);
      PackedMatrix G(S.n_rows(), arena);
      G.assign(inverse(std::move(S)));
      operators[s] = G;
    };
    fail_together(interface.communicator,
                  [&] { parallel_for(operators.size(), invert); });
  }

  SubdomainVectors
  LocalSolvers::diagonals_if_large() const
  {
    constexpr double cached_entries = 2.5e6;
    double           n_entries      = 0;
    for (const Substructure &subdomain : subdomains)
      n_entries += std::pow(subdomain.stiffness.size(), 2) / 2;
    if (dealii::Utilities::MPI::sum(n_entries, interface.communicator) <
        cached_entries)
      return {};
    SubdomainVectors diagonals = local_stiffness(subdomains);
    interface.restriction->sum_and_share(diagonals);
    return diagonals;
  }

  void
  LocalSolvers::constrain(const Constraints          &constraints,
                          const PerPart<DenseMatrix> *weights,
                          const Consumer             &consume)
  {
    const SubdomainVectors diagonals =
      weights != nullptr ? diagonals_if_large() : SubdomainVectors();
    const auto finish = [&](const unsigned int s) {
      const LocalInterface &parts = interface.subdomains[s];
      SymmetricOperator    &N     = operators[s];
      ConstrainedInverse    local(N, subdomains[s].kernel, constraints(s));
      if (weights != nullptr)
        apply_weights(parts, (*weights)[s], local.basis);

      if (N.stored() == nullptr)
        N = weights != nullptr ? weighted(local.action, parts, (*weights)[s]) :
                                 local.action;
      else
        {
          if (weights != nullptr)
            apply_weights_symmetrically(parts, (*weights)[s], local.inverse);
          PackedMatrix storage = *N.stored();
          if (!diagonals.empty() && bears_rounding(local.inverse, diagonals[s]))
            N = SymmetricOperator::rounded(local.inverse, storage, arena);
          else
            storage.assign(local.inverse);
        }
      consume(s, local);
    };
    fail_together(interface.communicator,
                  [&] { parallel_for(operators.size(), finish); });
  }

  void
  LocalSolvers::solve(SubdomainVectors       &dst,
                      const SubdomainVectors &src,
                      const Selection        &selection) const
  {
    parallel_for(operators.size(), [&](const unsigned int s) {
      if (!selection || selection(s))
        operators[s].vmult(dst[s].begin(), src[s].begin());
      else
        std::fill(dst[s].begin(), dst[s].end(), 0.);
    });
  }
} // namespace tessera::internal
