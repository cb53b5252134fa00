#include "program/readers/decks/deck_regions.h"

#include <cmath>

namespace tessera::program
{
  std::string
  region_array_named(const DeckRecord &record, const std::size_t i)
  {
    for (const char *name : {"MULTNUM", "FLUXNUM", "OPERNUM"})
      if (record[i] == name || record[i] == std::string(1, name[0]))
        return name;
    if (!record[i].empty())
      record.refuse(in_quotes(record[i]),
                    " names no regions. Give M, F or O for MULTNUM, FLUXNUM or "
                    "OPERNUM.");
    return "";
  }

  const std::vector<double> &
  regions_for(const DeckRecord  &record,
              const std::string &name,
              DeckArrays        &arrays)
  {
    const std::vector<double> &regions = arrays[name],
                              &active  = arrays["ACTNUM"];
    for (std::size_t cell = 0; cell < regions.size(); ++cell)
      if (std::isnan(regions[cell]) && active[cell] != 0)
        record.refuse(name,
                      " of ",
                      arrays.data.name_of(cell),
                      " is not set. Give the regions first.");
    return regions;
  }


  void
  RegionMultipliers::initialize(const std::vector<DeckRecord> &records,
                                DeckArrays                    &arrays)
  {
    // A record that names no regions uses those of the record before.
    std::string name = "MULTNUM";
    for (std::size_t number = 0; number < records.size(); ++number)
      {
        const DeckRecord &record = records[number];
        record.limit_items(6);
        if (!record[5].empty())
          name = region_array_named(record, 5);
        Partition &partition = partitions[name];
        if (partition.region_of_cell.empty())
          partition.region_of_cell = regions_for(record, name, arrays);

        const auto region = [&](const std::size_t i) {
          return record[i].empty() || record.number(i) < 0 ? -1 :
                                                             record.number(i);
        };
        const double      from = region(0), to = region(1);
        const std::string scope =
          record.choice(4, {"ALL", "NNC", "NONNC", "NOAQUNNC"});
        partition.rules[std::minmax(from, to)] = {
          number,
          record.not_negative(2),
          record.choice(3, {"XYZ", "X", "Y", "Z", "XY", "XZ", "YZ"}),
          scope != "NNC",
          scope != "NONNC"};
      }
  }

  bool
  RegionMultipliers::is_neutral() const
  {
    for (const auto &[name, partition] : partitions)
      for (const auto &[regions, rule] : partition.rules)
        if (rule.multiplier != 1)
          return false;
    return true;
  }

  double
  RegionMultipliers::between(const std::size_t  cell,
                             const std::size_t  other,
                             const unsigned int axis,
                             const bool         are_neighbours) const
  {
    double product = 1;
    for (const auto &entry : partitions)
      {
        const Partition &partition = entry.second;
        const auto       apply_last_of =
          [&](const std::initializer_list<std::pair<double, double>> pairs) {
            const Rule *last = nullptr;
            for (const auto &pair : pairs)
              if (const auto rule = partition.rules.find(pair);
                  rule != partition.rules.end() &&
                  (!last || rule->second.record_number > last->record_number))
                last = &rule->second;
            if (last && last->axes.find("XYZ"[axis]) != std::string::npos &&
                (are_neighbours ? last->is_for_neighbours :
                                  last->is_for_others))
              product *= last->multiplier;
          };
        const auto [low, high] = std::minmax(partition.region_of_cell[cell],
                                             partition.region_of_cell[other]);
        apply_last_of({{low, low}});
        if (low != high)
          {
            apply_last_of({{high, high}});
            apply_last_of({{low, high}, {-1, low}, {-1, high}, {-1, -1}});
          }
      }
    return product;
  }
} // namespace tessera::program
