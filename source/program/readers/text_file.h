#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace tessera::program
{
  /** Limits on input files, far above real use. See docs/input_files.md. */
  namespace limits
  {
    constexpr double       unpacked_bytes     = 2e9;
    constexpr unsigned int include_depth      = 32;
    constexpr unsigned int included_files     = 10000;
    constexpr unsigned int image_pages        = 20000;
    constexpr unsigned int archived_arrays    = 1000;
    constexpr unsigned int groups_per_element = 100;
    constexpr unsigned int group_number       = 2000000000;
    constexpr unsigned int xml_elements       = 4000;
  } // namespace limits

  /** Throws ExcInvalidInput if a file unpacks to too many bytes. */
  void
  check_unpacked_size(const std::string &path, double n_bytes);

  /** The bytes of a file, which may be gzipped. Throws ExcInvalidInput. */
  std::string
  read_bytes(const std::string &path);

  /**
   * The same bytes. A plain file is mapped into memory, so that it may have any
   * size, and only the parts that are used are read.
   */
  class FileBytes
  {
  public:
    explicit FileBytes(const std::string &path);

    std::string_view
    view() const
    {
      return bytes;
    }

  private:
    std::string_view      bytes;
    std::shared_ptr<void> owner;
  };

  /**
   * Converts to UTF-8 with LF line ends. The input may be UTF-8, UTF-16 with a
   * byte-order mark, or else Latin-1. Throws ExcInvalidInput if it is not text.
   */
  std::string
  decode_text(const std::string &path, std::string bytes);

  /** Whether the bytes are ASCII that decode_text() would leave as it is. */
  bool
  is_decoded_text(std::string_view bytes);

  std::string
  read_text_file(const std::string &path);

  /** Whether the start has zero bytes, other than those of UTF-16. */
  bool
  is_binary_data(std::string_view bytes);

  /**
   * Splits `file:selector` if only its first part is a file. Otherwise the
   * selector is empty.
   */
  std::pair<std::string, std::string>
  split_selector(const std::string &path);

  /**
   * Reads included files, and enforces the limits on depth, number and size.
   */
  class Includes
  {
  public:
    using Reader = std::function<std::string(const std::string &path)>;

    explicit Includes(Reader reader = read_text_file);

    /**
     * Reads a file and passes its text to @p parse. Messages about read errors
     * start with @p place.
     */
    void
    follow(const std::string                           &place,
           const std::string                           &path,
           const std::function<void(std::string text)> &parse);

  private:
    Reader       reader;
    unsigned int depth   = 0;
    unsigned int n_files = 0;
    double       n_bytes = 0;
  };

  /**
   * Parses all of @p word as a number, whatever the locale. Fortran's `1.0D+03`
   * is accepted; `nan` and `inf` are not.
   */
  std::optional<double>
  parse_number(std::string_view word);

  /** A text without the given letters at its ends. */
  std::string_view
  trimmed(std::string_view text, const char *letters = " \t\r\n\f\v");

  /** A user's word in quotes, cut to a length that suits a message. */
  std::string
  in_quotes(std::string_view word);
} // namespace tessera::program
