#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace tessera::program
{
  /**
   * The stored or deflated members of a zip archive, which may have the 64-bit
   * extensions. The path and the bytes must outlive this object. All functions
   * throw ExcInvalidInput if the archive is damaged.
   */
  class ZipArchive
  {
  public:
    struct Member
    {
      std::string   name;
      std::uint64_t flags, method, checksum, packed_size, size, offset;
    };

    ZipArchive(const std::string &path, std::string_view bytes);

    /** The content of a member, or its first @p most bytes. */
    std::string
    extract(const Member &member, std::uint64_t most = -1) const;

    std::vector<Member> members;

  private:
    [[noreturn]] void
    refuse_damaged() const;

    std::string_view
    part(std::uint64_t offset, std::uint64_t length) const;

    std::uint64_t
    field(std::uint64_t offset, unsigned int width) const;

    /** Reads an entry of the central directory, and returns its length. */
    std::uint64_t
    read_entry(std::uint64_t offset);

    const std::string &path;
    std::string_view   bytes;
  };
} // namespace tessera::program
