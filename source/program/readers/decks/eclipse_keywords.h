#pragma once

#include <string>

namespace tessera::program
{
  /** What an Eclipse keyword means for a diffusion problem. */
  enum class KeywordKind
  {
    /** An array with a value for each cell of the current BOX. */
    array,
    /** An array of factors, which are 1 unless they are given. */
    multiplier,
    /** An array of region numbers. */
    regions,
    /** COORD and ZCORN. */
    corner_points,
    /** An operation such as MULTIPLY, with records that name a box. */
    operation,
    /** An operation such as MULTIREG, with records that name a region. */
    region_operation,
    /**
     * An operation that is accepted only on arrays that do not affect the flow.
     */
    unsupported_operation,
    /** A list of records about faults or the boundaries between regions. */
    list,
    /** A unit or a rule for the whole grid, with at most one record. */
    setting,
    /** DXV, DYV and DZV. */
    widths,
    /**
     * A keyword that the reader handles individually, such as INCLUDE or BOX.
     */
    control,
    /** The start of a section that no longer describes the grid. */
    later_section,
    /**
     * A keyword that is rejected, because ignoring it would change the answer.
     */
    unsupported,
    /** A keyword without data that can be ignored. */
    flag,
    harmless,
    unknown
  };

  /** Classifies a @p keyword, which must be in upper case. */
  KeywordKind
  kind_of_keyword(const std::string &keyword);

  /** Whether the reader keeps an array of this name. */
  bool
  is_stored_array(const std::string &name);

  /** Whether a known keyword stands alone, without any record. */
  bool
  takes_no_data(const std::string &keyword);

  /** The error message for an unsupported keyword or array. */
  std::string
  refusal_of_keyword(const std::string &keyword);

  /**
   * The supported keyword that is one typing error away from @p keyword, or "".
   */
  std::string
  misspelt_keyword(const std::string &keyword);
} // namespace tessera::program
