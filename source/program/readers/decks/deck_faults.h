#pragma once

#include "program/readers/decks/deck_record.h"

namespace tessera::program
{
  /**
   * The records of FAULTS and MULTFLT, which may come in any order. The last
   * multiplier of a fault in the GRID section is multiplied by its last one in
   * the EDIT section.
   */
  class DeckFaults
  {
  public:
    void
    add_faces(const DeckRecord &record);

    void
    add_multiplier(const DeckRecord &record, bool is_in_edit);

    /** Multiplies MULTX and its kin on the faces of each fault. */
    void
    apply(DeckArrays &arrays) const;

  private:
    /** By the name of the fault. */
    std::map<std::string, std::vector<DeckRecord>> faces;

    /** Of the GRID and the EDIT section. */
    std::array<std::vector<DeckRecord>, 2> multipliers;
  };
} // namespace tessera::program
