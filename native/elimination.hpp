// The greatest welfare of a graph of small treewidth, by eliminating one vertex after another.
//
// Real networks are often dense clusters with few edges between them. Branch and bound multiplies
// the clusters' searches, where elimination adds them.
#pragma once

#include <optional>

#include "notions.hpp"
#include "watch.hpp"

namespace cutfair {

// A partition with the least weight inside, perhaps with empty bundles; none if the tables would
// be too large.
std::optional<Bundles> minimise_by_elimination(const WeightedGraph& graph, int agents,
                                               Watch& watch);

}  // namespace cutfair
