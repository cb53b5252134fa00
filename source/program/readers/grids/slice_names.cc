#include <boost/algorithm/string.hpp>
#include <fnmatch.h>

#include <filesystem>

#include "base/errors.h"
#include "program/readers/grids/grid_formats.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** Whether a name fits a pattern, in which `*` is any text and `?` a byte.
     */
    bool
    fits_pattern(const std::string &name, const std::string &pattern)
    {
      return fnmatch(pattern.c_str(), name.c_str(), FNM_PERIOD) == 0;
    }

    bool
    is_image_name(std::string name)
    {
      boost::to_lower(name);
      if (boost::ends_with(name, ".gz"))
        name.resize(name.size() - 3);
      return fits_pattern(name, "*.png") || fits_pattern(name, "*.tif") ||
             fits_pattern(name, "*.tiff");
    }

    /** A file name, split into its numbers and the text around them. */
    struct NumberedName
    {
      explicit NumberedName(const std::filesystem::path &file)
        : path(file)
      {
        for (const char letter : file.filename().string())
          if (letter < '0' || letter > '9')
            text += letter;
          else
            {
              if (text.empty() || text.back() != '/')
                {
                  text += '/';
                  numbers.push_back(0);
                }
              numbers.back() = 10 * numbers.back() + (letter - '0');
            }
      }

      std::string path;

      /** The name with a slash in the place of each number. */
      std::string         text;
      std::vector<double> numbers;
    };

    std::vector<NumberedName>
    list_folder(const std::filesystem::path &path, const bool is_folder)
    {
      const std::filesystem::path folder =
        is_folder ? path : path.parent_path();
      std::vector<NumberedName> names;
      std::error_code           error;
      for (std::filesystem::directory_iterator
             entry(folder.empty() ? "." : folder, error),
           end;
           !error && entry != end;
           entry.increment(error))
        if (const std::string name = entry->path().filename();
            is_folder ? is_image_name(name) :
                        fits_pattern(name, path.filename()))
          names.emplace_back(folder / name);
      if (error)
        reject("Cannot list the folder '",
               folder.string(),
               "': ",
               error.message(),
               ". Check the path.");
      return names;
    }

    void
    check_sequence(const std::vector<NumberedName> &names)
    {
      // Names may hold other numbers too, but only one of them may change.
      const auto &first = names.front().numbers, &last = names.back().numbers;
      const std::size_t place =
        std::mismatch(first.begin(), first.end(), last.begin(), last.end())
          .first -
        first.begin();
      for (std::size_t i = 1; i < names.size(); ++i)
        {
          const NumberedName &before = names[i - 1], &name = names[i];
          std::vector<double> expected = before.numbers;
          if (name.text == before.text && place < expected.size())
            expected[place] = name.numbers[place];
          if (name.text != before.text || name.numbers != expected ||
              name.numbers == before.numbers)
            reject("'",
                   before.path,
                   "' and '",
                   name.path,
                   "' are not slices of one numbered series. Choose the slices "
                   "with a pattern such as slice_*.png.");
        }
      for (std::size_t i = 1; i < names.size(); ++i)
        if (names[i].numbers[place] != names[i - 1].numbers[place] + 1)
          reject("Slices are missing between '",
                 names[i - 1].path,
                 "' and '",
                 names[i].path,
                 "'. Add them, or number the slices without gaps.");
    }
  } // namespace


  std::vector<std::string>
  find_slices(const std::string &path)
  {
    std::error_code ignored;
    const bool      is_folder = std::filesystem::is_directory(path, ignored);
    if (!is_folder && (std::filesystem::exists(path, ignored) ||
                       path.find_first_of("*?") == path.npos))
      return {};

    std::vector<NumberedName> names = list_folder(path, is_folder);
    if (names.empty())
      reject(is_folder ? "There is no PNG or TIFF file in the folder '" :
                         "No file fits the pattern '",
             path,
             "'. Check the path.");
    if (names.size() > limits::image_pages)
      reject("'",
             path,
             "' has more than ",
             limits::image_pages,
             " slices. Choose some with a pattern.");
    std::sort(names.begin(), names.end(), [](const auto &a, const auto &b) {
      return std::tie(a.text, a.numbers, a.path) <
             std::tie(b.text, b.numbers, b.path);
    });
    check_sequence(names);

    std::vector<std::string> paths;
    paths.reserve(names.size());
    for (const NumberedName &name : names)
      paths.push_back(name.path);
    return paths;
  }
} // namespace tessera::program
