// Solves generated problems, and checks each against a direct solve.

#include <deal.II/base/multithread_info.h>

#include <unistd.h>

#include <iostream>

#include "base/errors.h"
#include "support/generated/methods.h"

namespace tessera::tests
{
  using namespace dealii;

  namespace
  {
    /** For a reduction by 1e-8, with the default method. */
    constexpr unsigned int most_iterations = 40;

    /**
     * From these sensitivities on, a solver may refuse the problem as lost to
     * rounding. The other methods amplify rounding errors more than BDDC does.
     */
    constexpr double excusable_for_default = 3e-3, excusable_for_others = 1e-4;

    struct Tally
    {
      unsigned int n_failed = 0, n_refused = 0, n_unconverged = 0;
      unsigned int largest_count = 0;
    };

    /** Returns what has gone wrong, if anything. */
    std::string
    check_method(const Case   &choices,
                 const System &system,
                 const bool    is_default,
                 Tally        &tally)
    {
      Outcome outcome;
      try
        {
          outcome =
            solve(choices,
                  system,
                  is_default ? Case::Method::bddc : choices.other_method);
        }
      catch (const SolverControl::NoConvergence &)
        {
          // The other methods are not robust to every coefficient.
          tally.n_unconverged += is_default ? 0 : 1;
          return is_default ? "no convergence" : "";
        }
      catch (const ExceptionBase &exception)
        {
          const bool is_excused =
            system.sensitivity >
              (is_default ? excusable_for_default : excusable_for_others) ||
            (!is_default && choices.other_method == Case::Method::feti &&
             choices.reaction < 0);
          tally.n_refused += is_excused ? 1 : 0;
          return is_excused ?
                   "" :
                   internal::concatenate(internal::message_of(exception),
                                         " (",
                                         internal::location_of(exception).file,
                                         ":",
                                         internal::location_of(exception).line,
                                         ")");
        }

      if (!(outcome.error <
            1e-6 + 20 * (system.sensitivity +
                         (is_default ? 0 : outcome.admitted_error))))
        return internal::concatenate("the error is ", outcome.error);
      if (!is_default)
        return "";

      tally.largest_count = std::max(tally.largest_count, outcome.n_iterations);
      return outcome.n_iterations > most_iterations ?
               internal::concatenate(outcome.n_iterations, " iterations") :
               "";
    }

    void
    check_case(const Case &choices, std::ostream &log, Tally &tally)
    {
      internal::size_thresholds = choices.thresholds;
      MultithreadInfo::set_thread_limit(choices.n_threads);

      std::string faults;
      try
        {
          const System system = create_system(choices);
          for (const bool is_default : {true, false})
            if (const auto fault =
                  check_method(choices, system, is_default, tally);
                !fault.empty())
              faults +=
                internal::concatenate(is_default ? "\n  default method: " :
                                                   "\n  other method: ",
                                      fault,
                                      " (",
                                      system.matrix->m(),
                                      " unknowns, sensitivity ",
                                      system.sensitivity,
                                      ")");
        }
      catch (const ExceptionBase &exception)
        {
          faults = "\n  assembly: " + internal::message_of(exception);
        }

      if (faults.empty())
        return;
      ++tally.n_failed;
      log << "Seed " << choices.seed << ": " << choices.describe() << faults
          << std::endl;
    }
  } // namespace
} // namespace tessera::tests


int
main(int argc, char **argv) // NOLINT(bugprone-exception-escape)
{
  using namespace tessera::tests;

  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  std::ostream log(dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) ==
                       0 ?
                     std::cout.rdbuf() :
                     nullptr);
  if (argc != 3)
    {
      log << "Usage: [mpirun -np N] tessera-stress FIRST_SEED COUNT\n";
      return 2;
    }

  const unsigned int first = std::stoul(argv[1]), count = std::stoul(argv[2]);
  Tally              tally;
  for (unsigned int seed = first; seed < first + count; ++seed)
    {
      // The alarm ends a process that hangs, and this line tells where.
      if (count == 1)
        log << "Solving " << Case(seed).describe() << std::endl;
      else if ((seed - first) % 100 == 0)
        log << "Seeds from " << seed << std::endl;
      alarm(300);
      check_case(Case(seed), log, tally);
    }

  log << "The default method took at most " << tally.largest_count
      << " iterations. " << tally.n_refused
      << " solves were refused for a valid reason, and " << tally.n_unconverged
      << " of other methods reported no convergence.\n"
      << count - tally.n_failed << " passed, " << tally.n_failed << " failed"
      << std::endl;
  return tally.n_failed == 0 ? 0 : 1;
}
