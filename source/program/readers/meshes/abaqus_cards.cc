#include "program/readers/meshes/abaqus_cards.h"

#include <boost/algorithm/string.hpp>

#include <filesystem>

#include "program/readers/binary_numbers.h"
#include "program/readers/words.h"

namespace tessera::program
{
  namespace
  {
    std::string
    abaqus_word(const std::string_view text)
    {
      return boost::erase_all_copy(
        boost::to_upper_copy(std::string(trimmed(text))), " ");
    }

    void
    add_parameters(const std::vector<std::string_view> &fields,
                   AbaqusCard                          &card)
    {
      for (const std::string_view field : fields)
        {
          const std::size_t sign = field.find('=');
          card.parameters[abaqus_word(field.substr(0, sign))] =
            sign == field.npos ? "" : trimmed(field.substr(sign + 1), " \t\"");
        }
    }
  } // namespace


  std::vector<std::string_view>
  AbaqusLine::fields() const
  {
    std::vector<std::string_view> list;
    bool                          is_quoted = false;
    for (std::size_t start = 0, end = 0; end <= text.size(); ++end)
      if (end == text.size() || (text[end] == ',' && !is_quoted))
        {
          list.push_back(trimmed(text.substr(start, end - start), " \t\""));
          start = end + 1;
        }
      else if (text[end] == '"')
        is_quoted = !is_quoted;
    while (!list.empty() && list.back().empty())
      list.pop_back();
    return list;
  }

  std::string
  AbaqusLine::place() const
  {
    return place_in_file(*path, number);
  }


  bool
  AbaqusCard::has(const std::string &parameter) const
  {
    return parameters.count(parameter) > 0;
  }

  std::string
  AbaqusCard::operator[](const std::string &parameter) const
  {
    return has(parameter) ? parameters.at(parameter) : "";
  }


  AbaqusCards::AbaqusCards(const std::string      &path,
                           std::string             text,
                           const Includes::Reader &reader)
    : includes(reader)
  {
    add_file(path, std::move(text));
  }

  void
  AbaqusCards::add_file(const std::string &path, std::string text)
  {
    const std::string *const own_path  = &storage.emplace_back(path);
    std::string_view         rest      = storage.emplace_back(std::move(text));
    unsigned int             number    = 0;
    const auto               take_line = [&] {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      return AbaqusLine{own_path, ++number, trimmed(line)};
    };

    while (!rest.empty())
      {
        AbaqusLine line = take_line();
        if (line.text.empty() || starts_with(line.text, "**"))
          continue;
        if (line.text[0] != '*')
          {
            if (!cards.empty())
              cards.back().data.push_back(line);
            continue;
          }

        AbaqusCard card = {
          line, abaqus_word(line.fields()[0].substr(1)), {}, {}};
        add_parameters(line.fields(), card);
        // A comma continues a keyword line, but some writers leave one behind.
        while (boost::ends_with(line.text, ",") &&
               starts_with_letter(trimmed(rest.substr(0, 80))) &&
               rest.substr(0, rest.find('\n')).find('=') != rest.npos)
          add_parameters((line = take_line()).fields(), card);

        if (card.keyword != "INCLUDE")
          cards.push_back(card);
        if (card.has("INPUT") &&
            (card.keyword == "INCLUDE" || card.keyword == "NODE" ||
             card.keyword == "ELEMENT"))
          {
            const std::string included =
              std::filesystem::path(path).parent_path() / card["INPUT"];
            includes.follow(
              card.line.place(), included, [&](std::string content) {
                add_file(included, std::move(content));
              });
          }
      }
  }


  std::optional<ElementType>
  abaqus_element_type(const std::string &name)
  {
    using Shape            = ElementShape;
    const std::string type = abaqus_word(name);

    // The number that follows the family's name, or 0 for another family.
    const auto number_after =
      [&](const std::initializer_list<std::string_view> families) {
        for (const std::string_view family : families)
          if (starts_with(type, family) &&
              std::isdigit(static_cast<unsigned char>(type[family.size()])) !=
                0)
            return std::atoi(type.substr(family.size(), 2).c_str());
        return 0;
      };
    const auto with_nodes = [](const unsigned int                   n,
                               const std::map<unsigned int, Shape> &shapes) {
      return shapes.count(n) > 0 ? std::optional(ElementType{shapes.at(n), n}) :
                                   std::nullopt;
    };

    if (const int n = number_after(
          {"C3D", "DC3D", "DCC3D", "AC3D", "EC3D", "Q3D", "COH3D", "SC"}))
      return with_nodes(n,
                        {{4, Shape::tetrahedron},
                         {10, Shape::tetrahedron},
                         {8, Shape::hexahedron},
                         {20, Shape::hexahedron},
                         {27, Shape::hexahedron},
                         {6, Shape::prism},
                         {15, Shape::prism},
                         {5, Shape::pyramid}});
    if (const int n = number_after({"CPS",
                                    "CPE",
                                    "CPEG",
                                    "CAX",
                                    "CGAX",
                                    "DCAX",
                                    "DC2D",
                                    "DCC2D",
                                    "AC2D",
                                    "COH2D",
                                    "S",
                                    "DS",
                                    "STRI",
                                    "M3D",
                                    "R3D",
                                    "SFM3D"}))
      return with_nodes(type == "STRI65" ? 6 : n,
                        {{3, Shape::triangle},
                         {6, Shape::triangle},
                         {4, Shape::quadrilateral},
                         {8, Shape::quadrilateral},
                         {9, Shape::quadrilateral}});
    if (const int n =
          number_after({"T2D", "T3D", "R2D", "RB2D", "RB3D", "DC1D"}))
      return with_nodes(n, {{2, Shape::line}, {3, Shape::line}});
    // The second digit of a beam is its order.
    if (const int n = number_after({"B", "PIPE"}))
      return ElementType{Shape::line, n % 10 == 2 ? 3U : 2U};
    for (const char *family : {"MASS",
                               "ROTARYI",
                               "HEATCAP",
                               "SPRING",
                               "DASHPOT",
                               "CONN",
                               "DCOUP",
                               "GAP"})
      if (starts_with(type, family))
        return ElementType{Shape::point, 1};
    return std::nullopt;
  }
} // namespace tessera::program
