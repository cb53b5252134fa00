#include "algebra/sparse/elimination_plan.h"

#include <camd.h>

#include <algorithm>
#include <array>
#include <new>
#include <numeric>

#include "algebra/sparse/panel_kernels.h"


namespace tessera::internal
{
  namespace
  {
    using Indices               = std::vector<unsigned int>;
    constexpr unsigned int none = EliminationPlan::none;

    /**
     * The unknowns in CAMD's minimum degree order, those with @p is_last last.
     */
    Indices
    minimum_degree_order(const dealii::SparsityPattern &pattern,
                         const std::vector<bool>       &is_last)
    {
      const unsigned int n      = is_last.size();
      std::vector<int>   starts = {0}, columns, order(n);
      for (unsigned int i = 0; i < n; ++i)
        {
          // deal.II stores the diagonal first, and the rest in ascending order.
          for (auto entry = pattern.begin(i), end = pattern.end(i);
               ++entry != end;)
            columns.push_back(entry->column());
          starts.push_back(columns.size());
        }

      const std::vector<int> stage(is_last.begin(), is_last.end());
      if (columns.empty() || std::count(stage.begin(), stage.end(), 0) == 0)
        std::iota(order.begin(), order.end(), 0);
      else if (camd_order(n,
                          starts.data(),
                          columns.data(),
                          order.data(),
                          nullptr,
                          nullptr,
                          stage.data()) < CAMD_OK)
        throw std::bad_alloc();
      return {order.begin(), order.end()};
    }

    /** Calls @p visit with the step of each unknown that couples to a step. */
    template <typename Visitor>
    void
    for_each_neighbor(const dealii::SparsityPattern &pattern,
                      const EliminationPlan         &plan,
                      const unsigned int             step,
                      const Visitor                 &visit)
    {
      const unsigned int unknown = plan.unknown_of_step[step];
      for (auto entry = pattern.begin(unknown), end = pattern.end(unknown);
           entry != end;
           ++entry)
        visit(plan.step_of_unknown[entry->column()]);
    }

    void
    set_order(EliminationPlan &plan, Indices unknowns)
    {
      plan.unknown_of_step = std::move(unknowns);
      for (unsigned int step = 0; step < plan.n_steps(); ++step)
        plan.step_of_unknown[plan.unknown_of_step[step]] = step;
    }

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
     * of each row.
     */
    std::vector<Column>
    analyze_columns(const dealii::SparsityPattern &pattern,
                    const EliminationPlan         &plan,
                    const unsigned int             n_eliminated)
    {
      const unsigned int n = plan.n_steps();
      Indices            parents(n, none), counts(n), last_row(n, none);
      for (unsigned int row = 0; row < n; ++row)
        for_each_neighbor(pattern, plan, row, [&](unsigned int j) {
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
      constexpr std::size_t tiny_front      = 8;
      constexpr double      tolerated_zeros = 0.07;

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

  } // namespace


  EliminationPlan::EliminationPlan(const dealii::SparsityPattern &pattern,
                                   const std::vector<bool>       &is_other,
                                   const Others                   others,
                                   const Indices                 &order)
    : step_of_unknown(is_other.size(), none)
  {
    Indices unknowns =
      order.empty() ? minimum_degree_order(pattern, is_other) : order;
    unknowns.erase(std::remove_if(unknowns.begin(),
                                  unknowns.end(),
                                  [&](const auto i) { return is_other[i]; }),
                   unknowns.end());
    const unsigned int n_to_eliminate = unknowns.size();
    for (unsigned int i = 0; others == Others::kept && i < is_other.size(); ++i)
      if (is_other[i])
        unknowns.push_back(i);
    set_order(*this, std::move(unknowns));

    find_fronts(pattern, n_to_eliminate);
    find_rows(pattern);
    place_fronts();
  }


  void
  EliminationPlan::find_fronts(const dealii::SparsityPattern &pattern,
                               const unsigned int             n_to_eliminate)
  {
    std::vector<Column> columns =
      analyze_columns(pattern, *this, n_to_eliminate);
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
    Indices final_order = unknown_of_step;
    for (unsigned int j = 0; j < columns.size(); ++j)
      {
        Front &front = fronts[front_of_column[j]];
        final_order[front.first_pivot + front.n_rows++] = unknown_of_step[j];
      }
    set_order(*this, std::move(final_order));
  }


  void
  EliminationPlan::find_rows(const dealii::SparsityPattern &pattern)
  {
    Indices last_front(n_steps(), none);
    for (unsigned int f = 0; f < fronts.size(); ++f)
      {
        Front &front    = fronts[f];
        front.first_row = rows.size();
        const unsigned int end =
          front.parent == none ? n_steps() : front.first_pivot + front.n_pivots;
        for (unsigned int step = front.first_pivot; step < end; ++step)
          rows.push_back(step);

        const auto add_row = [&](const unsigned int step) {
          if (step >= end && step != none &&
              std::exchange(last_front[step], f) != f)
            rows.push_back(step);
        };
        for (unsigned int j = 0; j < front.n_pivots; ++j)
          for_each_neighbor(pattern, *this, front.first_pivot + j, add_row);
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
