#include "program/readers/meshes/netcdf_file.h"

#include "program/readers/number_stream.h"
#include "program/readers/text_file.h"

namespace tessera::program
{
  namespace
  {
    /** The header, as in the file format specifications of netCDF's guide. */
    class NetcdfHeader
    {
    public:
      NetcdfHeader(const std::string &path, const std::string_view bytes)
        : bytes(bytes)
        , in(path, bytes)
      {
        in.is_binary       = true;
        const char version = in.take_bytes("the signature", 4)[3];
        count_type.width   = version == 5 ? 8 : 4;
        offset_type.width  = version == 1 ? 4 : 8;
        in.take_number("the number of records", count_type);
        for (auto n = list_length(); n > 0; --n)
          {
            name();
            dimensions.push_back(count("a dimension"));
          }
        attributes();
        for (auto n = list_length(); n > 0; --n)
          read_variable();
      }

      std::map<std::string, NetcdfVariable> variables;

    private:
      std::int64_t
      count(const char *what)
      {
        return in.take_integer(what, 0, 1e15, count_type);
      }

      std::int64_t
      list_length()
      {
        in.take_bytes("a list", 4);
        return count("the length of a list");
      }

      /** A counted array, which is padded to a multiple of four bytes. */
      std::string_view
      array(const unsigned int width)
      {
        const std::string_view data =
          in.take_bytes("a name or an attribute",
                        1. * width * count("a length"));
        in.take_bytes("padding", -data.size() % 4);
        return data;
      }

      std::string
      name()
      {
        return std::string(array(1));
      }

      NumberType
      type()
      {
        const auto code = in.take_integer("a type", 1, 11, {'u', 4, true});
        return {"iuiiffuuuiu"[code - 1],
                unsigned("11244812488"[code - 1] - '0'),
                true};
      }

      std::map<std::string, std::string_view>
      attributes()
      {
        std::map<std::string, std::string_view> list;
        for (auto n = list_length(); n > 0; --n)
          {
            const std::string key = name();
            list[key]             = array(type().width);
          }
        return list;
      }

      void
      read_variable()
      {
        const std::string key = name();
        NetcdfVariable    variable;
        double            size = 1;
        for (auto n =
               in.take_integer("a number of dimensions", 0, 16, count_type);
             n > 0;
             --n)
          size *= variable.shape.emplace_back(
            dimensions[in.take_integer("the number of a dimension",
                                       0,
                                       dimensions.size() - 1.,
                                       count_type)]);
        variable.attributes = attributes();
        variable.type       = type();
        in.take_number("a size", count_type);
        const double offset = in.take_number("an offset", offset_type);

        // The dimension that grows with time has the length 0.
        if (size == 0)
          return;
        if (offset + size * variable.type.width > bytes.size())
          in.reject("the variable ",
                    in_quotes(key),
                    " lies beyond the end. Check that the file is complete.");
        variable.data  = bytes.substr(offset, size * variable.type.width);
        variables[key] = variable;
      }

      std::string_view bytes;
      NumberStream     in;
      NumberType       count_type = {'u', 4, true}, offset_type = count_type;
      std::vector<std::size_t> dimensions;
    };
  } // namespace


  std::map<std::string, NetcdfVariable>
  parse_netcdf_file(const std::string &path, const std::string_view bytes)
  {
    return NetcdfHeader(path, bytes).variables;
  }
} // namespace tessera::program
