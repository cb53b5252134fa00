#pragma once

#include <string>
#include <vector>

namespace tessera::program
{
  /**
   * The number of pages that a TIFF file should have, by the description that
   * ImageJ, OME or Python's tifffile left in it; at least @p n_found. Throws
   * ExcInvalidInput if the pages run through several indices, such as depth and
   * time, since they are not one stack then.
   */
  unsigned int
  count_tiff_pages(const std::string        &path,
                   const std::string        &description,
                   unsigned int              n_found,
                   std::vector<std::string> &warnings);
} // namespace tessera::program
