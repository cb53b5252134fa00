#include <tessera/methods/solver_substructuring.h>

#include "base/size_thresholds.h"
#include "support/poisson.h"

namespace tessera::tests
{
  namespace
  {
    /** The number of coarse unknowns, after checking the solution and the
     * spectrum. */
    unsigned int
    checked_coarse_size(
      Poisson<3>             &problem,
      const PrimalConstraints constraints = PrimalConstraints::adaptive)
    {
      PreconditionBDDC                 bddc;
      PreconditionBDDC::AdditionalData data;
      data.constraints = constraints;
      bddc.initialize(problem.matrix, data);
      EXPECT_LT(converged_spectrum(bddc)->lambda_max, 12);
      problem.solve(bddc);
      EXPECT_LT(problem.error_of_solution(), 1e-6);
      return bddc.statistics().n_coarse_unknowns;
    }
  } // namespace


  TEST(CoarseSpaceSize, FacesSufficeForAConstantCoefficient)
  {
    Poisson<3>         problem(unit_box<3>({16, 16, 16}, MeshKind::p4est),
                       1,
                       Partitioner<3>::boxes({{4, 4, 4}}));
    const unsigned int size = checked_coarse_size(problem);

    // Of the 144 faces, the 24 between subdomains with Dirichlet data need
    // nothing.
    if (n_ranks() == 1)
      {
        EXPECT_EQ(size, 120);
        EXPECT_EQ(checked_coarse_size(problem,
                                      PrimalConstraints::adaptive |
                                        PrimalConstraints::vertices),
                  120 + 27);
      }
  }


  TEST(CoarseSpaceSize, RaggedPartsNeedFewOfTheirVertices)
  {
    Poisson<3> problem(unit_box<3>({18, 18, 18}), 1, Partitioner<3>::graph(60));
    EXPECT_LT(checked_coarse_size(problem),
              0.6 * checked_coarse_size(problem,
                                        PrimalConstraints::adaptive |
                                          PrimalConstraints::vertices));
  }


  TEST(CoarseSpaceSize, InclusionsThatMeetInAnEdgeOrAVertexKeepTheirConstraint)
  {
    // The two stiff cubes lie in diagonal subdomains, and share no face.
    for (const double z : {0.375, 0.625})
      {
        const auto coefficient = [z](const dealii::Point<3> &p) {
          const auto is_near = [&](const dealii::Point<3> &center) {
            return p.distance(center) < 0.15;
          };
          return is_near({0.375, 0.375, 0.375}) || is_near({0.625, 0.625, z}) ?
                   1e6 :
                   1;
        };
        Poisson<3> problem(unit_box<3>({8, 8, 8}),
                           1,
                           Partitioner<3>::boxes({{2, 2, 2}}),
                           coefficient);
        EXPECT_GT(checked_coarse_size(problem), 0);
      }
  }


  TEST(CoarseSpaceSize, ALevelIsAddedOnlyIfItCostsLess)
  {
    Poisson<3> problem(
      unit_box<3>({16, 16, 16}), 1, Partitioner<3>::boxes({{8, 8, 8}}));
    using Primal = PrimalConstraints;
    for (const Primal constraints :
         {Primal::faces, Primal::faces | Primal::edges | Primal::vertices})
      {
        internal::size_thresholds.coarse_unknowns_per_level = {500, 500};
        internal::size_thresholds.subdomains_per_group_side = {2, 2};
        PreconditionBDDC                 bddc;
        PreconditionBDDC::AdditionalData data;
        data.constraints = constraints;
        bddc.initialize(problem.matrix, data);

        // Many unknowns in each subdomain make a level dear, unless ranks share
        // it.
        EXPECT_EQ(bddc.statistics().coarse_unknowns_by_level.size() > 1,
                  constraints == Primal::faces || n_ranks() > 1);
        problem.solve(bddc);
        EXPECT_LT(problem.error_of_solution(), 1e-9);
      }
    internal::size_thresholds = {};
  }
} // namespace tessera::tests
