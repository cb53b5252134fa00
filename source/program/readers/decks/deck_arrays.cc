#include "program/readers/decks/deck_arrays.h"

#include <cmath>

#include "program/readers/decks/eclipse_keywords.h"

namespace tessera::program
{
  using namespace internal;

  std::size_t
  DeckBox::size() const
  {
    std::size_t product = 1;
    for (unsigned int d = 0; d < 3; ++d)
      product *= last[d] - first[d] + 1;
    return product;
  }


  void
  warn_once(GridData &data, const std::string &message)
  {
    constexpr std::size_t most = 20;
    if (data.warnings.size() < most &&
        std::count(data.warnings.begin(), data.warnings.end(), message) == 0)
      data.warnings.push_back(message);
  }


  DeckArrays::DeckArrays(GridData &data)
    : data(data)
  {}

  DeckBox
  DeckArrays::whole_grid() const
  {
    return {{{1, 1, 1}}, data.counts};
  }

  bool
  DeckArrays::starts_at_one(const std::string &name)
  {
    return name == "ACTNUM" || name == "MULTNUM" ||
           kind_of_keyword(name) == KeywordKind::multiplier;
  }

  bool
  DeckArrays::has(const std::string &name) const
  {
    return arrays.count(name) > 0;
  }

  std::vector<double> &
  DeckArrays::operator[](const std::string &name)
  {
    return arrays
      .try_emplace(name, data.size(), starts_at_one(name) ? 1 : std::nan(""))
      .first->second;
  }

  std::vector<double>
  DeckArrays::take(const std::string &name)
  {
    const auto node = arrays.extract(name);
    return node ? std::move(node.mapped()) : std::vector<double>();
  }

  void
  DeckArrays::for_each_cell(const DeckBox                          &box,
                            const std::function<void(std::size_t)> &visit)
  {
    count_work(box.size());
    for (std::size_t k = box.first[2] - 1; k < box.last[2]; ++k)
      for (std::size_t j = box.first[1] - 1; j < box.last[1]; ++j)
        for (std::size_t i = box.first[0] - 1; i < box.last[0]; ++i)
          visit((k * data.counts[1] + j) * data.counts[0] + i);
  }

  void
  DeckArrays::count_work(const std::size_t n_steps)
  {
    constexpr unsigned int most_passes = 1000;
    work += n_steps;
    if (work > most_passes * std::max<double>(data.size(), 1e4))
      reject("'",
             data.path,
             "' changes its arrays more than ",
             most_passes,
             " times over. Write them out in their final form.");
  }

  void
  DeckArrays::refuse_value(const std::string &name,
                           const std::size_t  cell,
                           const char        *advice)
  {
    const double value = (*this)[name][cell];
    refuse_deck(data,
                name,
                " of ",
                data.name_of(cell),
                " is ",
                std::isnan(value) ? "not set" : concatenate(value),
                ". ",
                advice);
  }
} // namespace tessera::program
