// Branch and bound over the partitions of a graph, up to the symmetry of agents and of twins.
//
// Welfare is 2 * (edges - edges inside bundles), so everything is counted in inside edges.
#pragma once

#include <algorithm>

#include "notions.hpp"
#include "watch.hpp"

namespace cutfair {

class PartitionSearch {
 public:
  static constexpr int kUnlimited = kMaxVertices * kMaxVertices;
  static constexpr int kStop = -1;

  enum class Twins { kInterchangeable, kDistinct };
  enum class Empty { kForbidden, kAllowed };

  PartitionSearch(const Graph& graph, int agents, Twins twins, Watch& watch);

  // The fewest inside edges of any partition. Writes such a partition, which may have empty
  // bundles, and sharpens the bounds of all later calls.
  int minimise(Bundles& best);

  // Calls `visit(bundles, inside)` for each partition that is stable at `level` (at most TS) and
  // has at most `budget` inside edges. `visit` returns the budget from then on, or kStop.
  template <class Visitor>
  void for_each(Efficiency level, Empty empty, int budget, Visitor visit) {
    for (int vertex = 0; vertex < graph_.order; ++vertex) {
      room_[vertex] = most_neighbours_inside(graph_.degree(vertex), agents_, level);
    }
    search_from(0, empty, budget, visit);
  }

 private:
  // On smaller graphs, looking ahead costs more than it saves.
  static constexpr int kLookAheadFrom = 5;

  struct Node {
    int depth;
    int inside;
    int empty_bundles;
    int previous_owner;
    // The bundles with as many of each finished class of twins as the bundle before them.
    Set tied;
    // The placed vertices that can take no further neighbour into their bundle.
    Set full;
  };

  template <class Visitor>
  void search_from(int depth, Empty empty, int budget, Visitor& visit) {
    std::fill_n(bundles_.begin(), agents_, 0);
    std::fill_n(load_, agents_, 0);
    budget_ = budget;
    must_fill_ = empty == Empty::kForbidden;
    descend({depth, 0, agents_, 0, first_vertices(agents_) ^ 1, 0}, visit);
  }

  // Twins go to agents in ascending order, so only their counts are chosen; and of two tied
  // bundles the later never takes more of them. Renaming agents and twins gives any partition
  // that form.
  template <class Visitor>
  void descend(const Node& node, Visitor& visit) {
    watch_.step();
    if (node.depth == graph_.order) {
      budget_ = visit(bundles_.data(), node.inside);
      return;
    }
    const int vertex = sequence_[node.depth];
    const Set row = graph_.rows[vertex], twins = twins_[vertex];
    const int unavoidable = node.inside + fewest_inside_from_[node.depth + 1] + look_ahead(node);
    const bool only_empty = must_fill_ && node.empty_bundles == graph_.order - node.depth;

    // An option packs its cost, its bundle's load and its agent, so that the least is tried first.
    int options[kMaxVertices], count = 0;
    for (int agent = vertex == lowest(twins) ? 0 : node.previous_owner; agent < agents_; ++agent) {
      const Set bundle = bundles_[agent];
      if (contains(node.tied, agent) &&
          size_of(bundle & twins) >= size_of(bundles_[agent - 1] & twins)) {
        continue;
      }
      const int cost = size_of(row & bundle);
      options[count] = cost << 20 | load_[agent] << 6 | agent;
      count += (unavoidable + cost <= budget_) & (cost <= room_[vertex]) &
               !(row & bundle & node.full) & !(only_empty && bundle);
    }
    while (count > 0) {
      int* best = std::min_element(options, options + count);
      const int cost = *best >> 20, agent = *best & 63;
      if (unavoidable + cost > budget_) return;
      *best = options[--count];
      const bool was_empty = !bundles_[agent];
      bundles_[agent] |= only(vertex);
      load_[agent] += size_of(row);
      descend({node.depth + 1, node.inside + cost, node.empty_bundles - was_empty, agent,
               ties_after(node.tied, vertex, agent), node.full | filled_by(vertex, agent)},
              visit);
      load_[agent] -= size_of(row);
      bundles_[agent] ^= only(vertex);
    }
  }

  // The inside edges that the vertices after the next must have towards those already placed.
  int look_ahead(const Node& node) const {
    if (node.empty_bundles > 0 || graph_.order - node.depth < kLookAheadFrom) return 0;
    int total = 0;
    for (int depth = node.depth + 1; depth < graph_.order;) {
      const int vertex = sequence_[depth];
      const int alike = size_of(twins_[vertex] >> vertex);
      int least = kMaxVertices;
      for (int agent = 0; agent < agents_; ++agent) {
        least = std::min(least, size_of(graph_.rows[vertex] & bundles_[agent]));
      }
      total += alike * least;
      depth += alike;
    }
    return total;
  }

  Set ties_after(Set tied, int vertex, int owner) const {
    const Set twins = twins_[vertex];
    if (!has_several(twins)) return tied & ~(only(owner) << 1);
    if (has_several(twins >> vertex)) return tied;  // The class is not finished.
    for (int agent : Members{tied}) {
      if (size_of(bundles_[agent] & twins) != size_of(bundles_[agent - 1] & twins)) {
        tied ^= only(agent);
      }
    }
    return tied;
  }

  Set filled_by(int vertex, int owner) const {
    Set full = 0;
    for (int member : Members{(graph_.rows[vertex] & bundles_[owner]) | only(vertex)}) {
      full |= Set{size_of(graph_.rows[member] & bundles_[owner]) == room_[member]} << member;
    }
    return full;
  }

  const Graph& graph_;
  int agents_;
  Watch& watch_;
  Set twins_[kMaxVertices];
  int sequence_[kMaxVertices];
  // A lower bound on the inside edges among the vertices from each depth on.
  int fewest_inside_from_[kMaxVertices + 1];
  int room_[kMaxVertices];
  int budget_ = 0;
  bool must_fill_ = false;
  Bundles bundles_;
  int load_[kMaxVertices];  // each bundle's sum of degrees
};

int chromatic_number(const Graph& graph, Watch& watch);

}  // namespace cutfair
