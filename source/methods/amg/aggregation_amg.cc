#include <tessera/methods/amg/internal/aggregation_amg.h>
#include <tessera/substructuring/internal/assembled_matrix.h>

#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace tessera::internal
{
  using namespace dealii;

  struct AggregationAMG::Trilinos
  {
    TrilinosWrappers::SparseMatrix    matrix;
    TrilinosWrappers::PreconditionAMG preconditioner;
  };


  AggregationAMG::AggregationAMG(const SubassembledMatrix &matrix)
    : trilinos(std::make_unique<Trilinos>())
  {
    assemble_into(trilinos->matrix, matrix);
  }


  AggregationAMG::~AggregationAMG() = default;


  void
  AggregationAMG::initialize()
  {
    TrilinosWrappers::PreconditionAMG::AdditionalData data;
    // deal.II's default of 1e-4 aggregates across jumps.
    data.aggregation_threshold = 0.02;
    trilinos->preconditioner.initialize(trilinos->matrix, data);
  }


  PreconditionedSystem
  AggregationAMG::system() const
  {
    return {[this](auto &dst, const auto &src) {
              trilinos->matrix.vmult(dst, src);
            },
            [this](auto &dst, const auto &src) {
              trilinos->preconditioner.vmult(dst, src);
            }};
  }
} // namespace tessera::internal
