// The subsets of a few vertices, a subset to a lane.
#pragma once

#include <vector>

#include "lanes.hpp"

namespace cutfair {

// On so few vertices, the degrees of any vertex's neighbours add up within a lane.
constexpr int kMostTabledVertices = 10;
constexpr int kMostSubsetsOfOneSize = 252;

struct SubsetBlock {
  static constexpr int kHalf = kMostTabledVertices / 2;

  // How many of these vertices each subset has.
  Lanes count_among(Set vertices) const {
    return among_first[vertices & first_vertices(kHalf)] + among_last[vertices >> kHalf];
  }

  int count = 0;
  std::uint16_t subsets[kLanes];
  Lanes among_first[1 << kHalf] = {}, among_last[1 << kHalf] = {};
};

class SubsetTable {
 public:
  // The subsets of one size, in lexicographic order.
  static const std::vector<SubsetBlock>& of(int order, int size) {
    static const SubsetTable table;
    return table.blocks_[order][size];
  }

 private:
  SubsetTable() {
    for (int order = 0; order <= kMostTabledVertices; ++order) list(order, 0, 0);
  }

  void list(int order, int next, Set subset) {
    std::vector<SubsetBlock>& blocks = blocks_[order][size_of(subset)];
    if (blocks.empty() || blocks.back().count == kLanes) blocks.emplace_back();
    SubsetBlock& block = blocks.back();
    for (Set half = 0; half < only(SubsetBlock::kHalf); ++half) {
      block.among_first[half][block.count] = size_of(half & subset);
      block.among_last[half][block.count] = size_of(half & subset >> SubsetBlock::kHalf);
    }
    block.subsets[block.count++] = subset;
    for (int vertex = next; vertex < order; ++vertex)
      list(order, vertex + 1, subset | only(vertex));
  }

  std::vector<SubsetBlock> blocks_[kMostTabledVertices + 1][kMostTabledVertices + 1];
};

}  // namespace cutfair
