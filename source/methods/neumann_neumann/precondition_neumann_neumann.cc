#include <tessera/base/internal/errors.h>
#include <tessera/methods/internal/two_level.h>
#include <tessera/methods/neumann_neumann/internal/counting_space.h>
#include <tessera/methods/neumann_neumann/precondition_neumann_neumann.h>
#include <tessera/substructuring/internal/local_solvers.h>
#include <tessera/substructuring/internal/partition_of_unity.h>

namespace tessera
{
  using namespace internal;

  namespace
  {
    /** The mean that fixes the constant, as a column; none if nothing floats.
     */
    DenseMatrix
    boundary_mean(const Substructures &substructures, const unsigned int s)
    {
      const DenseMatrix &kernel = substructures.subdomains[s].kernel;
      const auto &data = substructures.layout->subdomains()[s].contact_data;
      if (kernel.n_columns() == 0 || !data || data->contacts.empty())
        return kernel;

      DenseMatrix integral(kernel.n_rows(), 1);
      for (const auto &contact : data->contacts)
        integral.add(1,
                     substructures.interface.subdomains[s].column_of(
                       contact.own_integral));
      return integral;
    }

    double
    logarithmic_factor(const SubdomainLayout &layout)
    {
      double cells_across = std::numeric_limits<double>::max();
      for (const auto &subdomain : layout.subdomains())
        cells_across = std::min(cells_across, subdomain.cells_across);
      cells_across = dealii::Utilities::MPI::min(cells_across,
                                                 layout.get_mpi_communicator());
      return std::pow(1 + std::log(std::max(cells_across, 1.)), 2);
    }
  } // namespace


  struct PreconditionNeumannNeumann::Operators
  {
    Operators(const SchurComplement    &schur,
              const SubassembledMatrix *local_forms,
              const AdditionalData     &data);

    SchurComplement              inexact_schur;
    std::optional<LocalSolvers>  local_solvers;
    std::optional<CountingSpace> coarse_space;
    TwoLevel                     two_level;
    Statistics                   statistics;
  };


  PreconditionNeumannNeumann::Operators::Operators(
    const SchurComplement    &schur,
    const SubassembledMatrix *local_forms,
    const AdditionalData     &data)
  {
    if (local_forms != nullptr)
      inexact_schur.initialize(*local_forms);
    const Substructures &exact = schur.substructures();
    const Substructures &forms =
      local_forms != nullptr ? inexact_schur.substructures() : exact;

    const auto weights =
      partition_of_unity(forms, data.weights, data.weight_exponent);
    std::vector<DenseMatrix> means(weights.size());
    local_solvers.emplace(forms);
    local_solvers->constrain(
      [&](const unsigned int s) {
        means[s] = boundary_mean(forms, s);
        return std::vector<ConstraintBlock>{{0, means[s]}};
      },
      weights);

    // The hybrid combination needs a true projection.
    coarse_space.emplace(data.combination == Combination::hybrid ? exact :
                                                                   forms,
                         weights,
                         data.coarse_space == CoarseSpace::floating_subdomains);
    statistics = {coarse_space->size()};

    two_level.matrix = [&schur](auto &dst, const auto &src) {
      schur.vmult(dst, src);
    };
    two_level.coarse = [this](auto &dst, const auto &src) {
      coarse_space->solve(dst, src);
    };
    two_level.local = [this](auto &dst, const auto &src) {
      local_solvers->vmult(dst, src);
    };
    two_level.combination = data.combination;
    two_level.coarse_factor =
      data.coarse_factor.value_or(logarithmic_factor(*exact.layout));
  }


  PreconditionNeumannNeumann::PreconditionNeumannNeumann() = default;

  PreconditionNeumannNeumann::~PreconditionNeumannNeumann() = default;


  void
  PreconditionNeumannNeumann::initialize(const SubassembledMatrix &matrix,
                                         const SubassembledMatrix &local_forms,
                                         const AdditionalData     &data)
  {
    if (local_forms.layout() != matrix.layout())
      reject("The local forms must have the layout of the matrix. Construct "
             "both from one decomposition.");
    if (!(data.coarse_factor.value_or(1) > 0))
      reject("The coarse factor of Neumann-Neumann must be positive.");

    operators.reset();
    initialize_schur_complement(matrix);
    operators =
      std::make_unique<Operators>(schur_complement(),
                                  &local_forms != &matrix ? &local_forms :
                                                            nullptr,
                                  data);
  }


  void
  PreconditionNeumannNeumann::initialize(const SubassembledMatrix &matrix,
                                         const AdditionalData     &data)
  {
    initialize(matrix, matrix, data);
  }


  void
  PreconditionNeumannNeumann::initialize(const SubassembledMatrix &matrix)
  {
    initialize(matrix, AdditionalData());
  }


  void
  PreconditionNeumannNeumann::vmult_interface(InterfaceVector       &dst,
                                              const InterfaceVector &src) const
  {
    initialized(operators).two_level.vmult(dst, src);
  }


  void
  PreconditionNeumannNeumann::improve_start(InterfaceVector       &solution,
                                            const InterfaceVector &rhs) const
  {
    const TwoLevel &two_level = initialized(operators).two_level;
    if (two_level.combination == Combination::hybrid)
      two_level.correct(two_level.coarse, solution, rhs);
  }


  const PreconditionNeumannNeumann::Statistics &
  PreconditionNeumannNeumann::statistics() const
  {
    return initialized(operators).statistics;
  }
} // namespace tessera
