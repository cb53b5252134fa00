#include <tessera/base/internal/errors.h>
#include <tessera/methods/internal/conjugate_gradient.h>
#include <tessera/methods/solver_substructuring.h>
#include <tessera/substructuring/internal/substructures.h>

namespace tessera
{
  using namespace dealii;

  namespace
  {
    internal::PreconditionedSystem
    interface_system(const PreconditionSubstructuring &preconditioner)
    {
      return {[&](auto &dst, const auto &src) {
                preconditioner.schur_complement().vmult(dst, src);
              },
              [&](auto &dst, const auto &src) {
                preconditioner.vmult_interface(dst, src);
              }};
    }
  } // namespace


  SolverSubstructuring::SolverSubstructuring(SolverControl &control)
    : SolverSubstructuring(control, AdditionalData())
  {}


  SolverSubstructuring::SolverSubstructuring(SolverControl        &control,
                                             const AdditionalData &data)
    : control(control)
    , data(data)
  {}


  const std::optional<Spectrum> &
  SolverSubstructuring::spectrum() const
  {
    return last_spectrum;
  }


  void
  SolverSubstructuring::check_arguments(const SubassembledMatrix      &matrix,
                                        const SchurComplement         &schur,
                                        const ArrayView<const double> &solution,
                                        const ArrayView<const double> &rhs)
  {
    internal::fail_together(matrix.layout()->get_mpi_communicator(), [&] {
      if (!schur.is_current_for(matrix))
        internal::reject(
          "The preconditioner was not set up for this matrix, or the matrix "
          "has changed since. Call its initialize() with the matrix.");
      for (const auto &[name, entries] :
           {std::pair("start", solution), {"load", rhs}})
        {
          matrix.layout()->restriction().check_size(entries.size());
          for (unsigned int i = 0; i < entries.size(); ++i)
            if (!std::isfinite(entries[i]))
              internal::reject(
                "Entry ",
                matrix.layout()->locally_owned_unknowns().nth_index_in_set(i),
                " of the ",
                name,
                " is ",
                entries[i],
                ". It must be finite.");
        }
    });
  }


  bool
  SolverSubstructuring::iterate(
    SchurComplement::InterfaceVector       &solution,
    const SchurComplement::InterfaceVector &rhs,
    const PreconditionSubstructuring       &preconditioner)
  {
    preconditioner.improve_start(solution, rhs);
    const auto result =
      internal::conjugate_gradient(interface_system(preconditioner),
                                   solution,
                                   rhs,
                                   control,
                                   data.stopping_norm);
    last_spectrum = result.spectrum;
    return result.converged;
  }


  std::optional<Spectrum>
  converged_spectrum(const PreconditionSubstructuring &preconditioner)
  {
    const internal::Substructures &substructures =
      preconditioner.schur_complement().substructures();
    const internal::Restriction &restriction =
      *substructures.interface.restriction;

    internal::SubdomainVectors local = restriction.create_vectors();
    for (unsigned int s = 0; s < local.size(); ++s)
      std::copy_n(substructures.subdomains[s].stiffness.begin(),
                  local[s].size(),
                  local[s].begin());
    internal::DistributedVector diagonal(restriction.partitioner());
    restriction.sum(local, internal::write_view(diagonal));

    return internal::converged_spectrum(interface_system(preconditioner),
                                        diagonal);
  }
} // namespace tessera
