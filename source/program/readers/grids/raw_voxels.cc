#include <cmath>

#include "base/errors.h"
#include "program/readers/binary_numbers.h"
#include "program/readers/grids/grid_formats.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** NumPy's name of a type, with `be` after it if it is big-endian. */
    std::string
    name_of_type(const NumberType &type)
    {
      return concatenate(type.kind == 'f' ? "float" :
                         type.kind == 'i' ? "int" :
                                            "uint",
                         8 * type.width,
                         type.is_big_endian ? "be" : "");
    }

    NumberType
    type_named(const std::string &path, const std::string &name)
    {
      for (const char kind : {'u', 'i', 'f'})
        for (unsigned int width = kind == 'f' ? 4 : 1; width <= 8; width *= 2)
          for (const bool is_big_endian : {false, true})
            if (name_of_type({kind, width, is_big_endian}) == name)
              return {kind, width, is_big_endian};
      reject("'",
             path,
             "': ",
             in_quotes(name),
             " is not a type of raw voxels. Give one such as uint8, int16 or "
             "float32, or uint16be for big-endian.");
    }

    /** Numbers from a few long runs, spread over the file. */
    std::vector<double>
    sample_voxels(const std::string_view bytes, const NumberType &type)
    {
      constexpr std::size_t n_runs = 64, run = 4096;
      const std::size_t     n = bytes.size() / type.width;
      std::vector<double>   values;
      for (std::size_t start = 0; start < n; start += std::max(run, n / n_runs))
        for (std::size_t i = start; i < std::min(start + run, n); ++i)
          values.push_back(type.at(bytes, i));
      return values;
    }

    /** Whether the numbers could be labels or coefficients. */
    bool
    are_plausible(const std::vector<double> &values, const char kind)
    {
      return std::all_of(values.begin(), values.end(), [&](const double x) {
        return kind == 'f' ? x == 0 || (x > 1e-30 && x < 1e30) : x < 256;
      });
    }

    double
    total_variation(const std::vector<double> &values)
    {
      double sum = 0;
      for (std::size_t i = 1; i < values.size(); ++i)
        sum += std::abs(values[i] - values[i - 1]);
      return sum;
    }

    /** The only type of this width that makes sense of the bytes, if any. */
    std::optional<NumberType>
    infer_type(const std::string_view bytes, const unsigned int width)
    {
      const NumberType little = {'u', width, false}, big = {'u', width, true};
      if (width == 1 || bytes.find_first_not_of('\0') == bytes.npos)
        return little;
      if (width == 2)
        {
          // In the wrong byte order, small steps between neighbours are jumps.
          const auto first  = sample_voxels(bytes, little),
                     second = sample_voxels(bytes, big);
          const double a = total_variation(first), b = total_variation(second);
          if (4 * a < b ||
              (first == second &&
               std::all_of(first.begin(), first.end(), [](const double x) {
                 return x == 0 || x == 65535;
               })))
            return little;
          return 4 * b < a ? std::optional(big) : std::nullopt;
        }

      std::vector<NumberType> types;
      for (const char kind : {'u', 'f'})
        for (const bool is_big_endian : {false, true})
          if (const NumberType type = {kind, width, is_big_endian};
              are_plausible(sample_voxels(bytes, type), kind))
            types.push_back(type);
      if (types.size() != 1)
        return std::nullopt;

      // Two floats pass for a double, if the grid is too small by half.
      if (width == 8 && types[0].kind == 'f')
        {
          const auto halves =
            sample_voxels(bytes, {'f', 4, types[0].is_big_endian});
          bool has_low_half = false;
          for (std::size_t i = types[0].is_big_endian; i < halves.size();
               i += 2)
            has_low_half = has_low_half || halves[i] != 0;
          if (has_low_half && are_plausible(halves, 'f'))
            return std::nullopt;
        }
      return types[0];
    }

    /** The bytes for each cell of the stated grid, or 0 if none fit. */
    unsigned int
    fitting_width(const std::string_view bytes, const GridRequest &request)
    {
      for (unsigned int width = 1; request.stated && width <= 8; width *= 2)
        if (width * n_cells_of(*request.stated) == bytes.size())
          return width;
      return 0;
    }

    [[noreturn]] void
    reject_misfit(const std::string &path,
                  const double       n_bytes,
                  const GridRequest &request)
    {
      std::string cube;
      for (unsigned int width = 8; width > 0; width /= 2)
        if (const double n = std::round(std::cbrt(n_bytes / width));
            n > 1 && n * n * n * width == n_bytes)
          cube = concatenate(" A cube of ",
                             n,
                             ", ",
                             n,
                             ", ",
                             n,
                             " with ",
                             8 * width,
                             " bits would.");
      reject("'",
             path,
             "' is not a text file, nor in another known format. If it holds "
             "raw voxels, its ",
             static_cast<std::uint64_t>(n_bytes),
             request.stated ?
               " bytes do not fit Coefficient/Grid with 8, 16, "
               "32 or 64 bits for each cell and no header." :
               " bytes must fit Coefficient/Grid, which is empty.",
             cube,
             " If it is UTF-16 text, save it as UTF-8.");
    }
  } // namespace


  bool
  fits_raw_voxels(const std::string_view bytes, const GridRequest &request)
  {
    if (fitting_width(bytes, request) == 0)
      return false;

    // A table may have a fitting length by chance.
    const bool is_utf16 =
      starts_with(bytes, "\xff\xfe") || starts_with(bytes, "\xfe\xff");
    std::size_t n = 0, n_controls = 0, n_separators = 0, n_high = 0;
    for (const unsigned char byte :
         bytes.substr(0, 1 << 16).substr(is_utf16 ? 2 : 0))
      if (byte != 0 || !is_utf16)
        {
          const bool is_space = std::isspace(byte) != 0 || byte == '\x1a';
          ++n;
          n_controls += byte < ' ' && !is_space;
          n_separators += is_space || byte == ',' || byte == ';' || byte == '*';
          n_high += byte > 127;
        }
    const bool has_digits = bytes.find_first_of("0123456789") != bytes.npos;
    return n_controls > (is_utf16 ? n / 8 : 0) || 2 * n_high > n ||
           64 * (n_separators + 1) < n || !has_digits;
  }


  void
  parse_raw_voxels(const std::string_view bytes,
                   const GridRequest     &request,
                   GridData              &data)
  {
    const unsigned int width = fitting_width(bytes, request);
    const auto         named = request.selector.empty() ?
                                 std::nullopt :
                                 std::optional(type_named(data.path, request.selector));
    if (width == 0)
      reject_misfit(data.path, bytes.size(), request);
    if (named && named->width != width)
      reject("'",
             data.path,
             "' has ",
             8 * width,
             " bits for each cell of Coefficient/Grid, so it does not hold ",
             request.selector,
             ". Check both.");

    const auto type = named ? named : infer_type(bytes, width);
    if (!type)
      reject(
        "'",
        data.path,
        "' has ",
        8 * width,
        " bits for each cell, but its values do not show their type and "
        "byte order. Check that Coefficient/Grid is the whole file's. Then "
        "name the type after the file, as in '",
        data.path,
        ":",
        name_of_type({width == 2 ? 'u' : 'f', width, false}),
        "', with 'be' at the end for big-endian.");
    if (!named && width > 1)
      data.warnings.push_back(
        concatenate("'",
                    data.path,
                    "' is read as raw voxels of the type ",
                    name_of_type(*type),
                    ". To confirm that, add ':",
                    name_of_type(*type),
                    "' to its name."));

    request.settle_region(data, *request.stated);
    data.has_shape        = false;
    data.has_square_cells = true;
    data.is_image         = type->kind != 'f';
    if (data.is_image && width <= 2)
      data.white = std::exp2(8 * width - (type->kind == 'i')) - 1;
    data.values[0].reserve(data.size());
    data.for_each_index_in_file([&](const std::size_t i) {
      data.values[0].push_back(type->at(bytes, i));
    });
  }
} // namespace tessera::program
