#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <gtest/gtest.h>

#include <optional>

// With --mpi this is one of several ranks. Without it MPI stays off, which lets
// a test start mpirun itself.
int
main(int argc, char **argv) // NOLINT(bugprone-exception-escape)
{
  testing::InitGoogleTest(&argc, argv);

  constexpr unsigned int                                  n_threads = 2;
  std::optional<dealii::Utilities::MPI::MPI_InitFinalize> mpi;
  if (argc > 1 && argv[1] == std::string("--mpi"))
    {
      mpi.emplace(argc, argv, n_threads);
      if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) > 0)
        GTEST_FLAG_SET(brief, true);
    }
  dealii::MultithreadInfo::set_thread_limit(n_threads);

  const int                status = RUN_ALL_TESTS();
  const testing::UnitTest &tests  = *testing::UnitTest::GetInstance();
  if (status != 0 || tests.test_to_run_count() == 0)
    return 1;
  constexpr int skipped = 77;
  return tests.skipped_test_count() > 0 ? skipped : 0;
}
