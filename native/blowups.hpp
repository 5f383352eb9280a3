// Blow-ups: each vertex of a pattern becomes a clique or an independent set.
#pragma once

#include <stdexcept>
#include <vector>

#include "graph.hpp"

namespace cutfair {

// The vertices of `cliques` become cliques, and vertex v becomes `sizes[v]` vertices.
inline Graph blow_up(const Graph& pattern, Set cliques, const std::vector<int>& sizes) {
  if (sizes.size() != std::size_t(pattern.order)) throw std::invalid_argument("one size a vertex");
  Graph graph;
  Set copies[kMaxVertices];
  for (int vertex = 0; vertex < pattern.order; ++vertex) {
    Set neighbours = 0;
    for (int other : Members{pattern.rows[vertex] & first_vertices(vertex)}) {
      neighbours |= copies[other];
    }
    copies[vertex] = 0;
    for (int copy = 0; copy < sizes[vertex]; ++copy) {
      if (graph.order == kMaxVertices) throw std::invalid_argument("more than 64 vertices");
      graph.add_vertex(neighbours | (contains(cliques, vertex) ? copies[vertex] : 0));
      copies[vertex] |= only(graph.order - 1);
    }
  }
  return graph;
}

}  // namespace cutfair
