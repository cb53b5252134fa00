#include "binary_samples.h"

#include <zlib.h>

#include "base/errors.h"

namespace tessera::tests
{
  using internal::concatenate;

  std::string
  numpy_file(const std::string &type,
             const std::string &shape,
             const std::string &payload,
             const bool         is_fortran_order)
  {
    std::string header = concatenate("{'descr': '",
                                     type,
                                     "', 'fortran_order': ",
                                     is_fortran_order ? "True" : "False",
                                     ", 'shape': (",
                                     shape,
                                     "), }");
    header.resize(117, ' ');
    return concatenate(
      "\x93NUMPY\x01", '\0', char(118), '\0', header, '\n', payload);
  }

  std::string
  integer_bytes(const std::uint64_t number,
                const unsigned int  width,
                const bool          is_big_endian)
  {
    std::string bytes;
    for (unsigned int i = 0; i < width; ++i)
      bytes += char(number >> 8 * (is_big_endian ? width - 1 - i : i));
    return bytes;
  }

  std::string
  deflated(const std::string &bytes)
  {
    uLongf      size = compressBound(bytes.size());
    std::string packed(size, '\0');
    compress(reinterpret_cast<Bytef *>(packed.data()),
             &size,
             reinterpret_cast<const Bytef *>(bytes.data()),
             bytes.size());
    return packed.substr(0, size);
  }

  std::string
  zip_file(const std::vector<std::pair<std::string, std::string>> &members,
           const bool                                              is_deflated,
           const bool                                              is_zip64)
  {
    const auto field = [](const std::uint64_t n, const unsigned int width) {
      return integer_bytes(n, width);
    };
    const auto size = [&](const std::size_t n) {
      return field(is_zip64 ? -1 : n, 4);
    };
    std::string file, directory;
    for (const auto &[name, content] : members)
      {
        // A member lacks the header and the checksum of zlib's format.
        const std::string stream = deflated(content),
                          packed = is_deflated ?
                                     stream.substr(2, stream.size() - 6) :
                                     content;
        const std::string extra =
          is_zip64 ? field(1, 2) + field(24, 2) + field(content.size(), 8) +
                       field(packed.size(), 8) + field(file.size(), 8) :
                     "";
        const std::string header = concatenate(
          field(45, 4),
          field(is_deflated ? 8 : 0, 6),
          field(crc32(0,
                      reinterpret_cast<const Bytef *>(content.data()),
                      content.size()),
                4),
          size(packed.size()),
          size(content.size()),
          field(name.size(), 2),
          field(extra.size(), 2));
        directory += concatenate("PK\1\2",
                                 field(45, 2),
                                 header,
                                 std::string(10, '\0'),
                                 size(file.size()),
                                 name,
                                 extra);
        file += concatenate("PK\3\4", header, name, extra, packed);
      }
    const std::size_t n = members.size();
    const std::string end_64 =
      concatenate("PK\6\6",
                  field(44, 8),
                  std::string(12, '\0'),
                  field(n, 8),
                  field(n, 8),
                  field(directory.size(), 8),
                  field(file.size(), 8),
                  "PK\6\7",
                  field(0, 4),
                  field(file.size() + directory.size(), 8),
                  field(1, 4));
    return concatenate(file,
                       directory,
                       is_zip64 ? end_64 : "",
                       "PK\5\6",
                       field(0, 4),
                       field(n, 2),
                       field(n, 2),
                       size(directory.size()),
                       size(file.size()),
                       field(0, 2));
  }

  std::string
  tiff_file(const std::vector<TiffPage> &pages,
            const bool                   is_big_endian,
            const bool                   is_big_tiff)
  {
    const unsigned int word = is_big_tiff ? 8 : 4;
    const auto field = [&](const std::uint64_t n, const unsigned int width) {
      return integer_bytes(n, width, is_big_endian);
    };
    std::string file =
      (is_big_endian ? "MM" : "II") +
      (is_big_tiff ? field(43, 2) + field(8, 2) + field(0, 2) : field(42, 2));
    std::size_t link = file.size();
    file += field(0, word);
    for (const TiffPage &page : pages)
      {
        auto tags = page.tags;
        tags.insert(
          {{256, {page.width}}, {257, {page.height}}, {258, {8}}, {262, {1}}});
        const bool is_tiled = tags.count(322) > 0;
        for (const std::string &block : page.blocks)
          {
            tags[is_tiled ? 324 : 273].push_back(file.size());
            tags[is_tiled ? 325 : 279].push_back(block.size());
            file += block;
          }
        constexpr unsigned int description = 270;
        if (!page.description.empty())
          tags[description].assign(page.description.c_str(),
                                   page.description.c_str() +
                                     page.description.size() + 1);

        std::string directory = field(tags.size(), is_big_tiff ? 8 : 2);
        for (const auto &[tag, values] : tags)
          {
            std::string data;
            for (const unsigned int value : values)
              data += field(value, tag == description ? 1 : 4);
            directory += field(tag, 2) + field(tag == description ? 2 : 4, 2) +
                         field(values.size(), word);
            directory += data.size() > word ?
                           field(file.size(), word) :
                           data + std::string(word - data.size(), '\0');
            file += data.size() > word ? data : "";
          }
        file.replace(link, word, field(file.size(), word));
        file += directory;
        link = file.size();
        file += field(0, word);
      }
    return file;
  }

  std::string
  png_file(const unsigned int                                      width,
           const unsigned int                                      depth,
           const unsigned int                                      colour_type,
           const std::vector<std::string>                         &rows,
           const std::vector<std::pair<std::string, std::string>> &chunks)
  {
    const auto big_endian = [](const std::uint32_t n) {
      return integer_bytes(n, 4, true);
    };
    std::string file = "\x89PNG\r\n\x1a\n";
    const auto  add  = [&](const std::string &name, const std::string &data) {
      const std::string body = name + data;
      file +=
        big_endian(data.size()) + body +
        big_endian(
          crc32(0, reinterpret_cast<const Bytef *>(body.data()), body.size()));
    };

    std::string pixels;
    for (const std::string &row : rows)
      pixels += '\0' + row;

    add("IHDR",
        big_endian(width) + big_endian(rows.size()) +
          std::string{char(depth), char(colour_type), 0, 0, 0});
    for (const auto &[name, data] : chunks)
      add(name, data);
    add("IDAT", deflated(pixels));
    add("IEND", "");
    return file;
  }
} // namespace tessera::tests
