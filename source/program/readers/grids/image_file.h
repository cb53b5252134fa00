#pragma once

#include <tuple>

#include "program/readers/grids/grid_data.h"

namespace tessera::program
{
  /** What the numbers of an image's pixels mean. */
  struct PixelFormat
  {
    enum class Kind
    {
      grey,
      palette,
      colour,
      /** Floats, which are taken for the coefficient itself. */
      real
    };

    using Colour = std::array<unsigned int, 3>;

    /** The number of a colour with up to 16 bits in each channel. */
    static double
    pack(const Colour &colour)
    {
      return (colour[0] * 65536. + colour[1]) * 65536. + colour[2];
    }

    bool
    operator==(const PixelFormat &other) const
    {
      return std::tie(kind, black, white, palette) ==
             std::tie(other.kind, other.black, other.white, other.palette);
    }

    Kind kind = Kind::grey;

    /** The levels of a channel. Some TIFF files have white at 0. */
    double black = 0, white = 255;

    std::vector<Colour> palette;
  };

  /** A rectangle of pixels, counted from the top left. */
  struct PixelWindow
  {
    unsigned int left, top, width, height;
  };

  /** An image with one or more pages of equal size and format. */
  class ImageFile
  {
  public:
    ImageFile()                  = default;
    ImageFile(const ImageFile &) = delete;
    ImageFile &
    operator=(const ImageFile &) = delete;
    virtual ~ImageFile()         = default;

    /**
     * Appends a window of a page, row by row, to the first array of @p data.
     * Transparent pixels are marked with set_inactive().
     */
    virtual void
    read_page(unsigned int page, const PixelWindow &window, GridData &data) = 0;

    unsigned int             width = 0, height = 0, n_pages = 1;
    PixelFormat              format;
    std::vector<std::string> warnings;

  protected:
    static void
    set_inactive(GridData &data, const std::size_t cell)
    {
      data.is_inactive.resize(data.size());
      data.is_inactive[cell] = true;
    }
  };

  /** Reads the header. The path and the bytes must outlive the result. */
  std::unique_ptr<ImageFile>
  open_png_image(const std::string &path, std::string_view bytes);

  std::unique_ptr<ImageFile>
  open_tiff_image(const std::string &path, std::string_view bytes);
} // namespace tessera::program
