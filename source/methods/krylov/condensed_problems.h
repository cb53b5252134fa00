#pragma once

#include <tessera/substructuring/schur_complement.h>

namespace tessera::internal
{
  /**
   * Some loads and their initial guesses, reduced to the interface. Each step
   * reads the interior factors once for all of them. The Schur complement and
   * the whole vectors must outlive this object, and its condense() must
   * not be called before recover(). All functions are collective.
   */
  class CondensedProblems
  {
  public:
    /** The @p ignored_residual is subtracted from each condensed load. */
    CondensedProblems(const SchurComplement   &schur,
                      const ViewList          &whole_solutions,
                      const ConstViewList     &whole_loads,
                      const DistributedVector *ignored_residual = nullptr);

    /** Sets the whole solutions from those on the interface. */
    void
    recover();

    /** On the interface, without values that a penalty imposes. */
    std::vector<DistributedVector> solutions, loads;

  private:
    const SchurComplement         &schur;
    const ViewList                 whole_solutions;
    const ConstViewList            whole_loads;
    std::vector<DistributedVector> penalized_values;
  };

  /** A VectorList or a ConstVectorList of all the @p vectors. */
  template <typename List>
  List
  list_of(std::vector<DistributedVector> &vectors)
  {
    List list;
    list.reserve(vectors.size());
    for (DistributedVector &vector : vectors)
      list.push_back(&vector);
    return list;
  }
} // namespace tessera::internal
