#include <boost/algorithm/string.hpp>

#include <cmath>

#include "base/errors.h"
#include "program/readers/binary_numbers.h"
#include "program/readers/grids/grid_formats.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** An array in the format of numpy.lib.format, versions 1 to 3. */
    class NumPyArray
    {
    public:
      NumPyArray(const std::string &path, const std::string_view bytes)
        : path(path)
      {
        if (bytes.size() < 12 || bytes[6] < 1 || bytes[6] > 3)
          refuse("has no NumPy header of version 1 to 3");
        const std::size_t start = bytes[6] == 1 ? 10 : 12;
        const std::size_t length =
          unsigned_from(bytes.substr(8, start - 8), false);
        if (length > bytes.size() - start)
          refuse("is cut short");
        header  = bytes.substr(start, length);
        payload = bytes.substr(start + length);

        const std::string_view type = entry("descr", "'\"", "'\"");
        const std::array<std::string_view, 11> known = {
          "b1", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f4", "f8"};
        if (type.size() != 3 ||
            std::count(known.begin(), known.end(), type.substr(1)) == 0)
          refuse("holds the type ",
                 in_quotes(type),
                 ", not integers or floats of 32 or 64 bits");
        number           = {type[1], unsigned(type[2] - '0'), type[0] == '>'};
        is_fortran_order = entry("fortran_order", "TF", "e") == "ru";
        read_shape();
      }

      /** Entry @p i in C order, where the last index runs fastest. */
      double
      operator[](std::size_t i) const
      {
        if (is_fortran_order)
          {
            std::size_t reversed = 0;
            for (std::size_t d = shape.size(); d-- > 0; i /= shape[d])
              reversed = reversed * shape[d] + i % shape[d];
            i = reversed;
          }
        return number.at(payload, i);
      }

      std::size_t
      size() const
      {
        return payload.size() / number.width;
      }

      template <typename... Parts>
      [[noreturn]] void
      refuse(const Parts &...parts) const
      {
        reject("'",
               path,
               "' ",
               parts...,
               ". Write it with numpy.save(file, array.astype(float)).");
      }

      std::vector<unsigned int> shape;

    private:
      /** The text between two delimiters that follows a key of the header. */
      std::string_view
      entry(const char *key, const char *opening, const char *closing) const
      {
        const std::size_t start =
          header.find_first_of(opening, header.find(':', header.find(key)));
        const std::size_t end = start == header.npos ?
                                  start :
                                  header.find_first_of(closing, start + 1);
        if (end == header.npos)
          refuse("has no '", key, "' in its header");
        return header.substr(start + 1, end - start - 1);
      }

      void
      read_shape()
      {
        const std::string_view   shape_text = entry("shape", "(", ")");
        std::vector<std::string> extents;
        boost::split(extents, shape_text, boost::is_any_of(", L"));
        double n_bytes = number.width;
        for (const std::string &text : extents)
          if (!text.empty())
            {
              const double extent = parse_number(text).value_or(0);
              if (extent < 1 || extent > 2e9 || extent != std::floor(extent) ||
                  shape.size() == 4)
                refuse("has a shape that is not valid for a grid");
              shape.push_back(extent);
              n_bytes *= extent;
            }
        if (n_bytes != payload.size())
          refuse("has ",
                 payload.size(),
                 " bytes of data, where its shape needs ",
                 n_bytes);
      }

      const std::string &path;
      std::string_view   header, payload;
      NumberType         number;
      bool               is_fortran_order = false;
    };
  } // namespace


  void
  parse_numpy_array(const std::string_view bytes,
                    const GridRequest     &request,
                    GridData              &data)
  {
    const NumPyArray          array(data.path, bytes);
    std::vector<unsigned int> shape  = array.shape;
    const auto               &stated = request.stated;
    if (shape.size() > 1 && shape[0] == 3 &&
        (shape.size() == 4 ||
         (stated &&
          3. * (*stated)[0] * (*stated)[1] * (*stated)[2] == array.size())))
      shape.erase(shape.begin());
    if (array.shape.size() == 4 && shape.back() == 3)
      data.warnings.push_back(
        "'" + data.path +
        "': the first index is taken for the direction, and the last for x. If "
        "the direction comes last, use numpy.moveaxis.");
    if (shape.size() == 4)
      array.refuse(
        "has four indices, of which the first must have the length 3");

    const auto own =
      shape.size() == 3 ?
        std::optional(GridCounts{{shape[2], shape[1], shape[0]}}) :
      shape.size() == 2 ? std::optional(GridCounts{{shape[1], 1, shape[0]}}) :
                          std::nullopt;
    // The stated shape takes precedence, as it does for a text file.
    const GridCounts whole = request.whole_grid(data.path, own);
    request.settle_region(data, stated.value_or(whole));
    data.has_shape = own.has_value();

    const double n = n_cells_of(data.file_counts);
    if (array.size() != n && array.size() != 3 * n)
      reject("'",
             data.path,
             "' has ",
             array.size(),
             " values, but the grid needs ",
             static_cast<std::uint64_t>(n),
             " for each of one or three arrays. Check Coefficient/Grid.");
    for (std::size_t d = 0, start = 0; start < array.size();
         ++d, start += static_cast<std::size_t>(n))
      {
        data.values[d].reserve(data.size());
        data.for_each_index_in_file([&](const std::size_t i) {
          data.values[d].push_back(array[start + i]);
        });
      }
  }
} // namespace tessera::program
