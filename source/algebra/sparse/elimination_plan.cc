#include "algebra/sparse/elimination_plan.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "algebra/sparse/panel_kernels.h"
#include "base/size_thresholds.h"

namespace tessera::internal
{
  namespace
  {
    using Indices               = std::vector<unsigned int>;
    constexpr unsigned int none = EliminationPlan::none;

    /** The graph of a pattern's off-diagonal entries among the @p unknowns. */
    CompressedGraph
    graph_of(const dealii::SparsityPattern &pattern, const Indices &unknowns)
    {
      CompressedGraph graph;
      if (unknowns.empty())
        return graph;

      std::vector<int> node_of(pattern.n_rows(), -1);
      for (unsigned int node = 0; node < unknowns.size(); ++node)
        node_of[unknowns[node]] = node;
      graph.neighbors.resize(pattern.n_nonzero_elements());
      int count = 0;
      for (const unsigned int i : unknowns)
        {
          // deal.II stores the diagonal first, and the rest in ascending order.
          for (auto entry = pattern.begin(i), end = pattern.end(i);
               ++entry != end;)
            {
              graph.neighbors[count] = node_of[entry->column()];
              count += graph.neighbors[count] >= 0 ? 1 : 0;
            }
          graph.starts.push_back(count);
        }
      graph.neighbors.resize(count);
      return graph;
    }

    /** A graph whose nodes are identified by their position in an order. */
    struct OrderedGraph
    {
      OrderedGraph(const CompressedGraph &graph, const std::vector<int> &order)
        : graph(graph)
        , order(order)
        , position_of(order.size())
      {
        for (unsigned int position = 0; position < order.size(); ++position)
          position_of[order[position]] = position;
      }

      template <typename Visitor>
      void
      for_each_neighbor(const unsigned int position, const Visitor &visit) const
      {
        const int end = graph.starts[order[position] + 1];
        for (int k = graph.starts[order[position]]; k < end; ++k)
          visit(position_of[graph.neighbors[k]]);
      }

      const CompressedGraph  &graph;
      const std::vector<int> &order;
      Indices                 position_of;
    };

    /**
     * A column of the factor, and the supernode that it forms with the columns
     * merged into it.
     */
    struct Column
    {
      unsigned int parent           = none;
      unsigned int n_below_diagonal = 0;
      unsigned int n_pivots         = 1;
      std::size_t  n_stored_zeros   = 0;
      bool         is_merged        = false;
    };

    /**
     * The elimination tree and the column counts, by a walk through the subtree
     * of each row [Liu 1990].
     */
    std::vector<Column>
    analyze_columns(const OrderedGraph &graph, const unsigned int n_eliminated)
    {
      const unsigned int n = graph.order.size();
      Indices            parents(n, none), counts(n), last_row(n, none);
      for (unsigned int row = 0; row < n; ++row)
        graph.for_each_neighbor(row, [&](unsigned int j) {
          for (; j < std::min(row, n_eliminated) && last_row[j] != row;
               j = parents[j])
            {
              last_row[j] = row;
              parents[j]  = std::min(parents[j], row);
              ++counts[j];
            }
        });

      std::vector<Column> columns(n_eliminated);
      for (unsigned int j = 0; j < n_eliminated; ++j)
        columns[j] = {std::min(parents[j], n_eliminated), counts[j]};
      return columns;
    }

    /**
     * Supernode amalgamation: moves the pivots of @p child into @p parent if
     * that adds few explicit zeros, or if the result is tiny. Tiny fronts cost
     * more in bookkeeping than in arithmetic.
     */
    void
    try_merge(Column &child, Column &parent)
    {
      static const std::size_t tiny_front      = tune("TINY", 8);
      static const double      tolerated_zeros = tune("ZEROS", 0.07);

      const std::size_t n_pivots = child.n_pivots + parent.n_pivots;
      const std::size_t n_zeros =
        child.n_stored_zeros + parent.n_stored_zeros +
        std::size_t(child.n_pivots) *
          (parent.n_pivots + parent.n_below_diagonal - child.n_below_diagonal);
      const std::size_t n_entries =
        n_pivots * (n_pivots + 1) / 2 + n_pivots * parent.n_below_diagonal;
      if (n_pivots > tiny_front && n_zeros > tolerated_zeros * n_entries)
        return;

      parent.n_pivots       = n_pivots;
      parent.n_stored_zeros = n_zeros;
      child.is_merged       = true;
    }

