// The nearest allocation that rules a graph out in `prove`. docs/proving.md defines the grounds and
// the orders. Nothing here is trusted by a certificate.
//
// An allocation's distance is the sum, over its bundles, of the fewest changes that make it from
// one of the given bundles or from nothing. Of the nearest within the distance asked for, each
// function gives one with the greatest sorted values.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "further_notions.hpp"
#include "graph.hpp"
#include "watch.hpp"

namespace cutfair {

enum class Ground { kLifts, kOutranks, kShrinks, kTies, kSettles };

// An order; for kSettles, the efficiency to show, where kWelfare asks for a proper colouring.
enum class Ranking { kLeximin, kWelfare, kTransferStable, kWeaklyStable };

// For the lemmas about EF1. `bundles` has a poorest bundle first and the violator second.
std::optional<std::vector<Set>> nearest_rival(const Graph& graph, const std::vector<Set>& bundles,
                                              Ground ground, Ranking ranking, int distance,
                                              Watch& watch);

struct Wanted {
  Demands<int> demands;  // as far as they take no look at other partitions
  int least_value;
  int most_inside;                       // edges inside bundles
  std::vector<int> least_sorted;         // the sorted values are lexicographically at least these
  std::vector<std::vector<int>> shapes;  // the ascending sizes that are allowed; if none, all are
  std::function<bool(const std::vector<Set>&)> accepts;  // a last test, if there is one
};

// For any goal.
std::optional<std::vector<Set>> nearest_wanted(const Graph& graph, const std::vector<Set>& bundles,
                                               const Wanted& wanted, int distance, Watch& watch);

}  // namespace cutfair
