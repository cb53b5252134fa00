#include "program/readers/text_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "base/features.h"
#include "program/readers/utf8.h"

#ifdef TESSERA_WITH_ZLIB
#include <zlib.h>
#endif

#include <charconv>
#include <cstring>
#include <numeric>

#include "base/errors.h"
#include "base/memory.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    [[noreturn]] void
    reject_unreadable(const char *verb, const std::string &path)
    {
      reject("Cannot ",
             verb,
             " '",
             path,
             "': ",
             std::strerror(errno),
             ". Check the path.");
    }

#ifdef TESSERA_WITH_ZLIB
    /** The bytes of a file, unpacked if it is gzipped. */
    class ByteSource
    {
    public:
      explicit ByteSource(const std::string &path)
        : file(gzopen(path.c_str(), "rb"), gzclose)
      {}

      bool
      is_open() const
      {
        return file != nullptr;
      }

      /** Fills the start of the @p chunk, and returns that length. */
      std::size_t
      read(std::string &chunk, const std::string &path)
      {
        const int n      = gzread(file.get(), chunk.data(), chunk.size());
        int       status = Z_OK;
        if (n <= 0)
          gzerror(file.get(), &status);
        if (status == Z_ERRNO)
          reject_unreadable("read", path);
        if (status != Z_OK)
          reject("The gzipped file '",
                 path,
                 "' is damaged or cut short. Copy or compress it again.");
        return n;
      }

      bool
      rewind()
      {
        return gzrewind(file.get()) == 0;
      }

    private:
      std::unique_ptr<gzFile_s, decltype(&gzclose)> file;
    };
#else
    /** The same interface for a build without zlib. */
    class ByteSource
    {
    public:
      explicit ByteSource(const std::string &path)
        : file(path, std::ios::binary)
      {}

      bool
      is_open() const
      {
        return file.is_open();
      }

      std::size_t
      read(std::string &chunk, const std::string &path)
      {
        file.read(chunk.data(), chunk.size());
        if (file.bad())
          reject_unreadable("read", path);
        if (std::exchange(is_at_start, false) &&
            chunk.rfind("\x1f\x8b", 0) == 0)
          reject_without(
            "zlib", "The gzipped file '" + path + "'", "Unpack it with gunzip");
        return file.gcount();
      }

      bool
      rewind()
      {
        file.clear();
        return !file.seekg(0).fail();
      }

    private:
      std::ifstream file;
      bool          is_at_start = true;
    };
