#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "base/memory.h"

namespace tessera::program
{
  /** The vertices of a face or a cell in ascending order, padded to length n.
   */
  template <std::size_t n>
  using VertexKey = std::array<unsigned int, n>;

  /** The key of vertex(0), ..., vertex(count - 1). */
  template <std::size_t n, typename Vertex>
  VertexKey<n>
  vertex_key(const unsigned int count, const Vertex &vertex)
  {
    VertexKey<n> key = {};
    key.fill(-1);
    for (unsigned int v = 0; v < count && v < n; ++v)
      {
        key[v] = vertex(v);
        for (unsigned int i = v; i > 0 && key[i] < key[i - 1]; --i)
          std::swap(key[i], key[i - 1]);
      }
    return key;
  }

  template <std::size_t n, typename Vertices>
  VertexKey<n>
  vertex_key(const Vertices &vertices)
  {
    return vertex_key<n>(vertices.size(),
                         [&](const unsigned int v) { return vertices[v]; });
  }

  /**
   * Finds the faces or cells that have the same vertices, in linear time.
   * enumerate(add) must call add(key, item) for each, and is called twice. Then
   * visit(items) is called for each group of equal keys, in ascending order of
   * the keys and of the items.
   */
  template <std::size_t n, typename Enumerate, typename Visitor>
  void
  for_each_equal_key(const std::size_t n_vertices,
                     const Enumerate  &enumerate,
                     const Visitor    &visit)
  {
    // Sort into buckets by the lowest vertex.
    constexpr unsigned int   padding = -1;
    std::vector<std::size_t> starts(n_vertices + 2);
    std::size_t              length = 1;
    enumerate([&](const VertexKey<n> &key, std::size_t /*item*/) {
      ++starts[key[0] + 2];
      while (length < n && key[length] != padding)
        ++length;
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());

    // Most of the time goes into touching new memory. So a record has only the
    // two halves of the item and the other vertices, without padding.
    const std::size_t         width = length + 1;
    std::vector<unsigned int> records;
    internal::reserve_on_huge_pages(records, width * starts.back());
    records.resize(width * starts.back());
    enumerate([&](const VertexKey<n> &key, const std::uint64_t item) {
      unsigned int *const record = &records[width * starts[key[0] + 1]++];
      record[0]                  = item;
      record[1]                  = item >> 32;
      for (std::size_t v = 1; v < n && v < length; ++v)
        record[v + 1] = key[v];
    });

    const auto item_of = [](const unsigned int *record) {
      return std::uint64_t(record[1]) << 32 | record[0];
    };
    const auto first_difference = [&](const unsigned int *a,
                                      const unsigned int *b) -> std::size_t {
      return std::mismatch(a + 2, a + width, b + 2).first - a;
    };
    std::vector<const unsigned int *> bucket;
    std::vector<std::size_t>          items;
    for (std::size_t vertex = 0; vertex < n_vertices; ++vertex)
      {
        bucket.clear();
        for (std::size_t r = starts[vertex]; r < starts[vertex + 1]; ++r)
          bucket.push_back(&records[width * r]);
        std::sort(bucket.begin(), bucket.end(), [&](auto *a, auto *b) {
          const std::size_t i = first_difference(a, b);
          return i < width ? a[i] < b[i] : item_of(a) < item_of(b);
        });
        for (std::size_t r = 0; r < bucket.size(); ++r)
          {
            items.push_back(item_of(bucket[r]));
            if (r + 1 == bucket.size() ||
                first_difference(bucket[r], bucket[r + 1]) < width)
              {
                visit(std::as_const(items));
                items.clear();
              }
          }
      }
  }
} // namespace tessera::program
