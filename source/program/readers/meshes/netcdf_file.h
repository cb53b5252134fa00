#pragma once

#include <map>
#include <string>
#include <vector>

#include "program/readers/binary_numbers.h"

namespace tessera::program
{
  /** An array of a netCDF file. It refers to the file's bytes. */
  struct NetcdfVariable
  {
    std::size_t
    size() const
    {
      return data.size() / type.width;
    }

    double
    operator[](const std::size_t i) const
    {
      return type.at(data, i);
    }

    std::vector<std::size_t>                shape;
    NumberType                              type;
    std::string_view                        data;
    std::map<std::string, std::string_view> attributes;
  };

  /**
   * The variables of a file in one of netCDF's classic formats (CDF-1, 2 and
   * 5), apart from those that grow with time. Throws ExcInvalidInput.
   */
  std::map<std::string, NetcdfVariable>
  parse_netcdf_file(const std::string &path, std::string_view bytes);
} // namespace tessera::program
