#include "partitions.hpp"

namespace cutfair {

template <class G>
PartitionSearch<G>::PartitionSearch(const G& graph, int agents, Twins twins, Watch& watch)
    : graph_(graph), agents_(agents), watch_(watch) {
  if (twins == Twins::kInterchangeable) {
    find_twins(graph, twins_);
  } else {
    for (int vertex = 0; vertex < graph.order; ++vertex) twins_[vertex] = only(vertex);
  }
  order_by_attachment(graph, twins_, sequence_);
  std::fill_n(fewest_inside_from_, graph.order + 1, 0);
}

template <class G>
void PartitionSearch<G>::prepare(Efficiency level, int more_neighbours, int most_empty,
                                 Amount budget) {
  const Amount slack = budget - fewest_inside_from_[0];
  for (int vertex = 0; vertex < graph_.order; ++vertex) {
    const Amount degree = graph_.degree(vertex);
    const Amount stable = most_neighbours_inside(degree + more_neighbours, agents_, level);
    // Some bundle has at most degree / agents of its neighbours, and no move beats the optimum.
    room_[vertex] = slack >= stable ? stable : std::min(stable, degree / agents_ + slack);
  }
  most_empty_ = most_empty;
  keep_twins_together_ = false;
}

// Bounds each bundle's final value from both sides. Once all vertices are placed, both are exact.
template <class G>
bool PartitionSearch<G>::may_reach_values(const Node& node) const {
  Set placed = 0;
  for (int agent = 0; agent < agents_; ++agent) placed |= bundles_[agent];
  // A vertex moves the value of its own bundle only, and by at most its degree.
  Amount reach = 0;
  for (int depth = node.depth; depth < graph_.order; ++depth)
    reach += graph_.degree(sequence_[depth]);
  for (int agent = 0; agent < agents_; ++agent) {
    reach -= std::max<Amount>({0, least_value_ - value_[agent], value_[agent] - most_value_});
  }
  if (reach < 0) return false;
  const Amount slack = budget_ - node.inside - fewest_inside_from_[node.depth];
  for (int agent = 0; agent < agents_; ++agent) {
    Amount least = value_[agent], free_gains = 0, costly_gains = 0, best_costly_gain = 0;
    for (int depth = node.depth; depth < graph_.order; ++depth) {
      const int vertex = sequence_[depth];
      const Amount own = graph_.weight_to(vertex, bundles_[agent]);
      const Amount others = graph_.weight_to(vertex, placed) - own;
      // If the vertex joins, its edges to the others' vertices are cut instead of those to ours.
      least -= std::max<Amount>(0, own - others);
      // Gains only fall as a bundle grows, and each costly vertex uses up some of the slack.
      const Amount gain = std::max<Amount>(0, graph_.degree(vertex) - 2 * own);
      free_gains += own == 0 ? gain : 0;
      costly_gains += own == 0 || (G::kWeighted && own > slack) ? 0 : gain;
      best_costly_gain = std::max(best_costly_gain, own == 0 ? 0 : gain);
    }
    if (!G::kWeighted) costly_gains = std::min(costly_gains, slack * best_costly_gain);
    const Amount most = value_[agent] + free_gains + costly_gains;
    if (least > most_value_ || most < least_value_) return false;
  }
  return true;
}

template <class G>
void PartitionSearch<G>::search_from(int depth, Amount budget, Visitor visit) {
  std::fill_n(bundles_.begin(), agents_, 0);
  std::fill_n(value_, agents_, 0);
  budget_ = budget;
  visit_ = &visit;
  descend({depth, 0, agents_, first_vertices(agents_) ^ 1, 0});
}

template <class G>
void PartitionSearch<G>::descend(const Node& node) {
  watch_.step();
  if (checks_values_ && !may_reach_values(node)) return;
  if (node.depth == graph_.order) {
    budget_ = (*visit_)(bundles_.data(), node.inside);
    return;
  }
  const int vertex = sequence_[node.depth];
  const Set twins = twins_[vertex] & ~first_vertices(vertex);
  if (has_several(twins)) {
    share_twins(node, twins, 0, 0);
  } else {
    place_vertex(node, vertex);
  }
}

template <class G>
void PartitionSearch<G>::place_vertex(const Node& node, int vertex) {
  const Set row = graph_.rows[vertex];
  const Amount degree = graph_.degree(vertex);
  const Amount unavoidable = node.inside + inside_to_come(node.depth + 1, node.empty_bundles);
  const bool only_empty = node.empty_bundles - most_empty_ == graph_.order - node.depth;

  // An option holds its cost, its bundle's value and its agent, so that the least is tried first.
  Ranked<Amount> options[kMaxVertices];
  int count = 0;
  for (int agent : Members{first_vertices(agents_) & ~node.tied}) {
    const Set bundle = bundles_[agent];
    const Amount cost = graph_.weight_to(vertex, bundle);
    options[count] = {cost, value_[agent], agent};
    count += (unavoidable + cost <= budget_) & (cost <= room_[vertex]) &
             !(row & bundle & node.full) & !(only_empty && bundle) &
             (value_[agent] + degree - 2 * cost <= most_for_part_);
  }
  while (count > 0) {
    Ranked<Amount>* best = std::min_element(options, options + count);
    const Amount cost = best->leading();
    const int agent = best->who();
    if (unavoidable + cost > budget_) return;
    *best = options[--count];
    const bool was_empty = !bundles_[agent];
    bundles_[agent] |= only(vertex);
    value_[agent] += degree - 2 * cost;
    const Set crowded = crowded_in(agent, row, 0);
    const Set full = crowded | Set{cost >= room_[vertex]} << vertex;
    // A heavy edge can overfill a neighbour that still had some room.
    if (!G::kWeighted || !crowded_in(agent, crowded, 1)) {
      descend({node.depth + 1, node.inside + cost, node.empty_bundles - was_empty,
               node.tied & ~(only(agent) << 1), node.full | full});
    }
    value_[agent] -= degree - 2 * cost;
    bundles_[agent] ^= only(vertex);
  }
}

// Twins are interchangeable, so this only chooses how many of the `rest` each agent takes.
template <class G>
void PartitionSearch<G>::share_twins(const Node& node, Set rest, int agent, int previous_share) {
  if (!rest) {
    Node finished = node;
    if (previous_share > 0) finished.tied &= ~(only(agent - 1) << 1);
    return descend(finished);
  }
  watch_.step();
  const int vertex = lowest(rest), left = size_of(rest);
  const Set row = graph_.rows[vertex];
  const Amount link = link_between_twins(vertex);
  const Amount around = graph_.weight_to(vertex, bundles_[agent]);
  const Amount unavoidable = node.inside + least_cost_of_twins(rest, agent) +
                             inside_to_come(node.depth + left, node.empty_bundles);
  const int most = contains(node.tied, agent) ? std::min(left, previous_share) : left;
  const int fewest = agent + 1 == agents_ ? left : 0;

  // An even share first, then ever further from it: fair allocations are met early.
  const int even = std::max(fewest, std::min(most, (left - 1) / (agents_ - agent) + 1));
  for (int turn = 0; turn <= 2 * left && unavoidable <= budget_; ++turn) {
    const int share = turn % 2 ? even + (turn + 1) / 2 : even - turn / 2;
    if (share < fewest || share > most) continue;
    if (keep_twins_together_ && link == 0 && share != 0 && share != left) continue;
    const Set taken = share < left ? rest & first_vertices(sequence_[node.depth + share]) : rest;
    Node next{node.depth + share, node.inside + share * around + link * (share * (share - 1) / 2),
              node.empty_bundles - (share > 0 && !bundles_[agent]),
              share == previous_share ? node.tied : node.tied & ~only(agent), node.full};
    if (next.inside > budget_) continue;
    if (next.empty_bundles - most_empty_ > graph_.order - next.depth) continue;
    const Amount added_value = share * graph_.degree(vertex) - 2 * (next.inside - node.inside);
    if (value_[agent] + added_value > most_for_part_) continue;
    bundles_[agent] |= taken;
    value_[agent] += added_value;
    const Set touched = share > 0 ? row | taken : 0;
    if (!crowded_in(agent, touched, 1) &&
        next.inside + inside_to_come(next.depth, next.empty_bundles) <= budget_) {
      next.full |= crowded_in(agent, touched, 0);
      share_twins(next, rest ^ taken, agent + 1, share);
    }
    value_[agent] -= added_value;
    bundles_[agent] ^= taken;
  }
}

// The weight between any two twins of the vertex's class.
template <class G>
typename G::Amount PartitionSearch<G>::link_between_twins(int vertex) const {
  const Set others = twins_[vertex] ^ only(vertex);
  return graph_.weight_to(vertex, others & -others);
}

// The fewest inside edges that the twins add among the agents from `first_agent` on.
template <class G>
typename G::Amount PartitionSearch<G>::least_cost_of_twins(Set rest, int first_agent) const {
  const int vertex = lowest(rest);
  Amount costs[kMaxVertices];
  int count = 1;
  costs[0] = graph_.weight_to(vertex, bundles_[first_agent]);
  for (int agent = first_agent + 1; agent < agents_; ++agent) {
    costs[count++] = graph_.weight_to(vertex, bundles_[agent]);
  }
  const Amount link = link_between_twins(vertex);
  if (link == 0) return size_of(rest) * *std::min_element(costs, costs + count);
  Amount total = 0;
  for (int left = size_of(rest); left > 0; --left) {
    Amount& cheapest = *std::min_element(costs, costs + count);
    total += cheapest;
    cheapest += link;
  }
  return total;
}

// A lower bound on the inside edges that the vertices from `depth` on have among themselves
// and towards those that are placed.
template <class G>
typename G::Amount PartitionSearch<G>::inside_to_come(int depth, int empty_bundles) const {
  Amount total = fewest_inside_from_[depth];
  if (empty_bundles > 0 || budget_ == kUnlimited) return total;
  if (graph_.order - depth + 1 < kLookAheadFrom) return total;
  while (depth < graph_.order) {
    const int vertex = sequence_[depth];
    const int alike = size_of(twins_[vertex] >> vertex);
    Amount least = kUnlimited;
    for (int agent = 0; agent < agents_; ++agent) {
      least = std::min(least, graph_.weight_to(vertex, bundles_[agent]));
    }
    total += alike * least;
    depth += alike;
  }
  return total;
}

// The agent's members of `among` whose neighbours in the bundle pass their room by `excess`.
template <class G>
Set PartitionSearch<G>::crowded_in(int agent, Set among, int excess) const {
  Set crowded = 0;
  for (int member : Members{among & bundles_[agent]}) {
    const Amount inside = graph_.weight_to(member, bundles_[agent]);
    crowded |= Set{inside >= room_[member] + excess} << member;
  }
  return crowded;
}

// Russian doll search: solves ever longer tails of the sequence, each bounded by the shorter ones.
template <class G>
typename G::Amount PartitionSearch<G>::minimise(Bundles& best) {
  std::fill_n(best.begin(), agents_, 0);
  most_empty_ = agents_;
  checks_values_ = false;
  most_for_part_ = kUnlimited;
  // Non-adjacent twins all cost the same in a bundle, so some optimum has them in one.
  keep_twins_together_ = true;
  Set tail = 0;
  for (int depth = graph_.order - 1; depth >= 0; --depth) {
    const int vertex = sequence_[depth];
    const auto cost = [&](Set bundle) { return graph_.weight_to(vertex, bundle); };
    Set& cheapest = *std::min_element(best.begin(), best.begin() + agents_,
                                      [&](Set one, Set other) { return cost(one) < cost(other); });
    const Amount floor = fewest_inside_from_[depth + 1];
    Amount fewest = floor + cost(cheapest);
    cheapest |= only(vertex);
    auto improve = [&](const Set* bundles, Amount inside) -> Amount {
      std::copy_n(bundles, agents_, best.begin());
      fewest = inside;
      return inside == floor ? kStop : inside - 1;
    };
    tail |= only(vertex);
    if (fewest > floor) {
      // In an optimum, each vertex is where it has the fewest neighbours.
      for (int member : Members{tail}) room_[member] = graph_.weight_to(member, tail) / agents_;
      search_from(depth, fewest - 1, improve);
    }
    fewest_inside_from_[depth] = fewest;
  }
  return fewest_inside_from_[0];
}

template class PartitionSearch<Graph>;
template class PartitionSearch<WeightedGraph>;

int chromatic_number(const Graph& graph, Watch& watch) {
  for (int colours = 1; colours < graph.order; ++colours) {
    bool found = false;
    PartitionSearch(graph, colours, Twins::kInterchangeable, watch)
        .for_each(kAny, Empty::kAllowed, 0, [&](const Set*, int) {
          found = true;
          return kStop;
        });
    if (found) return colours;
  }
  return graph.order;
}

}  // namespace cutfair
