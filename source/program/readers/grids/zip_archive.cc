#include "program/readers/grids/zip_archive.h"

#include "base/errors.h"
#include "program/readers/binary_numbers.h"
#include "program/readers/compression.h"
#include "program/readers/text_file.h"

#ifdef TESSERA_WITH_ZLIB
#include <zlib.h>
#endif

// The offsets in this file are those of PKWARE's APPNOTE.TXT, section 4.3.

namespace tessera::program
{
  using namespace internal;

  ZipArchive::ZipArchive(const std::string &path, const std::string_view bytes)
    : path(path)
    , bytes(bytes)
  {
    const std::size_t end = bytes.rfind("PK\5\6");
    if (end == bytes.npos)
      refuse_damaged();
    std::uint64_t n_members = field(end + 10, 2), offset = field(end + 16, 4);
    if (end >= 20 && part(end - 20, 4) == "PK\6\7")
      {
        const std::uint64_t end_64 = field(end - 12, 8);
        if (part(end_64, 4) != "PK\6\6")
          refuse_damaged();
        n_members = field(end_64 + 32, 8);
        offset    = field(end_64 + 48, 8);
      }
    for (; n_members > 0; --n_members)
      offset += read_entry(offset);
  }


  std::uint64_t
  ZipArchive::read_entry(const std::uint64_t offset)
  {
    if (part(offset, 4) != "PK\1\2")
      refuse_damaged();
    const std::uint64_t name_end  = offset + 46 + field(offset + 28, 2),
                        extra_end = name_end + field(offset + 30, 2);
    Member member = {std::string(part(offset + 46, name_end - offset - 46)),
                     field(offset + 8, 2),
                     field(offset + 10, 2),
                     field(offset + 16, 4),
                     field(offset + 20, 4),
                     field(offset + 24, 4),
                     field(offset + 42, 4)};

    // The extra field 1 holds the numbers that do not fit into 32 bits.
    for (std::uint64_t extra = name_end; extra + 4 <= extra_end;
         extra += 4 + field(extra + 2, 2))
      if (std::uint64_t next = extra + 4; field(extra, 2) == 1)
        for (std::uint64_t *number :
             {&member.size, &member.packed_size, &member.offset})
          if (*number == 0xffffffff)
            {
              *number = field(next, 8);
              next += 8;
            }
    members.push_back(member);
    return extra_end + field(offset + 32, 2) - offset;
  }


  std::string
  ZipArchive::extract(const Member &member, const std::uint64_t most) const
  {
    constexpr unsigned int stored = 0, deflated = 8, encrypted = 1;
    if ((member.flags & encrypted) != 0 ||
        (member.method != stored && member.method != deflated))
      reject("'",
             path,
             "': ",
             in_quotes(member.name),
             " is encrypted, or packed by another method than deflate. Unpack "
             "the archive, and give that file.");
    if (part(member.offset, 4) != "PK\3\4")
      refuse_damaged();
    const std::string_view packed =
      part(member.offset + 30 + field(member.offset + 26, 2) +
             field(member.offset + 28, 2),
           member.packed_size);

    const std::size_t length = std::min(member.size, most);
    check_unpacked_size(path, length);
    std::string content;
    if (member.method == stored)
      content = packed.substr(0, length);
    else
      append_inflated(path, packed, Framing::bare, length, content);
#ifdef TESSERA_WITH_ZLIB
    if (length == member.size &&
        crc32(0,
              reinterpret_cast<const Bytef *>(content.data()),
              content.size()) != member.checksum)
      refuse_damaged();
#endif
    return content;
  }


  void
  ZipArchive::refuse_damaged() const
  {
    reject("The zip archive '",
           path,
           "' is damaged or cut short. Copy or save it again.");
  }


  std::string_view
  ZipArchive::part(const std::uint64_t offset, const std::uint64_t length) const
  {
    if (offset > bytes.size() || length > bytes.size() - offset)
      refuse_damaged();
    return bytes.substr(offset, length);
  }


  std::uint64_t
  ZipArchive::field(const std::uint64_t offset, const unsigned int width) const
  {
    return unsigned_from(part(offset, width), false);
  }
} // namespace tessera::program
