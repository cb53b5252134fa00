#include "algebra/sparse/ordering.h"

#include <camd.h>
#include <cholmod.h>

#include <algorithm>
#include <new>
#include <numeric>

#include "base/threads.h"

namespace tessera::internal
{
  namespace
  {
    std::vector<int>
    best_order(const CompressedGraph &graph)
    {
      cholmod_sparse pattern = {};
      pattern.nrow = pattern.ncol = graph.size();
      pattern.nzmax               = graph.neighbors.size();
      pattern.p                   = const_cast<int *>(graph.starts.data());
      pattern.i                   = const_cast<int *>(graph.neighbors.data());
      pattern.stype = pattern.sorted = pattern.packed = 1;
      pattern.itype                                   = CHOLMOD_INT;
      pattern.xtype                                   = CHOLMOD_PATTERN;

      std::vector<int>      order(graph.size());
      const std::lock_guard lock(metis_mutex());
      cholmod_common        common = {};
      cholmod_start(&common);
      common.print              = 0;
      common.supernodal         = CHOLMOD_SIMPLICIAL;
      common.nmethods           = 2;
      common.method[0].ordering = CHOLMOD_AMD;
      common.method[1].ordering = CHOLMOD_METIS;
      cholmod_factor *symbolic  = cholmod_analyze(&pattern, &common);
      const bool      is_done   = symbolic != nullptr;
      if (is_done)
        std::copy_n(static_cast<const int *>(symbolic->Perm),
                    order.size(),
                    order.begin());
      cholmod_free_factor(&symbolic, &common);
      cholmod_finish(&common);
      if (!is_done)
        throw std::bad_alloc();
      return order;
    }
  } // namespace


  std::vector<int>
  fill_reducing_order(const CompressedGraph &graph, const Ordering ordering)
  {
    return ordering == Ordering::best && !graph.neighbors.empty() ?
             best_order(graph) :
             constrained_order(graph, std::vector<int>(graph.size()));
  }


  std::vector<int>
  constrained_order(const CompressedGraph  &graph,
                    const std::vector<int> &is_last)
  {
    std::vector<int> order(graph.size());
    if (graph.neighbors.empty())
      {
        std::iota(order.begin(), order.end(), 0);
        std::stable_partition(order.begin(), order.end(), [&](const int i) {
          return is_last[i] == 0;
        });
      }
    else if (camd_order(graph.size(),
                        graph.starts.data(),
                        graph.neighbors.data(),
                        order.data(),
                        nullptr,
                        nullptr,
                        is_last.data()) < CAMD_OK)
      throw std::bad_alloc();
    return order;
  }
} // namespace tessera::internal
