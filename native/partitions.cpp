#include "partitions.hpp"

namespace cutfair {

PartitionSearch::PartitionSearch(const Graph& graph, int agents, Twins twins, Watch& watch)
    : graph_(graph), agents_(agents), watch_(watch) {
  if (twins == Twins::kInterchangeable) {
    find_twins(graph, twins_);
  } else {
    for (int vertex = 0; vertex < graph.order; ++vertex) twins_[vertex] = only(vertex);
  }
  order_by_attachment(graph, twins_, sequence_);
  std::fill_n(fewest_inside_from_, graph.order + 1, 0);
}

// Russian doll search: solves ever longer tails of the sequence, each bounded by the shorter ones.
int PartitionSearch::minimise(Bundles& best) {
  std::fill_n(best.begin(), agents_, 0);
  must_fill_ = false;
  // Non-adjacent twins all cost the same in a bundle, so some optimum has them in one.
  keep_twins_together_ = true;
  Set tail = 0;
  for (int depth = graph_.order - 1; depth >= 0; --depth) {
    const int vertex = sequence_[depth];
    const auto cost = [&](Set bundle) { return size_of(graph_.rows[vertex] & bundle); };
    Set& cheapest = *std::min_element(best.begin(), best.begin() + agents_,
                                      [&](Set one, Set other) { return cost(one) < cost(other); });
    const int floor = fewest_inside_from_[depth + 1];
    int fewest = floor + cost(cheapest);
    cheapest |= only(vertex);
    auto improve = [&](const Set* bundles, int inside) {
      std::copy_n(bundles, agents_, best.begin());
      fewest = inside;
      return inside == floor ? kStop : inside - 1;
    };
    tail |= only(vertex);
    if (fewest > floor) {
      // In an optimum, each vertex is where it has the fewest neighbours.
      for (int member : Members{tail})
        room_[member] = size_of(graph_.rows[member] & tail) / agents_;
      search_from(depth, fewest - 1, improve);
    }
    fewest_inside_from_[depth] = fewest;
  }
  return fewest_inside_from_[0];
}

int chromatic_number(const Graph& graph, Watch& watch) {
  for (int colours = 1; colours < graph.order; ++colours) {
    bool found = false;
    PartitionSearch(graph, colours, PartitionSearch::Twins::kInterchangeable, watch)
        .for_each(kAny, PartitionSearch::Empty::kAllowed, 0, [&](const Set*, int) {
          found = true;
          return PartitionSearch::kStop;
        });
    if (found) return colours;
  }
  return graph.order;
}

}  // namespace cutfair
