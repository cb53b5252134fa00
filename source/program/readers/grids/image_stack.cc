#include "base/errors.h"
#include "program/readers/file_kind.h"
#include "program/readers/grids/grid_formats.h"
#include "program/readers/grids/image_file.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    std::unique_ptr<ImageFile>
    open_image(const std::string &path, const std::string_view bytes)
    {
      const FileKind kind = kind_of_file(path, bytes);
      if (kind.format == FileFormat::png)
        return open_png_image(path, bytes);
      if (kind.format == FileFormat::tiff)
        return open_tiff_image(path, bytes);
      if (kind.format == FileFormat::foreign)
        kind.refuse(path);
      reject("The slice '",
             path,
             "' is not a PNG or TIFF image. Choose the slices with a pattern "
             "such as slice_*.png.");
    }

    /** The colour of a pixel of an image that is not real-valued. */
    PixelFormat::Colour
    colour_of(const double pixel, const PixelFormat &format)
    {
      const auto bits = static_cast<std::uint64_t>(pixel);
      const auto low  = static_cast<unsigned int>(bits & 0xffff);
      if (format.kind == PixelFormat::Kind::palette)
        return format.palette[bits];
      if (format.kind == PixelFormat::Kind::grey)
        return {low, low, low};
      return {static_cast<unsigned int>(bits >> 32),
              static_cast<unsigned int>(bits >> 16 & 0xffff),
              low};
    }

    /**
     * Turns the pixels into grey levels if all visible ones are grey, and else
     * into the indices of the palette or into 0xRRGGBB.
     */
    void
    interpret_pixels(const PixelFormat &format, GridData &data)
    {
      data.is_image = format.kind != PixelFormat::Kind::real;
      if (!data.is_image)
        return;

      std::vector<double> &pixels   = data.values[0];
      const bool           has_hues = format.kind != PixelFormat::Kind::grey;
      bool                 is_grey  = true;
      for (std::size_t i = 0; has_hues && is_grey && i < pixels.size(); ++i)
        {
          const auto [red, green, blue] = colour_of(pixels[i], format);
          is_grey = (red == green && red == blue) || !data.is_active(i);
        }
      if (is_grey)
        {
          data.black = format.black;
          data.white = format.white;
        }

      const unsigned int shift = format.white > 255 ? 8 : 0;
      if (is_grey ? has_hues : format.kind == PixelFormat::Kind::colour)
        for (double &pixel : pixels)
          {
            const auto [red, green, blue] = colour_of(pixel, format);
            pixel                         = is_grey ?
                                              red :
                                              red >> shift << 16 | green >> shift << 8 | blue >> shift;
          }
    }

    /**
     * Converts slices of several formats to colours of 8 bits. PNG writers
     * often give each slice the smallest format that holds its colours.
     */
    PixelFormat
    unify_formats(const std::vector<PixelFormat> &formats,
                  const std::string              *paths,
                  GridData                       &data)
    {
      const std::size_t n_pixels = data.size() / formats.size();
      for (std::size_t slice = 0; slice < formats.size(); ++slice)
        {
          const PixelFormat &format = formats[slice];
          if (format.kind == PixelFormat::Kind::real || format.black != 0 ||
              format.white > 255)
            {
              const std::size_t odd =
                std::adjacent_find(formats.begin(),
                                   formats.end(),
                                   std::not_fn(std::equal_to())) -
                formats.begin();
              reject("The slices '",
                     paths[odd],
                     "' and '",
                     paths[odd + 1],
                     "' have different types of pixels. Save all slices with "
                     "the same bit depth.");
            }
          for (std::size_t i = 0; i < n_pixels; ++i)
            {
              double &pixel  = data.values[0][slice * n_pixels + i];
              auto    colour = colour_of(pixel, format);
              for (unsigned int &level : colour)
                level = level * 255 / static_cast<unsigned int>(format.white);
              pixel = PixelFormat::pack(colour);
            }
        }
      return {PixelFormat::Kind::colour, 0, 255, {}};
    }

    PixelWindow
    window_in_plane(const GridData &data, const unsigned int vertical)
    {
      return {data.first[0],
              data.first[vertical],
              data.counts[0],
              data.counts[vertical]};
    }
  } // namespace


  void
  parse_image(const std::string_view bytes,
              const GridRequest     &request,
              GridData              &data)
  {
    const auto image      = open_image(data.path, bytes);
    const bool is_section = image->n_pages == 1;
    request.settle_region(
      data,
      is_section ? GridCounts{{image->width, 1, image->height}} :
                   GridCounts{{image->width, image->height, image->n_pages}});
    data.warnings = image->warnings;
    data.values[0].reserve(data.size());
    if (is_section)
      image->read_page(0, window_in_plane(data, 2), data);
    else
      for (unsigned int z = 0; z < data.counts[2]; ++z)
        image->read_page(data.first[2] + z, window_in_plane(data, 1), data);
    interpret_pixels(image->format, data);
  }


  void
  read_slices(const std::vector<std::string> &paths,
              const GridRequest              &request,
              GridData                       &data)
  {
    {
      const FileBytes file(paths[0]);
      const auto      image = open_image(paths[0], file.view());
      request.settle_region(data,
                            {{image->width,
                              image->height,
                              static_cast<unsigned int>(paths.size())}});
      data.warnings = image->warnings;
    }
    data.values[0].reserve(data.size());

    std::vector<PixelFormat> formats;
    for (unsigned int z = 0; z < data.counts[2]; ++z)
      {
        const std::string &path = paths[data.first[2] + z];
        const FileBytes    file(path);
        const auto         image = open_image(path, file.view());
        if (image->n_pages > 1)
          reject("The slice '",
                 path,
                 "' has ",
                 image->n_pages,
                 " pages. Give that file alone, or slices of one page.");
        if (image->width != data.file_counts[0] ||
            image->height != data.file_counts[1])
          reject("The slice '",
                 path,
                 "' has ",
                 image->width,
                 " x ",
                 image->height,
                 " pixels, but '",
                 paths[0],
                 "' has ",
                 data.file_counts[0],
                 " x ",
                 data.file_counts[1],
                 ". Crop all slices to one size.");
        image->read_page(0, window_in_plane(data, 1), data);
        formats.push_back(image->format);
      }
    const bool are_alike =
      std::equal(formats.begin() + 1, formats.end(), formats.begin());
    interpret_pixels(are_alike ?
                       formats[0] :
                       unify_formats(formats, &paths[data.first[2]], data),
                     data);
  }
} // namespace tessera::program
