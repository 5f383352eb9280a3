// Deciding all children of one parent together, by going through the parent's partitions.
//
// A pass over the partitions asks one goal. It ends once every child has an allocation. If it runs
// to its end instead, it has seen every efficient allocation, and the children left have none. If
// it grows too long, it gives up, and they stay open for the Decider.
#pragma once

#include <optional>
#include <vector>

#include "partition_table.hpp"
#include "partitions.hpp"
#include "siblings.hpp"

namespace cutfair {

class FamilyDecider {
 public:
  explicit FamilyDecider(int agents) : agents_(agents) {}

  void want(Goal goal);

  // Needs parent.order >= agents. `children` are the neighbourhoods of their last vertices.
  void settle(const Graph& parent, const std::vector<Set>& children, Watch& watch);

  // The lanes of a block that are not known to meet every goal. Child c is in lane c % kLanes of
  // block c / kLanes.
  Set unsatisfied(int block) const;

  // Empty if the goal is open. Else a grade that meets the goal exactly if the child does; where
  // an a-EF1 goal fails, it is the best grade.
  std::optional<Grade> verdict(int child, Goal goal) const;

 private:
  struct Block {
    Block(int parent_order, const Set* children, int count)
        : siblings(parent_order, children, count) {}

    Siblings siblings;
    Set met[kEfficiencyLevels][kFairnessLevels] = {};
    Set refuted[kEfficiencyLevels][kFairnessLevels] = {};
    Set open;  // the lanes that the current pass still asks about
    // For SO and PO: the greatest `low` below the current floor, and up to it; -1 if there is none.
    Lanes low_below, low_so_far;
  };

  // Efficient allocations that are not EF1. Few of them matter, so they are graded afterwards.
  struct NearMiss {
    Lanes low, envied;
    Set lanes;
    const Block* block;
  };

  // An allocation of the children in these lanes, all on one floor.
  struct Rival {
    const Block* block;
    Set lanes;
  };

  bool fits_lanes() const;
  void run_pass();
  void pass_by_floors();
  void judge_on_floor(Block& block, const ParentPartition& partition, int inside);
  void compare_with_rivals(Block& block, const Extensions& extensions, int host, Set lanes);
  void leave_floor(Block& block);
  void pass_stable();
  void judge_stable(Block& block, const ParentPartition& partition);
  void limit_to_equal_values();
  PartitionSearch<Graph>& search();
  bool list_partitions();
  void record(Block& block, const Extensions& extensions, int host, Set efficient);
  void refute(Block& block, Set lanes);
  bool has_open() const;

  int agents_;
  std::vector<std::pair<Efficiency, Fairness>> passes_;  // the strongest first

  const Graph* parent_ = nullptr;
  int parent_edges_ = 0;
  Watch* watch_ = nullptr;
  std::optional<PartitionSearch<Graph>> search_;
  PartitionTable* table_ = nullptr;   // for the floors of a small parent
  std::optional<int> fewest_inside_;  // the parent's
  std::vector<Block> blocks_;
  std::vector<Grade> best_grades_[kEfficiencyLevels];  // of each child for which EF1 is refuted

  Efficiency level_ = kAny;  // the current pass
  Fairness fairness_ = kUpToOne;
  int budget_ = 0;
  int most_value_ = 0;
  int most_spread_ = 0;  // between the parent's values
  std::vector<NearMiss> near_misses_;
  std::size_t near_miss_count_ = 0;  // those of the current pass
  std::vector<Rival> rivals_;
  std::vector<Lanes>
      rival_values_;              // a row of agents for each; below the floor, in ascending order
  std::size_t rivals_below_ = 0;  // the first so many lie below the current floor
};

}  // namespace cutfair
