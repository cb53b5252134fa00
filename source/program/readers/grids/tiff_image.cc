#include "base/features.h"
#ifdef TESSERA_WITH_TIFF
#include "program/readers/grids/tiff_handle.h"
#endif

#include <cmath>

#include "program/readers/binary_numbers.h"
#include "program/readers/grids/image_file.h"
#include "program/readers/grids/tiff_description.h"

namespace tessera::program
{
  using namespace internal;

#ifdef TESSERA_WITH_TIFF
  namespace
  {
    /**
     * The raw samples of a stack. libtiff's RGBA interface would reduce them to
     * 8 bits, and replace the indices of a palette.
     */
    class TiffImage : public ImageFile
    {
    public:
      TiffImage(const std::string &path, const std::string_view bytes)
        : path(path)
        , tiff(bytes)
      {
        if (tiff == nullptr)
          refuse_damaged(0);
        const std::string description =
          tiff.tag<const char *>(TIFFTAG_IMAGEDESCRIPTION, "");
        list_pages();
        n_pages = count_tiff_pages(path, description, offsets.size(), warnings);
        if (n_pages > offsets.size())
          find_contiguous_pages();
      }

      void
      read_page(const unsigned int page,
                const PixelWindow &window,
                GridData          &data) override
      {
        const std::size_t start = data.values[0].size();
        data.values[0].resize(start +
                              std::size_t(window.width) * window.height);
        if (!contiguous_pages.empty())
          return copy_block(contiguous_pages.substr(page * page_size()),
                            {0, 0, width, height},
                            0,
                            window,
                            start,
                            data);

        select(page);
        const bool        is_tiled = TIFFIsTiled(tiff) != 0;
        const std::size_t block_width =
          is_tiled ? tiff.tag<uint32_t>(TIFFTAG_TILEWIDTH, 0) : width;
        const std::size_t block_height =
          is_tiled ? tiff.tag<uint32_t>(TIFFTAG_TILELENGTH, 0) :
                     std::min(height, tiff.tag(TIFFTAG_ROWSPERSTRIP, height));
        // A tile may reach beyond a small image, but not by much.
        if (block_width == 0 || block_width > std::max(2 * width, 2048U) ||
            block_height == 0 || block_height > std::max(2 * height, 2048U))
          refuse("has strips or tiles of an impossible size");
        check_unpacked_size(path, 1. * row_size(block_width) * block_height);

        for (std::size_t top = window.top / block_height * block_height;
             top < window.top + window.height;
             top += block_height)
          for (std::size_t left = window.left / block_width * block_width;
               left < window.left + window.width;
               left += block_width)
            for (unsigned int plane = 0; plane < n_planes(); ++plane)
              {
                const PixelWindow block = {
                  unsigned(left),
                  unsigned(top),
                  unsigned(block_width),
                  unsigned(is_tiled ? block_height :
                                      std::min(block_height, height - top))};
                copy_block(decode(page, block, plane),
                           block,
                           plane,
                           window,
                           start,
                           data);
              }
      }

    private:
      /** How the samples of a page are stored. */
      struct Layout
      {
        auto
        tied() const
        {
          return std::tie(
            bits, n_channels, sample_format, has_alpha, is_planar);
        }

        unsigned int bits, n_channels, sample_format;
        bool         has_alpha, is_planar;
      };

      template <typename... Parts>
      [[noreturn]] void
      refuse(const Parts &...parts) const
      {
        reject("The TIFF image '",
               path,
               "' ",
               parts...,
               ". Save it again as a stack of grey pages of one size.");
      }

      [[noreturn]] void
      refuse_damaged(const std::size_t page) const
      {
        const std::string &cause =
          TiffHandle::error.empty() ? TiffHandle::warning : TiffHandle::error;
        reject("The TIFF image '",
               path,
               "' is damaged or cut short at page ",
               page + 1,
               cause.empty() ? "" : " (" + cause + ")",
               ". Copy or save it again.");
      }

