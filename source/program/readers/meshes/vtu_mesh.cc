#include <boost/property_tree/ptree.hpp>
#include <boost/property_tree/xml_parser.hpp>

#include "program/readers/compression.h"
#include "program/readers/meshes/mesh_formats.h"
#include "program/readers/meshes/vtk_grid.h"
#include "program/readers/words.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    using XmlTree = boost::property_tree::ptree;

    std::string
    xml_attribute(const XmlTree     &element,
                  const std::string &name,
                  const char        *fallback = "")
    {
      return element.get<std::string>("<xmlattr>." + name, fallback);
    }

    /**
     * Raw or base64 data. VTK encodes a header and its blocks separately, so
     * padding may stand in the middle, which deal.II's decoder does not allow.
     */
    class EncodedBytes
    {
    public:
      EncodedBytes(const std::string_view source, const bool is_base64)
        : source(source)
        , is_base64(is_base64)
      {}

      /** The next @p n bytes, or nothing if the data is damaged or too short.
       */
      std::optional<std::string>
      take(const double n)
      {
        if (n > source.size())
          return std::nullopt;
        std::string bytes;
        if (!is_base64)
          {
            bytes = source.substr(0, n);
            source.remove_prefix(n);
          }
        for (; bytes.size() < n && !source.empty(); source.remove_prefix(1))
          if (const int digit = digit_of(source[0]); digit >= 0)
            {
              bits = bits << 6 | digit;
              if ((n_bits += 6) >= 8)
                bytes += char(bits >> (n_bits -= 8));
            }
          else if (source[0] == '=')
            n_bits = 0;
          else if (static_cast<unsigned char>(source[0]) > ' ')
            break;
        return bytes.size() == n ? std::optional(std::move(bytes)) :
                                   std::nullopt;
      }

    private:
      static int
      digit_of(const char letter)
      {
        return letter >= 'A' && letter <= 'Z' ? letter - 'A' :
               letter >= 'a' && letter <= 'z' ? letter - 'a' + 26 :
               letter >= '0' && letter <= '9' ? letter - '0' + 52 :
               letter == '+'                  ? 62 :
               letter == '/'                  ? 63 :
                                                -1;
      }

      std::string_view source;
      bool             is_base64;
      unsigned int     bits = 0, n_bits = 0;
    };


    class VtuReader
    {
    public:
      VtuReader(const std::string_view bytes, MeshBuilder &mesh)
        : mesh(mesh)
      {
        // Appended data is not valid XML, so it is cut off first.
        const std::size_t start = bytes.find("<AppendedData");
        std::string       xml(bytes.substr(0, start));
        if (const std::size_t mark = bytes.find('_', start); mark != bytes.npos)
          {
            xml += "</VTKFile>";
            appended = bytes.substr(mark + 1);
            is_appended_base64 =
              bytes.substr(start, mark - start).find("base64") != bytes.npos;
          }
        parse_xml(xml);

        const XmlTree &root = child(document, "VTKFile");
        is_big_endian       = xml_attribute(root, "byte_order") == "BigEndian";
        size_type           = {'u',
                     xml_attribute(root, "header_type") == "UInt64" ? 8U : 4U,
                               is_big_endian};
        compressor          = xml_attribute(root, "compressor");
      }

      void
      read(const std::string &selector)
      {
        for (const auto &[tag, piece] :
             child(child(document, "VTKFile"), "UnstructuredGrid"))
          if (tag == "Piece" && xml_attribute(piece, "NumberOfCells") != "0")
            read_piece(piece).add_to(mesh, selector);
      }

    private:
      void
      parse_xml(const std::string &xml)
      {
        // The parser is recursive, so the depth must be bounded.
        if (std::count(xml.begin(), xml.end(), '<') > limits::xml_elements)
          mesh.reject("it has more than ",
                      limits::xml_elements,
                      " XML tags. Save it as one piece, with fewer arrays.");
        std::istringstream stream(xml);
        try
          {
            boost::property_tree::read_xml(stream, document);
          }
        catch (const boost::property_tree::xml_parser_error &error)
          {
            reject(place_in_file(mesh.file.path, error.line()),
                   "the XML is not valid (",
                   error.message(),
                   "). Check that the file is complete.");
          }
      }

      const XmlTree &
      child(const XmlTree &parent, const char *tag) const
      {
        const auto found = parent.get_child_optional(tag);
        if (!found)
          mesh.reject("<", tag, "> is missing. Export the mesh again.");
        return *found;
      }

      VtkGrid
      read_piece(const XmlTree &piece)
      {
        VtkGrid grid;
        grid.points = read_array(child(child(piece, "Points"), "DataArray"));
        for (const auto &[tag, array] : child(piece, "Cells"))
          if (const std::string name = xml_attribute(array, "Name");
              name == "connectivity")
            grid.connectivity = read_array(array);
          else if (name == "offsets")
            grid.ends = read_array(array);
          else if (name == "types")
            grid.types = read_array(array);
        if (parse_number(trimmed(xml_attribute(piece, "NumberOfCells"))) !=
              1. * grid.types.size() ||
            parse_number(trimmed(xml_attribute(piece, "NumberOfPoints"))) !=
              grid.points.size() / 3.)
          mesh.reject("its arrays do not fit NumberOfCells and NumberOfPoints. "
                      "Export the mesh again.");

        if (const auto cell_data = piece.get_child_optional("CellData"))
          for (const auto &entry : *cell_data)
            if (const auto type = type_of(entry.second);
                type &&
                xml_attribute(entry.second, "NumberOfComponents", "1") == "1")
              grid.cell_arrays.push_back(
                {xml_attribute(entry.second, "Name"),
                 type->kind != 'f',
                 [this, array = &entry.second] { return read_array(*array); }});
        return grid;
      }

      std::optional<NumberType>
      type_of(const XmlTree &array) const
      {
        return vtk_number_type(xml_attribute(array, "type"), is_big_endian);
      }

      template <typename... Parts>
      [[noreturn]] void
      refuse(const XmlTree &array, const Parts &...parts) const
      {
        mesh.reject("in the array ",
                    in_quotes(xml_attribute(array, "Name", "Points")),
                    ", ",
                    parts...);
      }

      std::vector<double>
      read_array(const XmlTree &array)
      {
        std::vector<double> numbers;
        const auto          type = type_of(array);
        if (!type)
          refuse(array,
                 "the type is not one of numbers. Export the mesh again.");
        if (xml_attribute(array, "format", "ascii") == "ascii")
          for (Words words("", array.data()); !words.at_end(); words.advance())
            if (const auto number = parse_number(words.current()))
              numbers.push_back(*number);
            else
              refuse(array, not_a_number(words.current()));
        else
          {
            const std::string bytes = unpack(array);
            // Arrays may share their data, so the limit is for all of them.
            n_unpacked += 8. * bytes.size() / type->width;
            check_unpacked_size(mesh.file.path, n_unpacked);
            numbers.resize(bytes.size() / type->width);
            for (std::size_t i = 0; i < numbers.size(); ++i)
              numbers[i] = type->at(bytes, i);
          }
        return numbers;
      }

      std::string
      unpack(const XmlTree &array) const
      {
        const double offset =
          parse_number(trimmed(xml_attribute(array, "offset"))).value_or(-1);
        EncodedBytes data =
          xml_attribute(array, "format") != "appended" ?
            EncodedBytes(array.data(), true) :
            EncodedBytes(offset >= 0 && offset < appended.size() ?
                           appended.substr(offset) :
                           "",
                         is_appended_base64);
        const auto take = [&](const double n) {
          auto bytes = data.take(n);
          if (!bytes)
            refuse(array,
                   "the data is damaged or cut short. Export the mesh again.");
          return std::move(*bytes);
        };
        const auto take_size = [&] {
          return size_type.at(take(size_type.width), 0);
        };
        if (compressor.empty())
          return take(take_size());
        if (compressor != "vtkZLibDataCompressor")
          mesh.reject("it is packed by ",
                      in_quotes(compressor),
                      ". Save it with zlib or without compression.");

        const double n_blocks = take_size(), block_size = take_size(),
                     last_size         = take_size();
        const std::string packed_sizes = take(n_blocks * size_type.width);
        check_unpacked_size(mesh.file.path, std::max(block_size, last_size));
        std::string bytes;
        for (std::size_t block = 0; block < n_blocks; ++block)
          append_inflated(mesh.file.path,
                          take(size_type.at(packed_sizes, block)),
                          Framing::zlib,
                          block + 1 == n_blocks && last_size > 0 ? last_size :
                                                                   block_size,
                          bytes);
        return bytes;
      }

      MeshBuilder     &mesh;
      XmlTree          document;
      std::string_view appended;
      bool             is_appended_base64 = false, is_big_endian = false;
      NumberType       size_type;
      std::string      compressor;
      double           n_unpacked = 0;
    };
  } // namespace


  void
  parse_vtu_mesh(const std::string_view bytes,
                 const std::string     &selector,
                 MeshBuilder           &mesh)
  {
    VtuReader(bytes, mesh).read(selector);
  }
} // namespace tessera::program
