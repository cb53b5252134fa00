
#include <tessera/methods/bddc/precondition_bddc.h>

#include "methods/bddc/definiteness.h"
#include "methods/bddc/options.h"
#include "methods/bddc/primal_solver.h"
#include "methods/log.h"
#include "substructuring/assembled/split_assembled.h"
#include "substructuring/matrix/subdomain_sum.h"

namespace tessera
{
  using namespace internal;

  struct PreconditionBDDC::Operators
  {
    Operators(const Substructures &substructures, const AdditionalData &data)
      : solver(substructures, data)
      , sum(*substructures.interface.restriction)
    {}

    void
    apply(const SubdomainSum    &work_space,
          const VectorList      &dst,
          const ConstVectorList &src) const
    {
      work_space.in_place(dst, src, [&](const SubdomainViews &local) {
        solver.solve(local, src.size());
      });
    }

    PrimalSolver solver;
    SubdomainSum sum;
  };

  PreconditionBDDC::PreconditionBDDC() = default;

  PreconditionBDDC::~PreconditionBDDC() = default;


  void
  PreconditionBDDC::initialize(const SubassembledMatrix &matrix,
                               const AdditionalData     &data)
  {
    check_options(data);
    operators.reset();
    initialize_schur_complement(matrix);
    operators =
      std::make_unique<Operators>(substructures_of(schur_complement()), data);

    const LocalSolvers &local_solvers = operators->solver.local_solvers;
    if (local_solvers.has_found_null_vectors())
      try
        {
          check_definiteness(
            matrix, *this, local_solvers.has_indefinite_subdomains());
        }
      catch (...)
        {
          operators.reset();
          throw;
        }
    log_set_up("BDDC", statistics());
  }


  void
  PreconditionBDDC::initialize_assembled(OwnedRows             rows,
                                         const AdditionalData &data)
  {
    check_options(data);
    clear();
    const auto matrix =
      split_assembled(std::move(rows), std::nullopt, DiagonalEntries::shared);
    try
      {
        initialize(*matrix, data);
      }
    catch (const NumericalBreakdown &exception)
      {
        reject("The assembled matrix is not positive definite, or is too far "
               "from diagonal dominance to split into semidefinite pieces. In "
               "the latter case, assemble it through a Decomposition, or use "
               "PreconditionSchwarz. The set-up reported: ",
               message_of(exception));
      }
  }


  void
  PreconditionBDDC::initialize(const SubassembledMatrix &matrix)
  {
    initialize(matrix, AdditionalData());
  }


  void
  PreconditionBDDC::vmult_interface(InterfaceVector       &dst,
                                    const InterfaceVector &src) const
  {
    const Operators &parts = initialized(operators);
    parts.apply(parts.sum, {&dst}, {&src});
  }

  BlockOperator
  PreconditionBDDC::block_operator() const
  {
    const Operators &parts = initialized(operators);
    // The work space for many loads is freed with the operator.
    const auto sum = std::make_shared<SubdomainSum>(
      *substructures_of(schur_complement()).interface.restriction);
    return [&parts, sum](const auto &dst, const auto &src) {
      parts.apply(*sum, dst, src);
    };
  }

  const Statistics &
  PreconditionBDDC::statistics() const
  {
    return initialized(operators).solver.statistics;
  }


  void
  PreconditionBDDC::clear()
  {
    operators.reset();
    PreconditionSubstructuring::clear();
  }


  std::size_t
  PreconditionBDDC::memory_consumption() const
  {
    return PreconditionSubstructuring::memory_consumption() +
           (operators ? operators->solver.memory_consumption() : 0);
  }
} // namespace tessera
