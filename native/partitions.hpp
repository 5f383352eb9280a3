// Branch and bound over the partitions of a graph, up to the symmetry of agents and of twins.
//
// Welfare is 2 * (edges - edges inside bundles), so everything is counted in inside edges.
#pragma once

#include <algorithm>

#include "notions.hpp"
#include "watch.hpp"

namespace cutfair {

constexpr int kStop = -1;

enum class Twins { kInterchangeable, kDistinct };
enum class Empty { kForbidden, kAllowed };

template <class G>
class PartitionSearch {
 public:
  using Amount = typename G::Amount;
  static constexpr Amount kUnlimited = cutfair::kUnlimited<Amount>;

  // Refers to any function of the bundles and their inside edges. As a template argument, each
  // such function would have the whole search compiled once more.
  class Visitor {
   public:
    template <class Function>
    Visitor(const Function& function)
        : function_(&function), call_([](const void* erased, const Set* bundles, Amount inside) {
            return Amount{(*static_cast<const Function*>(erased))(bundles, inside)};
          }) {}

    Amount operator()(const Set* bundles, Amount inside) const {
      return call_(function_, bundles, inside);
    }

   private:
    const void* function_;
    Amount (*call_)(const void*, const Set*, Amount);
  };

  PartitionSearch(const G& graph, int agents, Twins twins, Watch& watch);

  // The fewest inside edges of any partition. Writes such a partition, which may have empty
  // bundles, and sharpens the bounds of all later calls.
  Amount minimise(Bundles& best);

  // Until the next call, `for_each` visits only partitions whose values are all in this range.
  void bound_values(Amount least = 0, Amount most = kUnlimited) {
    least_value_ = least;
    most_value_ = most;
  }

  // Calls `visit(bundles, inside)` for each partition that is stable at `level` (at most TS) and
  // has at most `budget` inside edges. `visit` returns the budget from then on, or kStop.
  void for_each(Efficiency level, Empty empty, Amount budget, Visitor visit) {
    prepare(level, 0, empty == Empty::kAllowed ? agents_ : 0, budget);
    checks_values_ = least_value_ > 0 || most_value_ < kUnlimited;
    most_for_part_ = level == kAny ? kUnlimited : most_value_;
    search_from(0, budget, visit);
  }

  // The same for each partition that one more vertex may turn into a stable allocation: that vertex
  // may fill one empty bundle, and gives each of the others at most one more neighbour.
  // Needs a graph without weights. Those in which a bundle would then be worth more than
  // `most_value` may be left out.
  void for_each_awaiting_vertex(Efficiency level, Amount budget, Amount most_value, Visitor visit) {
    prepare(level, 1, 1, budget);
    checks_values_ = false;
    most_for_part_ = level == kAny ? kUnlimited : most_value;
    search_from(0, budget, visit);
  }

  // During a visit: the greatest value less the least.
  Amount spread_of_values() const {
    Amount least = value_[0], greatest = value_[0];
    for (int agent = 1; agent < agents_; ++agent) {
      least = std::min(least, value_[agent]);
      greatest = std::max(greatest, value_[agent]);
    }
    return greatest - least;
  }

 private:
  // With fewer vertices left, looking ahead costs more than it saves.
  static constexpr int kLookAheadFrom = 5;

  struct Node {
    int depth;
    Amount inside;
    int empty_bundles;
    // The bundles with as many of each class of twins as the bundle before them. The later of two
    // never takes more of the next class: renaming the agents gives any partition that form.
    Set tied;
    // The placed vertices that can take no further neighbour into their bundle.
    Set full;
  };

  void prepare(Efficiency level, int more_neighbours, int most_empty, Amount budget);
  bool may_reach_values(const Node& node) const;
  void search_from(int depth, Amount budget, Visitor visit);
  void descend(const Node& node);
  void place_vertex(const Node& node, int vertex);
  void share_twins(const Node& node, Set rest, int agent, int previous_share);
  Amount link_between_twins(int vertex) const;
  Amount least_cost_of_twins(Set rest, int first_agent) const;
  Amount inside_to_come(int depth, int empty_bundles) const;
  Set crowded_in(int agent, Set among, int excess) const;

  const G& graph_;
  int agents_;
  Watch& watch_;
  Set twins_[kMaxVertices];
  int sequence_[kMaxVertices];
  // A lower bound on the inside edges among the vertices from each depth on.
  Amount fewest_inside_from_[kMaxVertices + 1];
  Amount room_[kMaxVertices];
  Amount budget_ = 0;
  const Visitor* visit_ = nullptr;
  int most_empty_ = 0;
  Amount least_value_ = 0, most_value_ = kUnlimited;
  // Where no gain is negative, a bundle is worth as much as any part of it, which caps the parts.
  Amount most_for_part_ = kUnlimited;
  bool checks_values_ = false;
  bool keep_twins_together_ = false;
  Bundles bundles_;
  Amount value_[kMaxVertices];  // each bundle's, with the vertices to come outside it
};

int chromatic_number(const Graph& graph, Watch& watch);

}  // namespace cutfair
