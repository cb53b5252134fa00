#include <boost/algorithm/string.hpp>

#include "program/readers/meshes/mesh_formats.h"
#include "program/readers/meshes/vtk_grid.h"
#include "program/readers/number_stream.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** Versions 1 to 5.1 of the legacy format. Binary numbers are big-endian.
     */
    class LegacyVtkReader
    {
    public:
      LegacyVtkReader(const std::string &path, const std::string_view bytes)
        : in(path, bytes)
      {
        in.skip_to("#");
        in.take_line();
        in.take_line();
        in.is_binary = keyword() == "BINARY";
        for (std::string word; !(word = keyword()).empty();)
          read_section(word);
      }

      VtkGrid grid;

    private:
      std::string
      keyword()
      {
        return boost::to_upper_copy(std::string(in.take_word()));
      }

      bool
      is_next(const char *word) const
      {
        return boost::iequals(in.peek_word(), word);
      }

      double
      count()
      {
        return in.take_written_count("a count");
      }

      NumberType
      read_type()
      {
        const std::string_view name = in.take_word();
        const auto             type = vtk_number_type(name, true);
        if (!type)
          in.reject(in_quotes(name),
                    " is not a type of numbers. Export the mesh without this "
                    "array, or as .vtu.");
        return *type;
      }

      static std::vector<double>
      read_numbers(NumberStream &stream, double n, const NumberType &type)
      {
        if (stream.is_binary)
          stream.take_line();
        std::vector<double> numbers;
        for (; n > 0; --n)
          numbers.push_back(stream.take_number("a number", type));
        return numbers;
      }

      /** Arrays that are not used may hold words such as nan. */
      void
      skip_numbers(double n, const NumberType &type)
      {
        if (in.is_binary)
          {
            in.take_line();
            in.take_bytes("an array", n * type.width);
          }
        else
          for (; n > 0; --n)
            if (in.take_word().empty())
              in.take_number("a number");
      }

      void
      skip_strings(double n)
      {
        in.take_line();
        for (; n > 0 && !in.at_end(); --n)
          if (in.is_binary)
            {
              // The first two bits say how many bytes the length takes.
              const unsigned char first = in.take_bytes("a string", 1)[0];
              std::string         length(1, char(first & 0x3f));
              length += in.take_bytes("a string", (8 >> (first >> 6)) - 1);
              in.take_bytes("a string", unsigned_from(length, true));
            }
          else
            in.take_line();
      }

      void
      skip_metadata()
      {
        in.take_line();
        while (!in.take_line().empty())
          ;
      }

      void
      read_array(const std::string_view name,
                 const double           n_components,
                 const double           n_tuples,
                 const NumberType      &type)
      {
        if (is_cell_data && n_components == 1)
          grid.cell_arrays.push_back(
            {boost::replace_all_copy(std::string(name), "%20", " "),
             type.kind != 'f',
             [start = in, n_tuples, type] {
               NumberStream stream = start;
               return read_numbers(stream, n_tuples, type);
             }});
        skip_numbers(n_components * n_tuples, type);
      }

      void
      read_cells()
      {
        const double n_cells = count(), n_entries = count();
        if (is_next("OFFSETS"))
          {
            keyword();
            grid.ends = read_numbers(in, n_cells, read_type());
            if (!grid.ends.empty())
              grid.ends.erase(grid.ends.begin());
            if (is_next("METADATA"))
              read_section(keyword());
            if (keyword() != "CONNECTIVITY")
              in.reject("CONNECTIVITY is missing. Check the counts of CELLS.");
            grid.connectivity = read_numbers(in, n_entries, read_type());
            return;
          }
        if (in.is_binary)
          in.take_line();
        for (std::int64_t cell = 0; cell < n_cells; ++cell)
          {
            for (auto n = in.take_integer(
                   "a number of points", 0, n_entries, int_type);
                 n > 0;
                 --n)
              grid.connectivity.push_back(
                in.take_integer("the number of a point", 0, 1e15, int_type));
            grid.ends.push_back(grid.connectivity.size());
          }
      }

      void
      read_scalars()
      {
        const std::string_view name = in.take_word();
        const NumberType       type = read_type();
        const double           n_components =
          parse_number(NumberStream(in).take_line()) ? count() : 1;
        if (is_next("LOOKUP_TABLE"))
          {
            keyword();
            in.take_word();
          }
        read_array(name, n_components, n_items, type);
      }

      void
      read_field()
      {
        in.take_word();
        for (auto n = in.take_written_count("the number of arrays"); n > 0; --n)
          {
            if (is_next("METADATA"))
              read_section(keyword());
            const std::string_view name = in.take_word();
            if (name == "NULL_ARRAY")
              continue;
            const double n_components = count(), n_tuples = count();
            if (is_next("string"))
              {
                keyword();
                skip_strings(n_components * n_tuples);
              }
            else
              read_array(name, n_components, n_tuples, read_type());
          }
      }

      void
      read_section(const std::string &word)
      {
        static const std::map<std::string, unsigned int> n_components = {
          {"VECTORS", 3},
          {"NORMALS", 3},
          {"TENSORS", 9},
          {"TENSORS6", 6},
          {"GLOBAL_IDS", 1},
          {"PEDIGREE_IDS", 1}};
        if (word == "DATASET")
          keyword();
        else if (word == "POINTS")
          {
            const double n = count();
            grid.points    = read_numbers(in, 3 * n, read_type());
          }
        else if (word == "CELLS")
          read_cells();
        else if (word == "CELL_TYPES")
          grid.types = read_numbers(in, count(), int_type);
        else if (word == "CELL_DATA" || word == "POINT_DATA")
          {
            is_cell_data = word == "CELL_DATA";
            n_items      = count();
          }
        else if (word == "SCALARS")
          read_scalars();
        else if (word == "FIELD")
          read_field();
        else if (word == "METADATA")
          skip_metadata();
        else if (word == "COLOR_SCALARS" || word == "LOOKUP_TABLE")
          {
            in.take_word();
            skip_numbers(count() * (word == "LOOKUP_TABLE" ? 4 : n_items), {});
          }
        else if (n_components.count(word) > 0 || word == "TEXTURE_COORDINATES")
          {
            in.take_word();
            const double n =
              n_components.count(word) > 0 ? n_components.at(word) : count();
            skip_numbers(n * n_items, read_type());
          }
        else
          in.reject(
            in_quotes(word),
            " stands where a keyword should be. Check the counts before it.");
      }

      const NumberType int_type = {'i', 4, true};
      NumberStream     in;
      bool             is_cell_data = false;

      /** The number of cells or points that the current arrays are for. */
      double n_items = 0;
    };
  } // namespace


  void
  parse_vtk_mesh(const std::string_view bytes,
                 const std::string     &selector,
                 MeshBuilder           &mesh)
  {
    LegacyVtkReader(mesh.file.path, bytes).grid.add_to(mesh, selector);
  }
} // namespace tessera::program
