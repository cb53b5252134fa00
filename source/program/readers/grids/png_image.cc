#include "base/features.h"
#ifdef TESSERA_WITH_PNG
#include <png.h>
#endif

#include <cstring>

#include "base/errors.h"
#include "program/readers/grids/image_file.h"

namespace tessera::program
{
  using namespace internal;

#ifdef TESSERA_WITH_PNG
  namespace
  {
    /**
     * The raw samples of an image. libpng's simplified interface would apply
     * gamma correction, which changes facies numbers.
     */
    class PngImage : public ImageFile
    {
    public:
      PngImage(const std::string &path, const std::string_view bytes)
        : path(path)
        , unread(bytes)
        , png(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, ignore))
        , info(png_create_info_struct(png))
      {}

      ~PngImage() override
      {
        png_destroy_read_struct(&png, &info, nullptr);
      }

      void
      read_header()
      {
        guarded([&] {
          png_set_read_fn(png, this, supply);
          png_read_info(png, info);
          depth = png_get_bit_depth(png, info);
          png_set_packing(png);
          png_set_interlace_handling(png);
          png_read_update_info(png, info);
        });
        n_channels = png_get_channels(png, info);
        is_indexed = png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE;
        png_get_PLTE(png, info, &palette, &n_colours);
        png_get_tRNS(png, info, &opacities, &n_opacities, &transparent);
        width        = png_get_image_width(png, info);
        height       = png_get_image_height(png, info);
        format.kind  = is_indexed     ? PixelFormat::Kind::palette :
                       n_channels > 2 ? PixelFormat::Kind::colour :
                                        PixelFormat::Kind::grey;
        format.white = is_indexed ? 255 : (1U << depth) - 1;
        for (int i = 0; is_indexed && i < n_colours; ++i)
          format.palette.push_back(
            {palette[i].red, palette[i].green, palette[i].blue});
      }

      void
      read_page(unsigned int /*page*/,
                const PixelWindow &window,
                GridData          &data) override
      {
        read_pixels();
        for (std::size_t y = window.top; y < window.top + window.height; ++y)
          for (std::size_t x = window.left; x < window.left + window.width; ++x)
            {
              const std::size_t pixel = y * width + x;
              if (is_indexed && int(sample(pixel, 0)) >= n_colours)
                refuse("a pixel is outside the palette");
              if (is_transparent(pixel))
                set_inactive(data, data.values[0].size());
              data.values[0].push_back(format.kind ==
                                           PixelFormat::Kind::colour ?
                                         PixelFormat::pack(colour(pixel)) :
                                         sample(pixel, 0));
            }
      }

    private:
      void
      read_pixels()
      {
        const std::size_t length = png_get_rowbytes(png, info);
        check_unpacked_size(path, 1. * length * height);
        std::vector<png_bytep> rows(height);
        samples.resize(length * rows.size());
        for (std::size_t row = 0; row < rows.size(); ++row)
          rows[row] = &samples[row * length];
        guarded([&] { png_read_image(png, rows.data()); });
      }

      unsigned int
      sample(const std::size_t pixel, const unsigned int channel) const
      {
        const std::size_t i = pixel * n_channels + channel;
        return depth == 16 ? samples[2 * i] << 8 | samples[2 * i + 1] :
                             samples[i];
      }

      using Colour = PixelFormat::Colour;

      Colour
      colour(const std::size_t pixel) const
      {
        return {sample(pixel, 0), sample(pixel, 1), sample(pixel, 2)};
      }

      bool
      is_transparent(const std::size_t pixel) const
      {
        if (is_indexed)
          return int(sample(pixel, 0)) < n_opacities &&
                 opacities[sample(pixel, 0)] == 0;
        if (n_channels % 2 == 0)
          return sample(pixel, n_channels - 1) == 0;
        return n_opacities > 0 &&
               (n_channels == 1 ? sample(pixel, 0) == transparent->gray :
                                  colour(pixel) == Colour{transparent->red,
                                                          transparent->green,
                                                          transparent->blue});
      }

      [[noreturn]] void
      refuse(const std::string &cause) const
      {
        reject(
          "'", path, "' is a damaged PNG image: ", cause, ". Save it again.");
      }

      /**
       * libpng reports errors by longjmp, which skips destructors, so @p calls
       * must not own resources.
       */
      template <typename Calls>
      void
      guarded(const Calls &calls)
      {
        if (info == nullptr)
          throw std::bad_alloc();
        if (setjmp(png_jmpbuf(png)) != 0)
          refuse(error);
        calls();
      }

      static void
      fail(png_structp png, const char *message)
      {
        static_cast<PngImage *>(png_get_error_ptr(png))->error = message;
        png_longjmp(png, 1);
      }

      static void
      ignore(png_structp /*png*/, const char * /*warning*/)
      {}

      static void
      supply(png_structp png, png_bytep destination, const std::size_t n)
      {
        std::string_view &unread =
          static_cast<PngImage *>(png_get_io_ptr(png))->unread;
        if (n > unread.size())
          png_error(png, "it is cut short");
        std::memcpy(destination, unread.data(), n);
        unread.remove_prefix(n);
      }

      const std::string    &path;
      std::string_view      unread;
      std::string           error;
      png_structp           png;
      png_infop             info;
      unsigned int          depth       = 0;
      unsigned int          n_channels  = 0;
      bool                  is_indexed  = false;
      png_colorp            palette     = nullptr;
      int                   n_colours   = 0;
      png_bytep             opacities   = nullptr;
      int                   n_opacities = 0;
      png_color_16p         transparent = nullptr;
      std::vector<png_byte> samples;
    };
  } // namespace


  std::unique_ptr<ImageFile>
  open_png_image(const std::string &path, const std::string_view bytes)
  {
    auto image = std::make_unique<PngImage>(path, bytes);
    image->read_header();
    return image;
  }
#else
  std::unique_ptr<ImageFile>
  open_png_image(const std::string &path, const std::string_view /*bytes*/)
  {
    reject_without(
      "libpng", "The image '" + path + "'", "Save it as a NumPy array");
  }
#endif
} // namespace tessera::program
