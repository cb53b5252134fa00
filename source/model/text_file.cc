#include <tessera/base/internal/errors.h>
#include <tessera/model/internal/text_file.h>

#include <boost/locale/encoding_utf.hpp>
#include <zlib.h>

#include <charconv>
#include <cstring>

namespace tessera::internal
{
  namespace
  {
    /** zlib passes a file through that is not gzipped. */
    std::string
    read_bytes(const std::string &path)
    {
      const std::unique_ptr<gzFile_s, decltype(&gzclose)> file(
        gzopen(path.c_str(), "rb"), gzclose);
      if (!file)
        reject("Cannot open '",
               path,
               "': ",
               std::strerror(errno),
               ". Check the path.");

      std::string bytes, chunk(1 << 20, '\0');
      for (int n = 0; (n = gzread(file.get(), chunk.data(), chunk.size())) > 0;)
        bytes.append(chunk, 0, n);

      int status = Z_OK;
      gzerror(file.get(), &status);
      if (status == Z_ERRNO)
        reject("Cannot read '",
               path,
               "': ",
               std::strerror(errno),
               ". Check the path.");
      if (status != Z_OK)
        reject("The gzipped file '",
               path,
               "' is damaged or cut short. Copy or compress it again.");
      return bytes;
    }

    std::string
    decode(std::string bytes)
    {
      if (bytes.rfind("\xef\xbb\xbf", 0) == 0)
        return bytes.erase(0, 3);

      const bool is_big_endian = bytes.rfind("\xfe\xff", 0) == 0;
      if (!is_big_endian && bytes.rfind("\xff\xfe", 0) != 0)
        return bytes;
      std::u16string units;
      for (std::size_t i = 2; i + 1 < bytes.size(); i += 2)
        {
          const unsigned char first = bytes[i], second = bytes[i + 1];
          units.push_back(is_big_endian ? first << 8 | second :
                                          second << 8 | first);
        }
      return boost::locale::conv::utf_to_utf<char>(units);
    }
  } // namespace


  std::string
  read_text_file(const std::string &path)
  {
    std::string text = decode(read_bytes(path));
    if (text.find('\0') != std::string::npos)
      reject("'",
             path,
             "' is not a text file, or is UTF-16 without a byte-order mark. "
             "Save it as UTF-8 text.");

    std::size_t length = 0;
    for (std::size_t i = 0; i < text.size(); ++i)
      if (text[i] != '\r')
        text[length++] = text[i];
      else if (text[i + 1] != '\n')
        text[length++] = '\n';
    text.resize(length);
    return text;
  }


  std::optional<double>
  parse_number(std::string_view word)
  {
    if (word.size() > 1 && word[0] == '+' && word[1] != '-')
      word.remove_prefix(1);

    double value             = 0;
    const auto [stop, error] = std::from_chars(word.begin(), word.end(), value);
    if (error != std::errc() || !std::isfinite(value))
      return std::nullopt;
    if (stop == word.end())
      return value;
    if (*stop != 'D' && *stop != 'd')
      return std::nullopt;

    std::string with_e(word);
    with_e[stop - word.begin()] = 'e';
    return parse_number(with_e);
  }
} // namespace tessera::internal