    /** Offers each column its children, those with most rows first. */
    void
    amalgamate(std::vector<Column> &columns)
    {
      Indices children(columns.size());
      std::iota(children.begin(), children.end(), 0);
      std::sort(
        children.begin(), children.end(), [&](const auto a, const auto b) {
          return std::tie(columns[a].parent, columns[b].n_below_diagonal, a) <
                 std::tie(columns[b].parent, columns[a].n_below_diagonal, b);
        });
      for (const unsigned int child : children)
        if (columns[child].parent < columns.size())
          try_merge(columns[child], columns[columns[child].parent]);
    }

    /**
     * For each column, the number of its supernode in a postorder of their
     * tree. The last entry is for the root above all columns.
     */
    Indices
    number_supernodes(const std::vector<Column> &columns)
    {
      const unsigned int n = columns.size();
      Indices            subtree_sizes(n + 1);
      for (unsigned int j = 0; j < n; ++j)
        {
          subtree_sizes[j] += columns[j].is_merged ? 0 : 1;
          subtree_sizes[columns[j].parent] += subtree_sizes[j];
        }

      // A subtree takes the highest numbers that its parent has left.
      Indices numbers(n + 1), ends(n + 1);
      numbers[n] = ends[n] = subtree_sizes[n];
      for (unsigned int j = n; j-- > 0;)
        {
          const Column &column = columns[j];
          ends[j]    = ends[column.parent] - (column.is_merged ? 0 : 1);
          numbers[j] = column.is_merged ? numbers[column.parent] : ends[j];
          ends[column.parent] -= subtree_sizes[j];
        }
      return numbers;
    }

    Indices
    indices_of_false(const std::vector<bool> &flags)
    {
      Indices indices;
      for (unsigned int i = 0; i < flags.size(); ++i)
        if (!flags[i])
          indices.push_back(i);
      return indices;
    }
  } // namespace


  EliminationPlan::EliminationPlan(const dealii::SparsityPattern &pattern,
                                   const std::vector<bool>       &is_kept)
    : step_of_unknown(is_kept.size(), none)
  {
    Indices all(is_kept.size());
    std::iota(all.begin(), all.end(), 0);
    const CompressedGraph graph = graph_of(pattern, all);

    const unsigned int n_interior =
      std::count(is_kept.begin(), is_kept.end(), false);
    std::vector<int> order(all.begin(), all.end());
    if (n_interior > 0)
      order = constrained_order(graph, {is_kept.begin(), is_kept.end()});
    std::sort(order.begin() + n_interior, order.end());
    build(graph, all, order, n_interior);
  }


  EliminationPlan::EliminationPlan(const dealii::SparsityPattern &pattern,
                                   const std::vector<bool>       &is_left_out,
                                   const Ordering                 ordering)
    : step_of_unknown(is_left_out.size(), none)
  {
    const Indices         unknowns = indices_of_false(is_left_out);
    const CompressedGraph graph    = graph_of(pattern, unknowns);
    build(graph, unknowns, fill_reducing_order(graph, ordering), graph.size());
  }


