#include "methods/bddc/coarse_levels.h"

#include <deque>

#include "base/communicator.h"
#include "base/size_thresholds.h"
#include "methods/amg/aggregation_amg.h"
#include "substructuring/coarse/group_boxes.h"
#include "substructuring/coarse/subdomain_groups.h"
#include "substructuring/local/interior_solver.h"
#include "substructuring/matrix/regularized_matrix.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /** Wraps an operator on distributed vectors for a CoarseInverse. */
    std::function<void(MatrixView)>
    in_place(const SubassembledMatrix                             &matrix,
             const std::function<void(DistributedVector &,
                                      const DistributedVector &)> &apply)
    {
      const auto vectors = std::make_shared<std::array<DistributedVector, 2>>();
      for (DistributedVector &vector : *vectors)
        matrix.initialize_dof_vector(vector);
      return [=](const MatrixView X) {
        auto &[load, solution] = *vectors;
        for (unsigned int l = 0; l < X.n_columns; ++l)
          {
            std::copy_n(X.columns(l, 1).data, X.n_rows, load.begin());
            apply(solution, load);
            std::copy_n(solution.begin(), X.n_rows, X.columns(l, 1).data);
          }
      };
    }

    /**
     * One application of BDDC to several loads at once. A coarse matrix has
     * neither a null space nor decoupled unknowns.
     */
    class NextLevel
    {
    public:
      explicit NextLevel(std::unique_ptr<const PreconditionBDDC> preconditioner)
        : bddc(std::move(preconditioner))
        , on_interface(bddc->block_operator())
        , interiors(substructures_of(bddc->schur_complement()))
      {}

      void
      apply(const MatrixView X)
      {
        while (vectors.size() < X.n_columns)
          bddc->schur_complement().initialize_dof_vector(
            vectors.emplace_back());
        VectorList columns;
        ViewList   whole;
        for (unsigned int l = 0; l < X.n_columns; ++l)
          {
            columns.push_back(&vectors[l]);
            whole.emplace_back(X.columns(l, 1).data, X.n_rows);
          }
        const ConstVectorList sources(columns.begin(), columns.end());

        interiors.set_loads({whole.begin(), whole.end()});
        interiors.condense();
        interiors.get_interface_loads(columns);
        on_interface(columns, sources);
        interiors.recover(whole, sources);
      }

    private:
      const std::unique_ptr<const PreconditionBDDC> bddc;
      const BlockOperator                           on_interface;
      InteriorSolver                                interiors;
      std::deque<DistributedVector>                 vectors;
    };

    CoarseInverse
    last_level_inverse(const SubassembledMatrix &matrix, const LastLevel solver)
    {
      if (solver == LastLevel::automatic || matrix.m() == 0)
        return exact_inverse(matrix);
      if (solver != LastLevel::amg)
        return direct_inverse(
          matrix, solver == LastLevel::mumps ? useful_ranks(matrix) : 0);

      const auto amg = std::make_shared<AggregationAMG>(matrix);
      amg->initialize({global_modes(*matrix.layout())});
      const auto cycle = [amg, apply = amg->system().preconditioner](
                           auto &dst, const auto &src) { apply(dst, src); };
      return {in_place(matrix, cycle), amg->memory_consumption()};
    }

    /**
     * The time of a factorization of a coarse matrix in 3-D and of its solves,
     * divided by that of another level. With m unknowns in n subdomains, the
     * factor takes m^3 / n operations and has m^2 / n^(1/3) entries, on one
     * rank. A level takes m^3 / n^2 operations, shared by all ranks. The
     * constants are fitted to the SPE10 and elasticity cases of the benchmark.
     */
    double
    gain_of_a_level(const double m, const double n, const unsigned int n_ranks)
    {
      return n_ranks * (n / 15000 + std::pow(n, 5. / 3) / (15 * m));
    }

    bool
    needs_a_level(const SubassembledMatrix &matrix)
    {
      const SubdomainLayout &layout    = *matrix.layout();
      const unsigned int     dimension = layout.dimension(),
                         n_subdomains  = layout.n_global_subdomains();
      return matrix.m() >
               SizeThresholds::select(size_thresholds.coarse_unknowns_per_level,
                                      dimension) &&
             n_subdomains > 8 * subdomains_per_group(dimension) &&
             (dimension == 2 ||
              gain_of_a_level(matrix.m(),
                              n_subdomains,
                              n_ranks_in(communicator_of(layout))) > 1);
    }
  } // namespace


  CoarseInverse
  invert_coarse_matrix(const SubassembledMatrix               &matrix,
                       const PreconditionBDDC::AdditionalData &data,
                       std::vector<types::global_dof_index>   &sizes)
  {
    sizes.push_back(matrix.m());
    if (data.levels ? *data.levels == 2 || matrix.m() == 0 :
                      !needs_a_level(matrix))
      return last_level_inverse(matrix, data.last_level);

    const auto                       grouped = group_subdomains(matrix);
    PreconditionBDDC::AdditionalData next_level;
    next_level.threshold  = data.threshold;
    next_level.last_level = data.last_level;
    if (data.levels)
      next_level.levels = *data.levels - 1;
    else if (2 * grouped->layout()->n_global_subdomains() >
             matrix.layout()->n_global_subdomains())
      next_level.levels = 2;

    auto bddc = std::make_unique<PreconditionBDDC>();
    bddc->initialize(*grouped, next_level);
    const auto &more = bddc->statistics().coarse_unknowns_by_level;
    sizes.insert(sizes.end(), more.begin(), more.end());
    const std::size_t n_bytes = bddc->memory_consumption();
    const auto        level   = std::make_shared<NextLevel>(std::move(bddc));
    return {[level](const MatrixView X) { level->apply(X); }, n_bytes};
  }
} // namespace tessera::internal
