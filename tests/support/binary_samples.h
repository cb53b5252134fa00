#pragma once

// Writers of the binary formats of arrays, images and archives.

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace tessera::tests
{
  std::string
  numpy_file(const std::string &type,
             const std::string &shape,
             const std::string &payload,
             bool               is_fortran_order = false);

  template <typename Number>
  std::string
  raw_bytes(const std::vector<Number> &values)
  {
    return {reinterpret_cast<const char *>(values.data()),
            values.size() * sizeof(Number)};
  }

  /** The rows are packed as the format has them; @p chunks go before the data.
   */
  std::string
  png_file(unsigned int                                            width,
           unsigned int                                            depth,
           unsigned int                                            colour_type,
           const std::vector<std::string>                         &rows,
           const std::vector<std::pair<std::string, std::string>> &chunks = {});

  /** An integer of up to eight bytes. */
  std::string
  integer_bytes(std::uint64_t number,
                unsigned int  width,
                bool          is_big_endian = false);

  /** A zip archive of names and contents, as numpy.savez writes one. */
  std::string
  zip_file(const std::vector<std::pair<std::string, std::string>> &members,
           bool is_deflated = true,
           bool is_zip64    = false);

  /** A page of a TIFF file. Its tags add to, or replace, those of 8-bit grey.
   */
  struct TiffPage
  {
    unsigned int width, height;

    /** The strips, or the tiles if a tag gives their width. */
    std::vector<std::string> blocks;

    std::map<unsigned int, std::vector<unsigned int>> tags        = {};
    std::string                                       description = "";
  };

  std::string
  tiff_file(const std::vector<TiffPage> &pages,
            bool                         is_big_endian = false,
            bool                         is_big_tiff   = false);

  /** A stream in zlib's format. */
  std::string
  deflated(const std::string &bytes);
} // namespace tessera::tests
