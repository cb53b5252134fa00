#include "program/readers/decks/deck_faults.h"

namespace tessera::program
{
  namespace
  {
    /** A star matches the rest of the name, and a question mark one letter. */
    bool
    matches_fault(const std::string &pattern, const std::string &name)
    {
      for (std::size_t i = 0; i < pattern.size(); ++i)
        if (pattern[i] == '*')
          return true;
        else if (i == name.size() ||
                 (pattern[i] != '?' && pattern[i] != name[i]))
          return false;
      return pattern.size() == name.size();
    }

    void
    multiply_fault_faces(const DeckRecord &record,
                         const double      factor,
                         DeckArrays       &arrays)
    {
      record.limit_items(8);
      const std::string face = record[7];
      const std::size_t letter =
        face.empty() ? face.npos : std::string_view("XYZIJK").find(face[0]);
      if (letter == face.npos ||
          (face.size() > 1 && face.substr(1) != "+" && face.substr(1) != "-"))
        record.refuse("item 8 is ",
                      in_quotes(face),
                      ". Give X, Y, Z, I, J or K, with a '-' for the side of "
                      "the lower index.");

      const std::size_t axis = letter % 3;
      const DeckBox     box =
        record.box(1, arrays.whole_grid(), arrays.data.counts);
      if (box.first[axis] != box.last[axis])
        record.refuse("a fault's faces ",
                      face,
                      " need one index along ",
                      "xyz"[axis],
                      ". Correct the range or the face.");
      std::vector<double> &array = arrays[internal::concatenate(
        "MULT", "XYZ"[axis], face.back() == '-' ? "-" : "")];
      arrays.for_each_cell(box, [&](const std::size_t cell) {
        array[cell] *= factor;
      });
    }
  } // namespace


  void
  DeckFaults::add_faces(const DeckRecord &record)
  {
    faces[record.name()].push_back(record);
  }

  void
  DeckFaults::add_multiplier(const DeckRecord &record, const bool is_in_edit)
  {
    // The third item is for molecular diffusion.
    record.limit_items(3);
    multipliers[is_in_edit ? 1 : 0].push_back(record);
  }

  void
  DeckFaults::apply(DeckArrays &arrays) const
  {
    std::array<std::map<std::string, double>, 2> factors;
    for (unsigned int section = 0; section < 2; ++section)
      for (const DeckRecord &record : multipliers[section])
        {
          const std::string pattern = record.name();
          const double factor  = record[1].empty() ? 1 : record.not_negative(1);
          bool         is_used = false;
          arrays.count_work(faces.size());
          for (const auto &[name, records] : faces)
            if (matches_fault(pattern, name))
              {
                factors[section][name] = factor;
                is_used                = true;
              }
          if (!is_used && pattern.find('*') == pattern.npos)
            record.refuse("no fault is named ",
                          in_quotes(pattern),
                          ". Correct the name, or define it with FAULTS.");
          if (!is_used)
            warn_once(arrays.data,
                      record.place + "no fault matches " + in_quotes(pattern) +
                        ". Check the pattern.");
        }

    for (const auto &[name, records] : faces)
      {
        double factor = 1;
        for (const auto &of_section : factors)
          factor *= of_section.count(name) > 0 ? of_section.at(name) : 1;
        if (factor != 1)
          for (const DeckRecord &record : records)
            multiply_fault_faces(record, factor, arrays);
      }
  }
} // namespace tessera::program