  void
  EliminationPlan::build(const CompressedGraph  &graph,
                         const Indices          &unknowns,
                         const std::vector<int> &order,
                         const unsigned int      n_to_eliminate)
  {
    std::vector<Column> columns =
      analyze_columns(OrderedGraph(graph, order), n_to_eliminate);
    amalgamate(columns);
    const Indices front_of_column = number_supernodes(columns);
    fronts.resize(front_of_column.back() + 1);
    for (unsigned int j = 0; j < columns.size(); ++j)
      if (!columns[j].is_merged)
        fronts[front_of_column[j]].parent = front_of_column[columns[j].parent];

    // Reorder the pivots, so that those of a front are consecutive.
    for (unsigned int j = 0; j < columns.size(); ++j)
      ++fronts[front_of_column[j]].n_pivots;
    for (unsigned int f = 0; f < fronts.size(); ++f)
      {
        fronts[f].first_pivot = front_of_pivot.size();
        front_of_pivot.insert(front_of_pivot.end(), fronts[f].n_pivots, f);
      }
    std::vector<int> final_order = order;
    for (unsigned int j = 0; j < columns.size(); ++j)
      {
        Front &front = fronts[front_of_column[j]];
        final_order[front.first_pivot + front.n_rows++] = order[j];
      }
    for (const int node : final_order)
      {
        step_of_unknown[unknowns[node]] = unknown_of_step.size();
        unknown_of_step.push_back(unknowns[node]);
      }

    const OrderedGraph by_step(graph, final_order);
    Indices            last_front(n_steps(), none);
    for (unsigned int f = 0; f < fronts.size(); ++f)
      {
        Front &front    = fronts[f];
        front.first_row = rows.size();
        const unsigned int end =
          front.parent == none ? n_steps() : front.first_pivot + front.n_pivots;
        for (unsigned int step = front.first_pivot; step < end; ++step)
          rows.push_back(step);

        const auto add_row = [&](const unsigned int step) {
          if (step >= end && std::exchange(last_front[step], f) != f)
            rows.push_back(step);
        };
        for (unsigned int j = 0; j < front.n_pivots; ++j)
          by_step.for_each_neighbor(front.first_pivot + j, add_row);
        for (unsigned int c = front.last_child; c != none;
             c              = fronts[c].previous_sibling)
          for (unsigned int i = fronts[c].n_pivots; i < fronts[c].n_rows; ++i)
            add_row(rows[fronts[c].first_row + i]);
        std::sort(rows.begin() + front.first_row + front.n_pivots, rows.end());

        front.n_rows = rows.size() - front.first_row;
        if (front.parent != none)
          front.previous_sibling =
            std::exchange(fronts[front.parent].last_child, f);
      }
    rows.shrink_to_fit();
    place_fronts();
  }


  void
  EliminationPlan::place_fronts()
  {
    // The fronts lie on two stacks, by the parity of their depth, so that a
    // front is never on the same stack as its children.
    Indices stack_of(fronts.size());
    for (unsigned int f = fronts.size() - 1; f-- > 0;)
      stack_of[f] = 1 - stack_of[fronts[f].parent];

    constexpr std::size_t margin = 8;
    const auto            area   = [&](const Front &front) {
      return margin + std::size_t(front.stride()) * front.n_rows;
    };
    std::array<std::size_t, 2> top = {}, peak = {};
    for (unsigned int f = 0; f < fronts.size(); ++f)
      {
        Front             &front = fronts[f];
        const unsigned int stack = stack_of[f];
        front.workspace_offset   = top[stack] + margin;
        top[stack] += area(front);
        peak[stack] = std::max(peak[stack], top[stack]);
        for (unsigned int c = front.last_child; c != none;
             c              = fronts[c].previous_sibling)
          top[1 - stack] -= area(fronts[c]);

        front.factor_offset = factor_size;
        factor_size += PanelKernels::n_entries(front.n_rows, front.n_pivots);
        largest_front = std::max(largest_front, front.n_rows);
      }
    for (unsigned int f = 0; f < fronts.size(); ++f)
      fronts[f].workspace_offset += stack_of[f] * peak[0];
    workspace_size = peak[0] + peak[1];
  }
} // namespace tessera::internal
