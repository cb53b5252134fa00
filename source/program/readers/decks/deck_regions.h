#pragma once

#include "program/readers/decks/deck_record.h"

namespace tessera::program
{
  /** MULTNUM, FLUXNUM or OPERNUM, as item @p i names it. Empty if defaulted. */
  std::string
  region_array_named(const DeckRecord &record, std::size_t i);

  /** The region of each cell. Refuses the @p record if an active one has none.
   */
  const std::vector<double> &
  regions_for(const DeckRecord  &record,
              const std::string &name,
              DeckArrays        &arrays);

  /**
   * The transmissibility multipliers of MULTREGT. For each pair of regions the
   * last record counts. A record that names one region twice applies inside
   * that region and on its boundary.
   */
  class RegionMultipliers
  {
  public:
    /** Takes all records of a deck, once its arrays are final. */
    void
    initialize(const std::vector<DeckRecord> &records, DeckArrays &arrays);

    /** Whether all multipliers are 1. */
    bool
    is_neutral() const;

    double
    between(std::size_t  cell,
            std::size_t  other,
            unsigned int axis,
            bool         are_neighbours) const;

  private:
    struct Rule
    {
      std::size_t record_number;
      double      multiplier;
      std::string axes;
      bool        is_for_neighbours;
      bool        is_for_others;
    };

    struct Partition
    {
      std::vector<double> region_of_cell;

      /** The lower region comes first, and -1 stands for any. */
      std::map<std::pair<double, double>, Rule> rules;
    };

    std::map<std::string, Partition> partitions;
  };
} // namespace tessera::program