      /** Finds the pages, without thumbnails and masks, and compares them. */
      void
      list_pages()
      {
        for (unsigned int n = 1;; ++n)
          {
            if ((tiff.tag<uint32_t>(TIFFTAG_SUBFILETYPE, 0) &
                 (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0)
              add_page();
            if (TIFFLastDirectory(tiff) != 0)
              break;
            if (n == limits::image_pages)
              refuse("has more than ", n, " pages");
            TiffHandle::error.clear();
            if (TIFFReadDirectory(tiff) == 0)
              refuse_damaged(n);
          }
        if (offsets.empty())
          refuse("has only thumbnails or masks");
      }

      void
      add_page()
      {
        const auto own_width  = tiff.tag<uint32_t>(TIFFTAG_IMAGEWIDTH, 0),
                   own_height = tiff.tag<uint32_t>(TIFFTAG_IMAGELENGTH, 0);
        const Layout      own_layout = read_layout();
        const PixelFormat own_format = read_format(own_layout);
        offsets.push_back(TIFFCurrentDirOffset(tiff));
        if (offsets.size() == 1)
          {
            std::tie(width, height, layout, format) =
              std::tie(own_width, own_height, own_layout, own_format);
            if (std::min(width, height) == 0 || std::max(width, height) > 1e9)
              refuse("has ", width, " x ", height, " pixels");
            if (is_lossy())
              warnings.push_back(
                "'" + path +
                "' is compressed with JPEG, which has changed its values.");
            if (tiff.tag<uint16_t>(TIFFTAG_ORIENTATION, 1) != 1)
              warnings.push_back("'" + path +
                                 "' asks to be shown turned or mirrored. Its "
                                 "rows are used in the order they are stored.");
          }
        if (own_width != width || own_height != height)
          refuse("has ",
                 own_width,
                 " x ",
                 own_height,
                 " pixels on page ",
                 offsets.size(),
                 ", but ",
                 width,
                 " x ",
                 height,
                 " on the first");
        if (own_layout.tied() != layout.tied() || !(own_format == format))
          refuse("has another type of pixels or another palette on page ",
                 offsets.size(),
                 " than on the first");
      }

      bool
      is_lossy() const
      {
        const auto method = tiff.tag<uint16_t>(TIFFTAG_COMPRESSION, 1);
        return method == COMPRESSION_JPEG || method == COMPRESSION_OJPEG;
      }

      Layout
      read_layout() const
      {
        uint16_t  n_extra = 0;
        uint16_t *extra   = nullptr;
        TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &n_extra, &extra);
        const Layout own = {
          tiff.tag<uint16_t>(TIFFTAG_BITSPERSAMPLE, 1),
          tiff.tag<uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1),
          tiff.tag<uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT),
          n_extra == 1 && extra[0] != EXTRASAMPLE_UNSPECIFIED,
          tiff.tag<uint16_t>(TIFFTAG_PLANARCONFIG, 1) == PLANARCONFIG_SEPARATE};
        const bool is_whole = own.bits == 8 || own.bits == 16 || own.bits == 32;
        if (own.sample_format == SAMPLEFORMAT_IEEEFP ?
              own.bits != 32 && own.bits != 64 :
            own.sample_format == SAMPLEFORMAT_INT ?
              !is_whole :
              own.sample_format != SAMPLEFORMAT_UINT ||
                !(is_whole || (own.bits > 0 && own.bits < 16)))
          refuse("has samples of ",
                 own.bits,
                 " bits that are neither integers of up to 32 bits nor floats "
                 "of 32 or 64");
        if (tiff.tag<uint32_t>(TIFFTAG_IMAGEDEPTH, 1) != 1)
          refuse("has a volume on one page");
        if (const auto method = tiff.tag<uint16_t>(TIFFTAG_COMPRESSION, 1);
            TIFFIsCODECConfigured(method) == 0)
          refuse("uses the compression ", method, ", which libtiff lacks here");
        return own;
      }

