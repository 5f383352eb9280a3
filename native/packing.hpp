// PO on graphs with few classes of twins, where a bundle is a short vector of counts.
//
// With three agents or more and no isolated vertex, each vertex has a positive gain in some bundle.
// So disjoint bundles that leave vertices over can always be completed, and then someone gains.
// Whether a list of values can be had is thus a question of packing, and it is enough to pack the
// bundles that reach their value with no vertex to spare.
#pragma once

#include "notions.hpp"
#include "watch.hpp"

namespace cutfair {

// Whether the argument above holds, and packing is quicker than a search over partitions.
bool suits_packing(const Graph& graph, int agents);

// A PO allocation with the `wanted` grade, which is at most EFX; or else the fairest PO allocation.
Bundles fair_optimum_by_packing(const Graph& graph, int agents, Grade wanted, Watch& watch);

}  // namespace cutfair