#endif

    /** Reads to the end and returns the length, but keeps at most @p n_kept
     * bytes. */
    std::size_t
    read_to_end(ByteSource        &file,
                const std::string &path,
                std::string       &bytes,
                const std::size_t  n_kept)
    {
      std::size_t length = 0;
      std::string chunk(1 << 18, '\0');
      for (std::size_t n = 0; (n = file.read(chunk, path)) > 0;)
        {
          check_unpacked_size(path, length += n);
          if (length <= n_kept)
            bytes.append(chunk, 0, n);
        }
      return length;
    }

    /** The number at the start of a word, and the count of its characters. */
    std::optional<std::pair<double, std::size_t>>
    leading_number(const std::string_view word)
    {
#ifdef __cpp_lib_to_chars
      double value = 0;
      const auto [stop, error] =
        std::from_chars(word.data(), word.data() + word.size(), value);
      if (error != std::errc())
        return std::nullopt;
      return {{value, stop - word.data()}};
#else
      // libc++ has no from_chars for doubles. strtod would also take blanks, a
      // plus sign and hexadecimal numbers.
      const std::string text(
        word.substr(0, word.find_first_not_of("+-.0123456789eE")));
      char *stop         = nullptr;
      errno              = 0;
      const double value = std::strtod(text.c_str(), &stop);
      if (stop == text.c_str() || text[0] == '+' || (errno != 0 && value == 0))
        return std::nullopt;
      return {{value, stop - text.c_str()}};
#endif
    }


    std::string
    as_utf8(std::string bytes)
    {
      if (bytes.rfind("\xef\xbb\xbf", 0) == 0)
        bytes.erase(0, 3);
      if (is_utf8(bytes))
        return bytes;

      const bool     is_big_endian = bytes.rfind("\xfe\xff", 0) == 0;
      std::u16string units;
      if (!is_big_endian && bytes.rfind("\xff\xfe", 0) != 0)
        for (const unsigned char latin_1 : bytes)
          units.push_back(latin_1);
      else
        for (std::size_t i = 2; i + 1 < bytes.size(); i += 2)
          {
            const unsigned char first = bytes[i], second = bytes[i + 1];
            units.push_back(is_big_endian ? first << 8 | second :
                                            second << 8 | first);
          }
      return to_utf8(units);
    }
  } // namespace


  void
  check_unpacked_size(const std::string &path, const double n_bytes)
  {
    static const double most =
      std::min(limits::unpacked_bytes, usable_memory() / 4);
    if (n_bytes > most)
      reject("'",
             path,
             "' unpacks to more than ",
             most / 1e9,
             " GB. Check that it is the right file, or use a part of it.");
  }


  std::string
  read_bytes(const std::string &path)
  {
    // A long file is measured before it is stored, so that rejecting it takes
    // little memory.
    constexpr std::size_t kept_at_first = 1 << 27;
    ByteSource            file(path);
    if (!file.is_open())
      reject_unreadable("open", path);

    std::string bytes;
    if (const std::size_t length =
          read_to_end(file, path, bytes, kept_at_first);
        length > kept_at_first)
      {
        bytes.clear();
        bytes.reserve(length);
        if (!file.rewind())
          reject("'", path, "' is too long for a pipe. Save it as a file.");
        read_to_end(file, path, bytes, length);
      }
    return bytes;
  }


  FileBytes::FileBytes(const std::string &path)
  {
    // A pipe must not be opened twice.
    struct stat status = {};
    const int   file =
      stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) ?
          open(path.c_str(), O_RDONLY) :
          -1;
    if (file >= 0)
      {
        void *const start =
          mmap(nullptr, status.st_size, PROT_READ, MAP_PRIVATE, file, 0);
        close(file);
        if (start != MAP_FAILED)
          {
            bytes = {static_cast<char *>(start), std::size_t(status.st_size)};
            owner.reset(start, [size = bytes.size()](void *mapped) {
              munmap(mapped, size);
            });
          }
      }
    if (bytes.empty() || bytes.substr(0, 2) == "\x1f\x8b")
      {
        const auto unpacked = std::make_shared<std::string>(read_bytes(path));
        bytes               = *unpacked;
        owner               = unpacked;
      }
  }


  bool
  is_decoded_text(const std::string_view bytes)
  {
    // These four passes are faster than one that tests each byte four times.
    const unsigned char all_bits =
      std::accumulate(bytes.begin(), bytes.end(), 0, std::bit_or<>());
    return all_bits < 0x80 && bytes.find('\0') == bytes.npos &&
           bytes.find('\r') == bytes.npos && bytes.find('\x1a') == bytes.npos;
  }


  std::string
  decode_text(const std::string &path, std::string bytes)
  {
    if (is_decoded_text(bytes))
      return bytes;
    std::string text = as_utf8(std::move(bytes));
    if (text.find('\0') != std::string::npos)
      reject("'",
             path,
             "' is not a text file, or is UTF-16 without a byte-order mark. "
             "Save it as UTF-8 text.");
    // Drop the end-of-file character of DOS.
    if (!text.empty() && text.back() == '\x1a')
      text.pop_back();

    std::size_t length = 0;
    for (std::size_t i = 0; i < text.size(); ++i)
      if (text[i] != '\r')
        text[length++] = text[i];
      else if (text[i + 1] != '\n')
        text[length++] = '\n';
    text.resize(length);
    return text;
  }


  std::string
  read_text_file(const std::string &path)
  {
    return decode_text(path, read_bytes(path));
  }


  bool
  is_binary_data(const std::string_view bytes)
  {
    const std::string_view mark = bytes.substr(0, 2);
    return mark != "\xff\xfe" && mark != "\xfe\xff" &&
           bytes.substr(0, 1 << 16).find('\0') != bytes.npos;
  }


  std::pair<std::string, std::string>
  split_selector(const std::string &path)
  {
    // The selector may have colons too, as gmsh:physical has.
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored))
      for (std::size_t colon = path.find(':'); colon != path.npos;
           colon             = path.find(':', colon + 1))
        if (std::filesystem::is_regular_file(path.substr(0, colon), ignored))
          return {path.substr(0, colon), path.substr(colon + 1)};
    return {path, ""};
  }


  Includes::Includes(Reader reader)
    : reader(std::move(reader))
  {}


  void
  Includes::follow(const std::string                      &place,
                   const std::string                      &path,
                   const std::function<void(std::string)> &parse)
  {
    if (++depth > limits::include_depth)
      reject(place,
             "files include each other more than ",
             limits::include_depth,
             " deep. Check that none includes itself.");
    std::string text;
    try
      {
        text = reader(path);
      }
    catch (const ExcInvalidInput &exception)
      {
        reject(place, message_of(exception));
      }
    n_bytes += text.size();
    if (++n_files > limits::included_files || n_bytes > limits::unpacked_bytes)
      reject(place,
             "more than ",
             limits::included_files,
             " files or ",
             limits::unpacked_bytes / 1e9,
             " GB are included. Check that none is included over and over.");
    parse(std::move(text));
    --depth;
  }


  std::string_view
  trimmed(std::string_view text, const char *const letters)
  {
    text.remove_prefix(std::min(text.find_first_not_of(letters), text.size()));
    return text.substr(0, text.find_last_not_of(letters) + 1);
  }


  std::string
  in_quotes(const std::string_view word)
  {
    constexpr std::size_t longest = 60;
    std::size_t           length  = std::min(word.size(), longest);
    while (length > 0 && length < word.size() && (word[length] & 0xc0) == 0x80)
      --length;
    return concatenate(
      "'", word.substr(0, length), length < word.size() ? "...'" : "'");
  }


  std::optional<double>
  parse_number(std::string_view word)
  {
    if (word.size() > 1 && word[0] == '+' && word[1] != '-')
      word.remove_prefix(1);

    // Most words of a mesh are integers, and this loop reads them faster.
    constexpr std::size_t exact_digits = 15;
    std::uint64_t         integer      = 0;
    std::size_t           n_digits     = 0;
    for (; n_digits < std::min(word.size(), exact_digits) &&
           word[n_digits] >= '0' && word[n_digits] <= '9';
         ++n_digits)
      integer = 10 * integer + (word[n_digits] - '0');
    if (n_digits == word.size() && n_digits > 0)
      return integer;

    const auto number = leading_number(word);
    if (!number || !std::isfinite(number->first))
      return std::nullopt;
    const auto [value, length] = *number;
    if (length == word.size())
      return value;
    if (word[length] != 'D' && word[length] != 'd')
      return std::nullopt;

    std::string with_e(word);
    with_e[length] = 'e';
    return parse_number(with_e);
  }
} // namespace tessera::program
