#pragma once

#include <tiffio.h>

#include <array>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

namespace tessera::program
{
  /** A TIFF file in memory, opened by libtiff. */
  class TiffHandle
  {
  public:
    explicit TiffHandle(const std::string_view bytes)
      : bytes(bytes)
    {
      // Handlers for a single file exist only from libtiff 4.5 on.
      TIFFSetErrorHandler([](const char *, const char *format, va_list list) {
        keep_first(error, format, list);
      });
      TIFFSetWarningHandler([](const char *, const char *format, va_list list) {
        keep_first(warning, format, list);
      });
      error.clear();
      tiff.reset(TIFFClientOpen(
        "TIFF",
        "r",
        this,
        read,
        [](thandle_t, void *, tmsize_t) { return tmsize_t(0); },
        seek,
        [](thandle_t) { return 0; },
        [](thandle_t self) { return toff_t(of(self).bytes.size()); },
        nullptr,
        nullptr));
    }

    operator TIFF *() const
    {
      return tiff.get();
    }

    /** A tag of the current page. The type must be the one libtiff has. */
    template <typename Value>
    Value
    tag(const ttag_t name, Value fallback) const
    {
      TIFFGetField(tiff.get(), name, &fallback);
      return fallback;
    }

    /** libtiff's first messages since these were cleared. */
    static inline thread_local std::string error, warning;

    const std::string_view bytes;

  private:
    static TiffHandle &
    of(thandle_t self)
    {
      return *static_cast<TiffHandle *>(self);
    }

    static void
    keep_first(std::string &message, const char *format, va_list list)
    {
      std::array<char, 200> text = {};
      std::vsnprintf(text.data(), text.size(), format, list);
      if (message.empty())
        message = text.data();
    }

    static tmsize_t
    read(thandle_t self, void *destination, const tmsize_t n)
    {
      TiffHandle &file = of(self);
      if (file.position >= file.bytes.size())
        return 0;
      const std::size_t length =
        file.bytes.copy(static_cast<char *>(destination), n, file.position);
      file.position += length;
      return length;
    }

    static toff_t
    seek(thandle_t self, const toff_t offset, const int origin)
    {
      TiffHandle &file     = of(self);
      return file.position = offset + (origin == SEEK_CUR ? file.position :
                                       origin == SEEK_END ? file.bytes.size() :
                                                            0);
    }

    toff_t                                      position = 0;
    std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff{nullptr, TIFFClose};
  };
} // namespace tessera::program
