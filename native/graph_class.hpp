// Classes of graphs: conditions that combine.
#pragma once

#include "graph.hpp"
#include "planarity.hpp"

namespace cutfair {

struct GraphClass {
  bool connected = false;
  bool bipartite = false;
  bool forest = false;
  bool triangle_free = false;
  bool planar = false;
  int min_degree = 0;
  int max_degree = kMaxVertices;
  int min_edges = 0;
  int max_edges = kMaxVertices * kMaxVertices;

  bool admits(const Graph& graph) const {
    for (int vertex = 0; vertex < graph.order; ++vertex) {
      if (graph.degree(vertex) < min_degree || graph.degree(vertex) > max_degree) return false;
    }
    const int edges = count_edges(graph);
    return min_edges <= edges && edges <= max_edges &&
           (!connected || count_components(graph) == 1) &&
           (!forest || edges == graph.order - count_components(graph)) &&
           (!bipartite || is_bipartite(graph)) && (!triangle_free || is_triangle_free(graph)) &&
           (!planar || is_planar(graph));
  }
};

}  // namespace cutfair
