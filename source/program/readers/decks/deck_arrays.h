#pragma once

#include <map>

#include "base/errors.h"
#include "program/readers/grids/grid_data.h"

namespace tessera::program
{
  /** The cells from `first` to `last` in each direction, counted from 1. */
  struct DeckBox
  {
    std::size_t
    size() const;

    GridCounts first;
    GridCounts last;
  };

  /** Adds a warning unless it is there already, or there are many. */
  void
  warn_once(GridData &data, const std::string &message);

  /** For what belongs to no single line of the deck. */
  template <typename... Parts>
  void
  warn_about_deck(GridData &data, const Parts &...parts)
  {
    warn_once(data, internal::concatenate("'", data.path, "': ", parts...));
  }

  template <typename... Parts>
  [[noreturn]] void
  refuse_deck(const GridData &data, const Parts &...parts)
  {
    internal::reject("'", data.path, "': ", parts...);
  }

  /**
   * The arrays of an Eclipse deck while it is read. An entry that has not been
   * set is NaN, unless its array starts at 1. The GridData must outlive this
   * object, and have its counts before an array is used.
   */
  class DeckArrays
  {
  public:
    explicit DeckArrays(GridData &data);

    DeckBox
    whole_grid() const;

    /** Whether the array has values without any keyword. */
    static bool
    starts_at_one(const std::string &name);

    bool
    has(const std::string &name) const;

    /** Creates the array if need be. */
    std::vector<double> &
    operator[](const std::string &name);

    /** Removes an array and returns it; empty if there is none. */
    std::vector<double>
    take(const std::string &name);

    /** Visits the cells of a box in storage order, and counts that as work. */
    void
    for_each_cell(const DeckBox                               &box,
                  const std::function<void(std::size_t cell)> &visit);

    /** Throws once all calls together exceed a limit. */
    void
    count_work(std::size_t n_steps);

    [[noreturn]] void
    refuse_value(const std::string &name, std::size_t cell, const char *advice);

    GridData &data;

  private:
    std::map<std::string, std::vector<double>> arrays;
    double                                     work = 0;
  };
} // namespace tessera::program
