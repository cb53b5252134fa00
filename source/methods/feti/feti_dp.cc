#include <tessera/methods/feti/feti_dp.h>

#include "base/errors.h"
#include "methods/bddc/options.h"
#include "methods/bddc/primal_solver.h"
#include "methods/feti/dual_operators.h"
#include "methods/log.h"

namespace tessera
{
  using namespace internal;

  namespace
  {
    class DualPrimalOperators : public DualOperators
    {
    public:
      DualPrimalOperators(const Substructures          &substructures,
                          const FETIDP::AdditionalData &data,
                          const ClassBlocks *const      schur_blocks)
        : DualOperators(substructures,
                        data.weights,
                        data.weight_exponent,
                        schur_blocks)
        , primal(substructures, data, weights, schur_blocks)
      {
        statistics = primal.statistics;
        tear(primal.can_jump);
      }

      std::size_t
      memory_consumption() const override
      {
        return DualOperators::memory_consumption() +
               primal.memory_consumption();
      }

    private:
      void
      solve_torn(SubdomainVectors       &dst,
                 const SubdomainVectors &src) const override
      {
        primal.solve(dst, src);
      }

      void
      make_admissible(SubdomainVectors &values) const override
      {
        SubdomainVectors loads = create_local_vectors();
        apply_schur_complements(loads, values);
        primal.solve(values, loads);
      }

      PrimalSolver primal;
    };
  } // namespace

  void
  FETIDP::initialize(const SubassembledMatrix &matrix,
                     const AdditionalData     &data)
  {
    check_options(data);
    if (!has_exact_coarse_solve(data))
      reject("FETI-DP needs its coarse problem solved exactly. Use two levels "
             "and a direct solver, or BDDC.");
    AdditionalData exact = data;
    exact.levels         = 2;

    dual_operators.reset();
    schur.initialize(matrix);
    const Substructures &substructures = substructures_of(schur);
    dual_operators                     = std::make_unique<DualPrimalOperators>(
      substructures,
      exact,
      schur_blocks_for(substructures, data.constraints).get());
    log_set_up("FETI-DP", statistics());
  }
} // namespace tessera
