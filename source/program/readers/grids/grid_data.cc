#include <cmath>

#include "base/errors.h"
#include "base/memory.h"
#include "program/readers/file_kind.h"
#include "program/readers/grids/grid_formats.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    std::string
    format_counts(const GridCounts &counts)
    {
      return concatenate(counts[0], ", ", counts[1], ", ", counts[2]);
    }

    GridCounts
    without_ones(GridCounts counts)
    {
      std::fill(std::remove(counts.begin(), counts.end(), 1U), counts.end(), 1);
      return counts;
    }

    void
    check_values(const GridData &data)
    {
      for (unsigned int d = 0; d < 3; ++d)
        for (std::size_t cell = 0; cell < data.values[d].size(); ++cell)
          if (const double value = data.values[d][cell];
              !(value >= 0 && std::isfinite(value)) && data.is_active(cell))
            reject(
              "'",
              data.path,
              "': ",
              data.name_of(cell),
              " has the value ",
              value,
              data.is_isotropic() ? "" : concatenate(" along ", "xyz"[d]),
              ". It must be positive and finite, or 0 to leave the cell out.");
    }

    void
    check_memory(const GridData &data)
    {
      // A deck has up to a dozen arrays.
      constexpr double bytes_per_cell = 100;
      const double     n_cells        = n_cells_of(data.counts);
      if (n_cells * bytes_per_cell > usable_memory())
        reject("'",
               data.path,
               "' is to have ",
               n_cells,
               " cells, which would take ",
               std::ceil(n_cells * bytes_per_cell / 1e9),
               " GB to read. Check its dimensions and Coefficient/Grid, or use "
               "a part of it: Coefficient/Region crops an image or an array.");
    }

    GridRegion
    region_of(const GridRequest &request, const GridCounts &whole)
    {
      return request.region ? request.region(whole) : GridRegion{{}, whole};
    }

    /** Crops a grid that was read as a whole. */
    void
    crop(GridData &data, const GridRegion &region)
    {
      if (region.counts == data.counts)
        return;
      if (data.geometry)
        reject("Coefficient/Region cannot crop the geometry of the deck '",
               data.path,
               "'. Leave it empty, and choose layers with Coefficient/Layers.");
      data.file_counts = data.counts;
      data.first       = region.first;
      data.counts      = region.counts;

      const auto crop_array = [&](auto &array) {
        std::size_t n = 0;
        if (!array.empty())
          data.for_each_index_in_file(
            [&](const std::size_t i) { array[n++] = array[i]; });
        array.resize(n);
      };
      crop_array(data.is_inactive);
      for (unsigned int d = 0; d < 3; ++d)
        {
          crop_array(data.values[d]);
          if (std::vector<double> &widths = data.widths[d]; !widths.empty())
            {
              widths.erase(widths.begin(), widths.begin() + region.first[d]);
              widths.resize(region.counts[d]);
            }
        }
    }

    void
    parse_grid_text(const std::string_view bytes,
                    const GridRequest     &request,
                    GridData              &data)
    {
      check_unpacked_size(data.path, bytes.size());
      if (std::string text = decode_text(data.path, std::string(bytes));
          is_eclipse_deck(text))
        parse_eclipse_deck(std::move(text), request, data);
      else
        parse_number_table(text, request, data);
      crop(data, region_of(request, data.counts));
    }
  } // namespace


  std::size_t
  GridData::size() const
  {
    return std::size_t(counts[0]) * counts[1] * counts[2];
  }

  std::string
  GridData::name_of(const std::size_t cell) const
  {
    return concatenate("cell (",
                       first[0] + cell % counts[0] + 1,
                       ", ",
                       first[1] + cell / counts[0] % counts[1] + 1,
                       ", ",
                       first[2] + cell / counts[0] / counts[1] + 1,
                       ")");
  }

  bool
  GridData::is_isotropic() const
  {
    return values[1].empty() && values[2].empty();
  }


  GridCounts
  GridRequest::whole_grid(const std::string               &path,
                          const std::optional<GridCounts> &own) const
  {
    if (!own && !stated && !fallback)
      reject("'",
             path,
             "' does not say what shape its grid has. Give "
             "Coefficient/Grid, or DIMENS before the arrays of a deck.");
    if (own && stated && without_ones(*own) != without_ones(*stated))
      reject("'",
             path,
             "' has ",
             format_counts(*own),
             " cells along x, y and z, but Coefficient/Grid says ",
             format_counts(*stated),
             ". Leave that empty. Coefficient/Region chooses a part.");
    return own ? *own : stated ? *stated : *fallback;
  }


  void
  GridRequest::settle(GridData                        &data,
                      const std::optional<GridCounts> &own) const
  {
    data.has_shape   = own.has_value();
    data.counts      = whole_grid(data.path, own);
    data.file_counts = data.counts;
    check_memory(data);
    if (check)
      check(region_of(*this, data.counts).counts);
  }


  void
  GridRequest::settle_region(GridData &data, const GridCounts &own) const
  {
    const GridRegion kept = region_of(*this, whole_grid(data.path, own));
    data.has_shape        = true;
    data.file_counts      = own;
    data.first            = kept.first;
    data.counts           = kept.counts;
    check_memory(data);
    if (check)
      check(data.counts);
  }


  GridData
  parse_grid_data(const std::string     &path,
                  const std::string_view bytes,
                  const GridRequest     &request)
  {
    GridData data;
    data.path           = path;
    const FileKind kind = kind_of_file(path, bytes);
    const bool     is_image =
      kind.format == FileFormat::png || kind.format == FileFormat::tiff;
    const bool is_unknown = kind.format == FileFormat::unmarked;
    if (!is_unknown && kind.format != FileFormat::zip &&
        kind.format != FileFormat::foreign)
      kind.refuse_selector(path, request.selector);
    if (kind.format == FileFormat::zip)
      parse_numpy_archive(bytes, request, data);
    else if (is_image)
      parse_image(bytes, request, data);
    else if (kind.format == FileFormat::numpy)
      parse_numpy_array(bytes, request, data);
    else if (kind.is_mesh())
      reject("'",
             path,
             "' is ",
             kind.name,
             ", and not values on a grid. Give it as Mesh/Files with "
             "Mesh/Source = file, and its coefficients with Coefficient/Source "
             "= materials.");
    else if (!is_unknown)
      kind.refuse(path);
    else if (!request.selector.empty() || is_binary_data(bytes) ||
             fits_raw_voxels(bytes, request))
      parse_raw_voxels(bytes, request, data);
    else
      parse_grid_text(bytes, request, data);
    check_values(data);
    return data;
  }


  GridData
  read_grid_data(const std::string &path, GridRequest request)
  {
    std::string file;
    std::tie(file, request.selector) = split_selector(path);

    const std::vector<std::string> slices = find_slices(file);
    if (slices.size() > 1)
      {
        GridData data;
        data.path = path;
        read_slices(slices, request, data);
        check_values(data);
        return data;
      }
    if (!slices.empty())
      file = slices[0];
    return parse_grid_data(file, FileBytes(file).view(), request);
  }
} // namespace tessera::program
