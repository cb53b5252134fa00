#include "substructuring/local/interior_solver.h"

#include "base/threads.h"

namespace tessera::internal
{
  InteriorSolver::InteriorSolver(const Substructures &substructures)
    : substructures(substructures)
  {}


  void
  InteriorSolver::resize(const unsigned int n_loads)
  {
    whole.resize(restriction_of(*substructures.layout), n_loads);
    on_interface.resize(*substructures.interface.restriction, n_loads);
  }


  void
  InteriorSolver::set_loads(const ConstViewList &loads)
  {
    resize(loads.size());
    for (unsigned int l = 0; l < loads.size(); ++l)
      restriction_of(*substructures.layout)
        .gather(loads[l], whole.views(), l, [&](const unsigned int s) {
          substructures.interface.subdomains[s].keep_entries_of_leader(
            whole[s].columns(l, 1).data);
        });
  }


  void
  InteriorSolver::set_zero_load()
  {
    resize(1);
    for (const MatrixView local : whole.views())
      clear(local);
  }


  void
  InteriorSolver::condense()
  {
    parallel_for(whole.views().size(), [&](const unsigned int s) {
      substructures.subdomains[s].interior->condense(whole[s]);
    });
  }


  void
  InteriorSolver::get_interface_loads(const VectorList &dst)
  {
    const Interface &interface = substructures.interface;
    parallel_for(whole.views().size(), [&](const unsigned int s) {
      const std::vector<unsigned int> &unknowns =
        interface.subdomains[s].unknowns;
      for (unsigned int l = 0; l < dst.size(); ++l)
        for (unsigned int i = 0; i < unknowns.size(); ++i)
          on_interface[s](i, l) = whole[s](unknowns[i], l);
    });
    interface.restriction->sum(on_interface.views(), dst);
  }


  void
  InteriorSolver::recover(const ViewList        &solutions,
                          const ConstVectorList &interface_values)
  {
    const Interface &interface = substructures.interface;
    interface.restriction->gather(
      interface_values, on_interface.views(), [&](const unsigned int s) {
        const LocalInterface &local = interface.subdomains[s];
        for (unsigned int l = 0; l < solutions.size(); ++l)
          for (unsigned int i = 0; i < local.unknowns.size(); ++i)
            whole[s](local.unknowns[i], l) = on_interface[s](i, l);
        substructures.subdomains[s].interior->recover(whole[s]);
        for (unsigned int l = 0; l < solutions.size(); ++l)
          local.keep_entries_of_leader(whole[s].columns(l, 1).data);
      });
    for (unsigned int l = 0; l < solutions.size(); ++l)
      restriction_of(*substructures.layout).sum(whole.views(), l, solutions[l]);
  }


  void
  InteriorSolver::free_work_space()
  {
    whole        = {};
    on_interface = {};
  }
} // namespace tessera::internal
