#include "program/readers/grids/tiff_description.h"

#include "base/errors.h"
#include "program/readers/binary_numbers.h"
#include "program/readers/text_file.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** The whole number that follows @p key, or 1. */
    double
    count_after(const std::string_view text, const std::string_view key)
    {
      const std::size_t place = text.find(key);
      if (place == text.npos)
        return 1;
      const std::string_view rest = text.substr(place + key.size());
      return parse_number(rest.substr(0, rest.find_first_not_of("0123456789")))
        .value_or(1);
    }

    /** The lengths of the indices that the pages run through. */
    std::vector<double>
    page_indices(const std::string_view description, const unsigned int n_found)
    {
      if (starts_with(description, "ImageJ="))
        return {count_after(description, "\nchannels="),
                count_after(description, "\nslices="),
                count_after(description, "\nframes=")};
      if (description.find("<OME") != description.npos)
        {
          // The channels may be samples of a pixel, and then take no pages.
          const double depth = count_after(description, " SizeZ=\""),
                       times = count_after(description, " SizeT=\"");
          return {n_found / std::max(depth * times, 1.), depth, times};
        }

      // tifffile gives the shape of the array, whose first indices are pages.
      std::vector<double>    lengths;
      const std::string_view key = "\"shape\": [";
      const bool             is_truncated =
        description.find("\"truncated\": true") != key.npos;
      if (starts_with(description, "{") && description.find(key) != key.npos)
        {
          std::string_view shape =
            description.substr(description.find(key) + key.size());
          shape = shape.substr(0, shape.find(']'));
          for (double n_pages = 1;
               (n_pages < n_found || (is_truncated && n_pages == 1)) &&
               std::count(shape.begin(), shape.end(), ',') >= 2;
               shape.remove_prefix(shape.find(',') + 1))
            {
              shape.remove_prefix(shape.find_first_not_of(' '));
              n_pages *= lengths.emplace_back(count_after(shape, ""));
            }
        }
      return lengths;
    }
  } // namespace


  unsigned int
  count_tiff_pages(const std::string        &path,
                   const std::string        &description,
                   const unsigned int        n_found,
                   std::vector<std::string> &warnings)
  {
    std::vector<double> lengths = page_indices(description, n_found);
    lengths.erase(std::remove_if(lengths.begin(),
                                 lengths.end(),
                                 [](const double n) { return n <= 1; }),
                  lengths.end());
    if (lengths.size() > 1)
      reject("The pages of '",
             path,
             "' run through ",
             lengths[0],
             " x ",
             lengths[1],
             " channels, slices or times. Save one channel at one time as a "
             "stack of its own.");

    // tifffile calls the pages of any ImageJ stack channels, unless it is told
    // otherwise, so only a few are likely to be real ones.
    if (const double n = count_after(description, "\nchannels=");
        n > 1 && n <= 4)
      warnings.push_back(concatenate(
        "'", path, "' has ", n, " channels, which are taken for layers."));

    const double n_pages = std::max({1. * n_found,
                                     lengths.empty() ? 1 : lengths[0],
                                     count_after(description, "\nimages=")});
    if (n_pages > limits::image_pages)
      reject("'",
             path,
             "' is to have more than ",
             limits::image_pages,
             " pages. Save a part of the stack.");
    return n_pages;
  }
} // namespace tessera::program
