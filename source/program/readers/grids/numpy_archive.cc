#include <boost/algorithm/string.hpp>

#include "base/errors.h"
#include "program/readers/grids/grid_formats.h"
#include "program/readers/grids/zip_archive.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    using NamedMembers = std::map<std::string, const ZipArchive::Member *>;

    NamedMembers
    list_arrays(const std::string &path, const ZipArchive &archive)
    {
      NamedMembers arrays;
      for (const ZipArchive::Member &member : archive.members)
        if (member.name == "xl/workbook.xml" || member.name == "content.xml")
          reject("'",
                 path,
                 "' cannot be read: it is a spreadsheet, such as .xlsx. Save "
                 "the sheet as CSV.");
        else if (boost::ends_with(member.name, ".npy"))
          arrays[member.name.substr(0, member.name.size() - 4)] = &member;
      if (arrays.empty())
        reject("'",
               path,
               "' is a zip archive without NumPy arrays. Unpack it, and give "
               "the file or the folder of slices.");
      if (arrays.size() > limits::archived_arrays)
        reject("'",
               path,
               "' has more than ",
               limits::archived_arrays,
               " arrays. Save the one that you need with numpy.save.");
      return arrays;
    }

    /** Whether a shape has several indices, unlike a voxel size or an origin.
     */
    bool
    has_several_indices(const std::string &header)
    {
      const std::size_t start = header.find('(', header.find("'shape'")),
                        comma = header.find(',', start);
      return header.find_first_of("0123456789", comma) <
             header.find(')', start);
    }

    /** The name of one array, or those of the arrays along x, y and z. */
    std::array<std::string, 3>
    choose_arrays(const std::string  &path,
                  const ZipArchive   &archive,
                  const NamedMembers &arrays,
                  const std::string  &selector)
    {
      if (!selector.empty() && arrays.count(selector) > 0)
        return {selector};

      std::array<std::string, 3> directions;
      std::vector<std::string>   grids;
      std::string                list;
      unsigned int               n_directions = 0;
      for (const auto &[name, member] : arrays)
        {
          if (const unsigned int d = direction_of(name); d < 3)
            {
              n_directions += directions[d].empty() ? 1 : 4;
              directions[d] = name;
            }
          if (arrays.size() == 1 ||
              has_several_indices(archive.extract(*member, 1024)))
            grids.push_back(name);
          if (list.size() < 200)
            list += (list.empty() ? "" : ", ") + in_quotes(name);
        }
      if (selector.empty() && !directions[0].empty() && n_directions <= 3)
        return directions;
      if (selector.empty() && grids.size() == 1)
        return {grids[0]};
      reject("'",
             path,
             "' has the arrays ",
             list,
             ". Choose one of them, as in '",
             path,
             ":",
             grids.empty() ? arrays.begin()->first : grids[0],
             "'.");
    }
  } // namespace


  void
  parse_numpy_archive(const std::string_view bytes,
                      const GridRequest     &request,
                      GridData              &data)
  {
    const std::string  path = data.path;
    const ZipArchive   archive(path, bytes);
    const NamedMembers arrays = list_arrays(path, archive);
    const auto names = choose_arrays(path, archive, arrays, request.selector);

    for (unsigned int d = 0; d < 3; ++d)
      if (!names[d].empty() || d == 0)
        {
          GridData part;
          part.path = arrays.size() > 1 ? path + ":" + names[d] : path;
          parse_numpy_array(
            archive.extract(*arrays.at(names[d])), request, part);
          if (d == 0)
            data = std::move(part);
          else if (part.file_counts != data.file_counts ||
                   !part.is_isotropic() || !data.values[d].empty())
            reject("'",
                   part.path,
                   "' has another shape than '",
                   data.path,
                   "'. Give each direction one value for each cell.");
          else
            {
              data.values[d] = std::move(part.values[0]);
              data.path      = path;
            }
        }
  }
} // namespace tessera::program
