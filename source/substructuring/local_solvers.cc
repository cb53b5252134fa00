#include <tessera/algebra/internal/factorizations.h>
#include <tessera/algebra/internal/semidefinite.h>
#include <tessera/base/internal/errors.h>
#include <tessera/base/internal/threads.h>
#include <tessera/substructuring/internal/local_solvers.h>
#include <tessera/substructuring/internal/partition_of_unity.h>

namespace tessera::internal
{
  LocalSolvers::LocalSolvers(const Substructures &substructures)
    : LocalSolvers(substructures.interface, substructures.subdomains)
  {}

  LocalSolvers::LocalSolvers(const Interface                 &interface,
                             const std::vector<Substructure> &subdomains)
    : interface(interface)
    , subdomains(subdomains)
    , matrices(subdomains.size())
  {
    const auto invert = [&](const unsigned int s) {
      DenseMatrix S = subdomains[s].schur_complement.lower_triangle();
      pin_kernel(S, subdomains[s].kernel, subdomains[s].stiffness);
      matrices[s] = PackedMatrix(S.n_rows(), arena);
      matrices[s].assign(inverse(std::move(S)));
    };
    fail_together(interface.communicator,
                  [&] { parallel_for(matrices.size(), invert); });
  }

  void
  LocalSolvers::constrain(const Constraints          &constraints,
                          const PerPart<DenseMatrix> *weights,
                          const Consumer             &consume)
  {
    const auto finish = [&](const unsigned int s) {
      ConstrainedInverse local(
        matrices[s], subdomains[s].kernel, constraints(s));
      if (weights != nullptr)
        {
          apply_weights_symmetrically(
            interface.subdomains[s], (*weights)[s], local.inverse);
          apply_weights(interface.subdomains[s], (*weights)[s], local.basis);
        }
      matrices[s].assign(local.inverse);
      consume(s, local);
    };
    fail_together(interface.communicator,
                  [&] { parallel_for(matrices.size(), finish); });
  }

  void
  LocalSolvers::solve(SubdomainVectors       &dst,
                      const SubdomainVectors &src,
                      const Selection        &selection) const
  {
    parallel_for(matrices.size(), [&](const unsigned int s) {
      if (!selection || selection(s))
        matrices[s].vmult(dst[s].begin(), src[s].begin());
      else
        std::fill(dst[s].begin(), dst[s].end(), 0.);
    });
  }
} // namespace tessera::internal