      PixelFormat
      read_format(const Layout &own) const
      {
        const auto model =
          tiff.tag<uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
        const bool is_grey = model <= PHOTOMETRIC_MINISBLACK;
        if (model > PHOTOMETRIC_PALETTE)
          refuse("has colours that are not RGB, such as CMYK or YCbCr");
        if (own.n_channels !=
            (model == PHOTOMETRIC_RGB ? 3U : 1U) + own.has_alpha)
          refuse("has ", own.n_channels, " channels in each pixel");
        if (!is_grey &&
            (own.bits > 16 || own.sample_format != SAMPLEFORMAT_UINT))
          refuse("has colours that are not unsigned integers of up to 16 bits");

        PixelFormat result;
        result.white =
          std::exp2(own.bits - (own.sample_format == SAMPLEFORMAT_INT)) - 1;
        if (own.sample_format == SAMPLEFORMAT_IEEEFP)
          result.kind = PixelFormat::Kind::real;
        else if (model == PHOTOMETRIC_MINISWHITE)
          std::swap(result.black, result.white);
        else if (model == PHOTOMETRIC_RGB)
          result.kind = PixelFormat::Kind::colour;
        else if (model == PHOTOMETRIC_PALETTE)
          return read_palette(own.bits);
        return result;
      }

      PixelFormat
      read_palette(const unsigned int bits) const
      {
        uint16_t *red = nullptr, *green = nullptr, *blue = nullptr;
        if (TIFFGetField(tiff, TIFFTAG_COLORMAP, &red, &green, &blue) == 0)
          refuse("lacks its palette");
        PixelFormat result = {PixelFormat::Kind::palette, 0, 255, {}};
        // A palette should have 16 bits, but some writers use only the low 8.
        unsigned int shift = 0;
        for (unsigned int i = 0; i < 1U << bits; ++i)
          if ((red[i] | green[i] | blue[i]) > 255)
            shift = 8;
        for (unsigned int i = 0; i < 1U << bits; ++i)
          result.palette.push_back({unsigned(red[i]) >> shift,
                                    unsigned(green[i]) >> shift,
                                    unsigned(blue[i]) >> shift});
        return result;
      }

      /** ImageJ describes only the first page of a stack of over 4 GB. */
      void
      find_contiguous_pages()
      {
        select(0);
        const auto *starts =
          tiff.tag<uint64_t *>(TIFFTAG_STRIPOFFSETS, nullptr);
        if (offsets.size() > 1 || starts == nullptr || TIFFIsTiled(tiff) != 0 ||
            n_planes() > 1 ||
            tiff.tag<uint16_t>(TIFFTAG_COMPRESSION, 1) != COMPRESSION_NONE ||
            starts[0] + 1. * n_pages * row_size(width) * height >
              tiff.bytes.size())
          refuse("is cut short: it should have ", n_pages, " pages");
        contiguous_pages = tiff.bytes.substr(starts[0]);
      }

      void
      select(const unsigned int page)
      {
        if (TIFFSetSubDirectory(tiff, offsets[page]) == 0)
          refuse_damaged(page);
      }

      unsigned int
      n_planes() const
      {
        return layout.is_planar ? layout.n_channels : 1;
      }

      std::size_t
      row_size(const std::size_t n_pixels) const
      {
        return (n_pixels * layout.n_channels / n_planes() * layout.bits + 7) /
               8;
      }

      std::size_t
      page_size() const
      {
        return row_size(width) * height;
      }

