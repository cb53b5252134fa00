#include <deal.II/base/tensor.h>

#include <boost/algorithm/string.hpp>

#include <set>

#include "base/sorted_list.h"
#include "program/readers/binary_numbers.h"
#include "program/readers/meshes/abaqus_cards.h"
#include "program/readers/meshes/mesh_formats.h"
#include "program/readers/words.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** The nodes or the elements of an instance, or those outside of all. */
    struct AbaqusItems
    {
      NumberIndex numbers;

      /** The keys are in capitals. */
      std::map<std::string, std::vector<unsigned int>> sets;
    };

    enum AbaqusItemKind
    {
      abaqus_node,
      abaqus_element
    };

    using AbaqusScope = std::array<AbaqusItems, 2>;


    class AbaqusReader
    {
    public:
      using Cards = std::vector<const AbaqusCard *>;

      explicit AbaqusReader(MeshBuilder &mesh)
        : mesh(mesh)
      {
        mesh.place = [this] { return line->place(); };
      }

      void
      read(const std::vector<AbaqusCard> &cards)
      {
        std::map<std::string, Cards> parts;
        std::deque<Cards>            instances;
        Cards                        outside, *current = &outside;
        for (const AbaqusCard &card : cards)
          {
            if (card.keyword == "PART")
              current = &parts[boost::to_upper_copy(card["NAME"])];
            else if (card.keyword == "INSTANCE")
              current = &instances.emplace_back();
            current->push_back(&card);
            if (card.keyword == "ENDPART" || card.keyword == "ENDINSTANCE")
              current = &outside;
          }

        for (Cards &instance : instances)
          {
            const AbaqusCard &card = *instance[0];
            line                   = &card.line;
            const auto part = parts.find(boost::to_upper_copy(card["PART"]));
            if (part == parts.end())
              mesh.reject("there is no part ",
                          in_quotes(card["PART"]),
                          ". Define it in this file.");
            instance.insert(
              instance.begin(), part->second.begin(), part->second.end());
            const std::size_t first_node = mesh.file.nodes.size();
            read_scope(card["NAME"], instance);
            position_instance(card, first_node);
          }
        if (instances.empty())
          for (const auto &[name, part] : parts)
            read_scope(name, part);
        read_scope("", outside);
      }

    private:
      void
      read_scope(const std::string &name, const Cards &cards)
      {
        scope = &scopes[boost::to_upper_copy(name)];
        for (const AbaqusCard *card : cards)
          {
            // Each instance reads its part again.
            for (const AbaqusLine &data : card->data)
              n_bytes += data.text.size();
            check_unpacked_size(mesh.file.path,
                                n_bytes += card->line.text.size());
            refuse_generators(*card);
          }
        // A card may refer to what is defined further down.
        using Reader = void (AbaqusReader::*)(const AbaqusCard &);
        for (const auto &[keyword, reader] :
             std::initializer_list<std::pair<const char *, Reader>>{
               {"NODE", &AbaqusReader::read_nodes},
               {"ELEMENT", &AbaqusReader::read_elements},
               {"ELSET", &AbaqusReader::read_set<abaqus_element>},
               {"NSET", &AbaqusReader::read_set<abaqus_node>},
               {"SURFACE", &AbaqusReader::read_surface},
               {"SOLIDSECTION", &AbaqusReader::read_section},
               {"SHELLSECTION", &AbaqusReader::read_section}})
          for (const AbaqusCard *card : cards)
            if (line = &card->line; card->keyword == keyword)
              (this->*reader)(*card);
      }

      void
      refuse_generators(const AbaqusCard &card)
      {
        static const std::set<std::string> generators = {
          "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY"};
        line = &card.line;
        if (generators.count(card.keyword) > 0 ||
            (card.keyword == "SYSTEM" && !card.data.empty()) ||
            (card.keyword == "NODE" && card.has("SYSTEM") &&
             !boost::iequals(card["SYSTEM"], "R")))
          mesh.reject(in_quotes(card.line.text),
                      " generates or moves a part of the mesh, which is not "
                      "supported. List all elements, and all nodes in global "
                      "coordinates.");
      }

      /** Makes a line the one that messages name, and splits it. */
      std::vector<std::string_view>
      enter(const AbaqusLine &data)
      {
        line = &data;
        return data.fields();
      }

      /** Blank and missing fields are 0. */
      double
      real(const std::vector<std::string_view> &fields,
           const std::size_t                    i) const
      {
        const auto value = i < fields.size() && !fields[i].empty() ?
                             parse_number(fields[i]) :
                             0.;
        if (!value)
          mesh.reject(not_a_number(fields[i]));
        return *value;
      }

      std::int64_t
      integer(const std::string_view field) const
      {
        const double value = parse_number(field).value_or(0.5);
        if (value != std::floor(value) || std::abs(value) > 1e15)
          mesh.reject(
            in_quotes(field),
            " is not a whole number. Separate the entries by commas.");
        return value;
      }

      void
      read_nodes(const AbaqusCard &card)
      {
        std::vector<unsigned int> added;
        for (const AbaqusLine &data : card.data)
          if (const auto fields = enter(data); !fields.empty())
            {
              // Three components of a normal may follow the coordinates.
              if (fields.size() == 5 || fields.size() > 7)
                mesh.reject("this node has ",
                            fields.size() - 1,
                            " coordinates. Write decimals with a point.");
              added.push_back(mesh.add_node(
                {real(fields, 1), real(fields, 2), real(fields, 3)}));
              mesh.add_number((*scope)[abaqus_node].numbers,
                              "node",
                              integer(fields[0]),
                              added.back());
            }
        add_to_set(abaqus_node, card, added);
      }

      void
      read_elements(const AbaqusCard &card)
      {
        const auto type = abaqus_element_type(card["TYPE"]);
        if (!type)
          mesh.reject(
            "the element type ",
            in_quotes(card["TYPE"]),
            " is not known. Use one such as CPS3, CPS4, C3D4 or C3D8.");
        if (boost::icontains(card["TYPE"], "AX") &&
            !std::exchange(is_axisymmetric, true))
          mesh.file.warnings.push_back(
            "'" + mesh.file.path +
            "' has axisymmetric elements, which are taken for plane ones.");

        std::vector<unsigned int> added, nodes;
        for (auto data = card.data.begin(); data != card.data.end(); ++data)
          {
            auto fields = enter(*data);
            while (fields.size() <= type->n_nodes &&
                   data + 1 != card.data.end() &&
                   (data->text.back() == ',' || type->n_nodes > 7))
              for (const std::string_view field : (++data)->fields())
                fields.push_back(field);
            if (type->shape == ElementShape::point)
              fields.resize(2);
            if (fields.size() != type->n_nodes + 1)
              mesh.reject("an element of the type ",
                          in_quotes(card["TYPE"]),
                          " needs its number and ",
                          type->n_nodes,
                          " nodes, but there are ",
                          fields.size(),
                          " entries. Correct them.");
            nodes.clear();
            for (std::size_t i = 1; i < fields.size(); ++i)
              nodes.push_back(find_item(abaqus_node, *scope, fields[i]));
            added.push_back(
              mesh.add_element(type->shape, nodes, integer(fields[0])));
            mesh.add_number((*scope)[abaqus_element].numbers,
                            "element",
                            integer(fields[0]),
                            added.back());
          }
        add_to_set(abaqus_element, card, added);
      }

      /** Removes a prefix such as `Part-1-1.`, and returns its instance. */
      const AbaqusScope &
      qualify(const AbaqusScope &own, std::string_view &entry) const
      {
        const std::size_t dot = entry.rfind('.');
        if (dot == entry.npos || dot == 0)
          return own;
        const auto named =
          scopes.find(boost::to_upper_copy(std::string(entry.substr(0, dot))));
        if (named == scopes.end())
          return own;
        entry.remove_prefix(dot + 1);
        return named->second;
      }

      unsigned int
      find_item(const AbaqusItemKind kind,
                const AbaqusScope   &own,
                std::string_view     entry) const
      {
        const NumberIndex &numbers = qualify(own, entry)[kind].numbers;
        return mesh.find(
          numbers, kind == abaqus_node ? "node" : "element", integer(entry));
      }

      /** The items of an entry, which is a number or the name of a set. */
      std::vector<unsigned int>
      find_items(const AbaqusItemKind kind,
                 const AbaqusScope   &own,
                 std::string_view     entry)
      {
        const AbaqusScope &named = qualify(own, entry);
        if (parse_number(entry))
          return {find_item(kind, named, entry)};
        const auto set =
          named[kind].sets.find(boost::to_upper_copy(std::string(entry)));
        if (set == named[kind].sets.end())
          mesh.reject(
            "there is no set ", in_quotes(entry), ". Define it first.");
        mesh.count_set_entries(set->second.size());
        return set->second;
      }

      void
      add_to_set(const AbaqusItemKind      kind,
                 const AbaqusCard         &card,
                 std::vector<unsigned int> items)
      {
        const std::string name = card[kind == abaqus_node ? "NSET" : "ELSET"];
        if (name.empty())
          return;
        sort_and_make_unique(items);
        std::vector<unsigned int> &set =
          (*scope)[kind].sets[boost::to_upper_copy(name)];
        set.insert(set.end(), items.begin(), items.end());
        // Abaqus/CAE makes internal sets for its own use.
        if (!card.has("INTERNAL"))
          add_to_group(kind, name, items);
      }

      void
      add_to_group(const AbaqusItemKind             kind,
                   const std::string               &name,
                   const std::vector<unsigned int> &items)
      {
        if (kind == abaqus_node)
          return mesh.add_node_set(name, items);
        const unsigned int group = mesh.group_named(name);
        for (const unsigned int element : items)
          mesh.add_to_group(element, group);
      }

      template <AbaqusItemKind kind>
      void
      read_set(const AbaqusCard &card)
      {
        // meshio writes Gmsh's entities as sets, though they are no elements.
        if (starts_with(card["ELSET"], "gmsh:"))
          return;
        const auto instance =
          scopes.find(boost::to_upper_copy(card["INSTANCE"]));
        if (card.has("INSTANCE") && instance == scopes.end())
          mesh.reject("there is no instance ",
                      in_quotes(card["INSTANCE"]),
                      ". Define it first.");
        const AbaqusScope &own =
          card.has("INSTANCE") ? instance->second : *scope;

        std::vector<unsigned int> items;
        if (kind == abaqus_node && card.has("ELSET"))
          for (const unsigned int element :
               find_items(abaqus_element, own, card["ELSET"]))
            for (const unsigned int node : mesh.file.elements[element].corners)
              items.push_back(node);
        for (const AbaqusLine &data : card.data)
          if (const auto fields = enter(data); card.has("GENERATE"))
            generate(own[kind].numbers, fields, items);
          else
            for (const std::string_view field : fields)
              if (!field.empty())
                for (const unsigned int item : find_items(kind, own, field))
                  items.push_back(item);
        add_to_set(kind, card, std::move(items));
      }

      /** A range may span numbers that are not in use. */
      void
      generate(const NumberIndex                   &numbers,
               const std::vector<std::string_view> &range,
               std::vector<unsigned int>           &items)
      {
        const std::int64_t step = range.size() > 2 ? integer(range[2]) : 1;
        if (range.size() < 2 || step < 1 ||
            integer(range[1]) < integer(range[0]))
          mesh.reject("this is no range. Give the first number, the last, and "
                      "a positive step.");
        const std::int64_t first = integer(range[0]), last = integer(range[1]);
        mesh.count_set_entries(1. * (last - first) / step);
        for (std::int64_t number = first; number <= last; number += step)
          if (const auto item = numbers.find(number))
            items.push_back(*item);
      }

      void
      read_surface(const AbaqusCard &card)
      {
        const std::string type = boost::to_upper_copy(card["TYPE"]);
        if (card.has("COMBINE") || card.has("CROP") ||
            !(type.empty() || type == "ELEMENT" || type == "NODE"))
          return mesh.file.warnings.push_back(concatenate(
            card.line.place(),
            "the surface ",
            in_quotes(card["NAME"]),
            " is left out, since it lists neither faces nor nodes."));
        const unsigned int group = mesh.group_named(card["NAME"]);
        for (const AbaqusLine &data : card.data)
          if (const auto fields = enter(data);
              type == "NODE" && !fields.empty())
            add_to_group(abaqus_node,
                         card["NAME"],
                         find_items(abaqus_node, *scope, fields[0]));
          else if (!fields.empty())
            for (const unsigned int element :
                 find_items(abaqus_element, *scope, fields[0]))
              add_side(element,
                       boost::to_upper_copy(
                         std::string(fields.size() > 1 ? fields[1] : "")),
                       group);
      }

      void
      add_side(const unsigned int element,
               const std::string &side,
               const unsigned int group)
      {
        const MeshFile::Element cell = mesh.file.elements[element];
        if (cell.dimension < 2 || side == "SPOS" || side == "SNEG")
          return mesh.add_to_group(element, group);

        // For each shape, Abaqus's faces in the order of faces_of().
        const std::string_view digits =
          std::array{"123", "1234", "2341", "345612"}[cell.shape_index()];
        if (side.empty())
          for (unsigned int face = 0; face < digits.size(); ++face)
            mesh.add_face(element, face, group);
        else
          mesh.add_face(element,
                        side.size() == 2 ? digits.find(side[1]) : digits.npos,
                        group);
      }

      void
      read_section(const AbaqusCard &card)
      {
        if (!card["MATERIAL"].empty())
          add_to_group(abaqus_element,
                       card["MATERIAL"],
                       find_items(abaqus_element, *scope, card["ELSET"]));
      }

      /** Applies a translation, and then a rotation about an axis. */
      void
      position_instance(const AbaqusCard &card, const std::size_t first_node)
      {
        using Vector = dealii::Tensor<1, 3>;
        Vector shift, origin, axis;
        double angle = 0;
        for (const AbaqusLine &data : card.data)
          {
            const auto fields = enter(data);
            const auto vector = [&](const unsigned int i) {
              return Vector(
                {real(fields, i), real(fields, i + 1), real(fields, i + 2)});
            };
            if (fields.size() <= 3)
              shift = vector(0);
            else
              {
                origin = vector(0);
                axis   = vector(3) - origin;
                angle  = real(fields, 6) * dealii::numbers::PI / 180;
              }
            if (shift.norm() + origin.norm() + axis.norm() > 1e50 ||
                (fields.size() > 3 && axis.norm() == 0))
              mesh.reject("this is no translation, nor a rotation about two "
                          "points. Correct it.");
          }
        for (std::size_t n = first_node; n < mesh.file.nodes.size(); ++n)
          {
            std::array<double, 3> &node = mesh.file.nodes[n];
            Vector x = Vector({node[0], node[1], node[2]}) + shift;
            if (angle != 0)
              {
                const Vector unit = axis / axis.norm(), arm = x - origin,
                             along = unit * (unit * arm);
                x = origin + along + std::cos(angle) * (arm - along) +
                    std::sin(angle) * cross_product_3d(unit, arm);
              }
            node = {x[0], x[1], x[2]};
          }
      }

      MeshBuilder      &mesh;
      const AbaqusLine *line = nullptr;

      /** The instances, by their names in capitals. The rest has no name. */
      std::map<std::string, AbaqusScope> scopes;
      AbaqusScope                       *scope = nullptr;

      double n_bytes         = 0;
      bool   is_axisymmetric = false;
    };
  } // namespace


  void
  parse_abaqus_mesh(std::string             text,
                    const Includes::Reader &read_included,
                    MeshBuilder            &mesh)
  {
    const AbaqusCards file(mesh.file.path, std::move(text), read_included);
    AbaqusReader(mesh).read(file.cards);
  }
} // namespace tessera::program
