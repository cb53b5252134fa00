#include "methods/krylov/condensed_problems.h"

#include "substructuring/local/substructures.h"

namespace tessera::internal
{
  namespace
  {
    bool
    are_all_zero(const ViewList &vectors, MPI_Comm communicator)
    {
      bool are_zero = true;
      for (const auto &entries : vectors)
        are_zero = are_zero &&
                   std::all_of(entries.begin(),
                               entries.end(),
                               [](const double entry) { return entry == 0; });
      return dealii::Utilities::MPI::min(are_zero ? 1 : 0, communicator) == 1;
    }
  } // namespace


  CondensedProblems::CondensedProblems(
    const SchurComplement         &schur,
    const ViewList                &whole_solutions,
    const ConstViewList           &whole_loads,
    const DistributedVector *const ignored_residual)
    : solutions(whole_loads.size())
    , loads(whole_loads.size())
    , schur(schur)
    , whole_solutions(whole_solutions)
    , whole_loads(whole_loads)
  {
    for (unsigned int l = 0; l < loads.size(); ++l)
      {
        schur.initialize_dof_vector(solutions[l]);
        schur.initialize_dof_vector(loads[l]);
      }
    if (!are_all_zero(whole_solutions,
                      substructures_of(schur).interface.communicator))
      {
        schur.gather({whole_solutions.begin(), whole_solutions.end()});
        schur.to_interface(list_of<VectorList>(solutions),
                           SchurComplement::Interiors::ignore);
      }
    schur.gather_loads(whole_loads);
    schur.to_interface(list_of<VectorList>(loads),
                       SchurComplement::Interiors::eliminate);
    schur.holds_condensed_load = true;

    for (unsigned int l = 0; l < loads.size(); ++l)
      {
        if (ignored_residual != nullptr)
          loads[l] -= *ignored_residual;
        penalized_values.push_back(
          schur.extract_penalized_values(solutions[l], loads[l]));
      }
  }


  void
  CondensedProblems::recover()
  {
    for (unsigned int l = 0; l < penalized_values.size(); ++l)
      solutions[l] += penalized_values[l];
    schur.from_interface(
      whole_solutions, list_of<ConstVectorList>(solutions), whole_loads);
  }
} // namespace tessera::internal