      /** Unpacks a strip or a tile. */
      std::string_view
      decode(const unsigned int page,
             const PixelWindow &block,
             const unsigned int plane)
      {
        buffer.resize(row_size(block.width) * block.height);
        TiffHandle::error.clear();
        TiffHandle::warning.clear();
        const tmsize_t length =
          TIFFIsTiled(tiff) != 0 ?
            TIFFReadEncodedTile(
              tiff,
              TIFFComputeTile(tiff, block.left, block.top, 0, plane),
              buffer.data(),
              buffer.size()) :
            TIFFReadEncodedStrip(tiff,
                                 TIFFComputeStrip(tiff, block.top, plane),
                                 buffer.data(),
                                 buffer.size());
        // Most decoders only warn of bad data. LZW's warns of its old dialect.
        if (length != tmsize_t(buffer.size()) || !TiffHandle::error.empty() ||
            (!TiffHandle::warning.empty() &&
             tiff.tag<uint16_t>(TIFFTAG_COMPRESSION, 1) != COMPRESSION_LZW))
          refuse_damaged(page);
        return buffer;
      }

      /**
       * Adds the samples of a block to the pixels of the window, which begin at
       * the cell @p start.
       */
      void
      copy_block(const std::string_view samples,
                 const PixelWindow     &block,
                 const unsigned int     plane,
                 const PixelWindow     &window,
                 const std::size_t      start,
                 GridData              &data) const
      {
        // libtiff swaps what it decodes into the byte order of this machine.
        const bool is_swapped =
          contiguous_pages.empty() && TIFFIsByteSwapped(tiff) != 0;
        const NumberType   type      = {" uif"[layout.sample_format],
                                        layout.bits / 8,
                                        (TIFFIsBigEndian(tiff) != 0) != is_swapped};
        const unsigned int n_here    = layout.n_channels / n_planes(),
                           n_colours = layout.n_channels - layout.has_alpha;
        const unsigned int left      = std::max(block.left, window.left),
                           right     = std::min(block.left + block.width,
                                            window.left + window.width);
        for (std::size_t y = std::max(block.top, window.top);
             y < std::min(block.top + block.height, window.top + window.height);
             ++y)
          for (unsigned int c = 0; c < n_here; ++c)
            {
              const std::string_view row =
                samples.substr((y - block.top) * row_size(block.width));
              const bool   is_alpha = plane + c == n_colours;
              const double weight =
                std::exp2(16. * (n_colours - 1. - plane - c));
              std::size_t cell =
                start + (y - window.top) * window.width + left - window.left;
              for (std::size_t x = left; x < right; ++x, ++cell)
                {
                  const std::size_t i      = (x - block.left) * n_here + c;
                  const double      sample = layout.bits % 8 == 0 ?
                                               type.at(row, i) :
                                               packed_bits(row, i);
                  if (!is_alpha)
                    data.values[0][cell] += weight * sample;
                  else if (sample == 0)
                    set_inactive(data, cell);
                }
            }
      }

      /** Sample @p i of a row whose samples do not fill whole bytes. */
      unsigned int
      packed_bits(const std::string_view row, const std::size_t i) const
      {
        const std::size_t first   = i * layout.bits / 8,
                          end     = (i + 1) * layout.bits;
        const std::size_t n_bytes = (end + 7) / 8 - first;
        return unsigned_from(row.substr(first, n_bytes), true) >> (-end % 8) &
               ((1U << layout.bits) - 1);
      }

      const std::string  &path;
      TiffHandle          tiff;
      Layout              layout = {};
      std::vector<toff_t> offsets;
      std::string_view    contiguous_pages;
      std::string         buffer;
    };
  } // namespace


  std::unique_ptr<ImageFile>
  open_tiff_image(const std::string &path, const std::string_view bytes)
  {
    return std::make_unique<TiffImage>(path, bytes);
  }
#else
  std::unique_ptr<ImageFile>
  open_tiff_image(const std::string &path, const std::string_view /*bytes*/)
  {
    reject_without(
      "libtiff", "The image '" + path + "'", "Save it as a NumPy array");
  }
#endif
} // namespace tessera::program
