#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "base/memory.h"
#include "base/threads.h"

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
   * visit(items) is called for each group of equal keys, with its items in
   * ascending order.
   */
  template <std::size_t n, typename Enumerate, typename Visitor>
  void
  for_each_equal_key(const std::size_t n_vertices,
                     const Enumerate  &enumerate,
                     const Visitor    &visit)
  {
    // Sort into buckets by the lowest vertex.
    std::vector<std::size_t> starts(n_vertices + 2);
    enumerate([&](const VertexKey<n> &key, std::size_t /*item*/) {
      ++starts[key[0] + 2];
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    using Entry = std::pair<VertexKey<n>, std::size_t>;
    std::vector<Entry> entries;
    internal::reserve_on_huge_pages(entries, starts.back());
    entries.resize(starts.back());
    enumerate([&](const VertexKey<n> &key, const std::size_t item) {
      entries[starts[key[0] + 1]++] = {key, item};
    });

    // The second and third vertices nearly always decide, in one comparison.
    const auto precedes = [](const Entry &a, const Entry &b) {
      const std::uint64_t first  = std::uint64_t(a.first[1]) << 32 | a.first[2],
                          second = std::uint64_t(b.first[1]) << 32 | b.first[2];
      return first != second ? first < second : a < b;
    };
    internal::parallel_for(n_vertices, [&](const unsigned int vertex) {
      std::sort(entries.begin() + starts[vertex],
                entries.begin() + starts[vertex + 1],
                precedes);
    });

    std::vector<std::size_t> items;
    for (std::size_t vertex = 0; vertex < n_vertices; ++vertex)
      {
        const auto end = entries.begin() + starts[vertex + 1];
        for (auto entry = entries.begin() + starts[vertex]; entry != end;
             ++entry)
          {
            items.push_back(entry->second);
            if (entry + 1 == end || entry[1].first != entry->first)
              {
                visit(std::as_const(items));
                items.clear();
              }
          }
      }
  }
} // namespace tessera::program
