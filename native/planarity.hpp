// Planarity, by the path addition of Demoucron, Malgrange and Pertuiset.
#pragma once

#include "graph.hpp"

namespace cutfair {

bool is_planar(const Graph& graph);

}  // namespace cutfair
