#include "family.hpp"

#include <tuple>
#include <utility>

#include "annealing.hpp"

namespace cutfair {
namespace {

// The Decider anneals, and treats twins as alike, so on larger graphs it is soon the better one.
int most_partitions_in_pass(int parent_order) {
  return parent_order + 1 < kAnnealFrom ? 20000 : 100;
}

}  // namespace

void FamilyDecider::want(Goal goal) {
  passes_.emplace_back(goal.efficiency, fairness_of(goal.grade));
  std::sort(passes_.rbegin(), passes_.rend());
  passes_.erase(std::unique(passes_.begin(), passes_.end()), passes_.end());
}

void FamilyDecider::settle(const Graph& parent, const std::vector<Set>& children, Watch& watch) {
  parent_ = &parent;
  parent_edges_ = count_edges(parent);
  blocks_.clear();
  for (std::size_t first = 0; first < children.size(); first += kLanes) {
    const int count = std::min<std::size_t>(kLanes, children.size() - first);
    blocks_.emplace_back(parent.order, &children[first], count);
  }
  if (!fits_lanes()) return;
  watch_ = &watch;
  search_.reset();
  fewest_inside_.reset();
  for (const auto& pass : passes_) {
    std::tie(level_, fairness_) = pass;
    run_pass();
  }
}

bool FamilyDecider::fits_lanes() const {
  Set isolated = 0;
  for (int vertex = 0; vertex < parent_->order; ++vertex)
    isolated |= Set{!parent_->rows[vertex]} << vertex;
  const Lanes spare_edges = in_each_lane(std::max(0, kMostInLane - parent_edges_));
  return std::all_of(blocks_.begin(), blocks_.end(), [&](const Block& block) {
    const Siblings& siblings = block.siblings;
    Lanes misfit = (siblings.size == 0) | (siblings.size > spare_edges);
    for (int vertex : Members{isolated}) misfit |= siblings.has[vertex] == 0;
    return !(where(misfit) & siblings.all);
  });
}

Set FamilyDecider::unsatisfied(int block) const {
  Set lanes = 0;
  for (const auto& [level, fairness] : passes_) lanes |= ~blocks_[block].met[level][fairness];
  return lanes & blocks_[block].siblings.all;
}

std::optional<Grade> FamilyDecider::verdict(int child, Goal goal) const {
  const Block& block = blocks_[child / kLanes];
  const Fairness fairness = fairness_of(goal.grade);
  if (contains(block.met[goal.efficiency][fairness], child % kLanes)) return goal.grade;
  if (!contains(block.refuted[goal.efficiency][fairness], child % kLanes)) return std::nullopt;
  return fairness == kUpToOne ? best_grades_[goal.efficiency][child] : Grade{};
}

void FamilyDecider::run_pass() {
  for (Block& block : blocks_) block.open = block.siblings.all & ~block.met[level_][fairness_];
  if (!has_open()) return;
  near_miss_count_ = 0;
  most_value_ = most_spread_ = kUnlimited<int>;
  level_ >= kPo ? pass_by_floors() : pass_stable();
  for (Block& block : blocks_) {
    for (const auto& [level, fairness] : passes_) {
      if (level > level_ || fairness > fairness_) continue;
      block.met[level][fairness] |= block.met[level_][fairness_];
    }
  }
}

bool FamilyDecider::has_open() const {
  Set open = 0;
  for (const Block& block : blocks_) open |= block.open;
  return open != 0;
}

PartitionSearch<Graph>& FamilyDecider::search() {
  // The newcomer can tell twins apart.
  if (!search_) search_.emplace(*parent_, agents_, Twins::kDistinct, *watch_);
  return *search_;
}

// Judges the partitions within `budget_` that a newcomer can make stable. Returns whether it saw
// them all.
bool FamilyDecider::list_partitions() {
  int patience = most_partitions_in_pass(parent_->order);
  bool stopped = false;
  const auto visit = [&](const Set* bundles, int inside) {
    if (level_ >= kPo || search_->spread_of_values() <= most_spread_) {
      const ParentPartition partition(*parent_, bundles, agents_);
      for (Block& block : blocks_) {
        if (!block.open) continue;
        level_ >= kPo ? judge_on_floor(block, partition, inside) : judge_stable(block, partition);
      }
    }
    stopped = !has_open() || --patience == 0;
    return stopped ? kStop : budget_;
  };
  if (level_ >= kPo && table_) {
    table_->for_each(budget_, visit);
  } else {
    search().for_each_awaiting_vertex(std::min(level_, kTs), budget_, most_value_, visit);
  }
  return !stopped;
}

inline void FamilyDecider::record(Block& block, const Extensions& extensions, int host,
                                  Set efficient) {
  const Extremes& extremes = extensions.by_host[host];
  const Set met = efficient & block.open & where(extremes.envied <= extremes.low);
  block.met[level_][fairness_] |= met;
  block.open ^= met;
  if (fairness_ != kUpToOne || level_ == kPo) return;
  // Writing each one, and counting only some, spares a branch that cannot be predicted.
  if (near_miss_count_ == near_misses_.size()) near_misses_.emplace_back();
  near_misses_[near_miss_count_] = {extremes.low, extremes.envied, efficient, &block};
  near_miss_count_ += (efficient & block.open) != 0;
}

// Closes lanes whose efficient allocations have all been seen.
void FamilyDecider::refute(Block& block, Set lanes) {
  block.open &= ~lanes;
  block.refuted[level_][fairness_] |= lanes;
  if (!lanes || fairness_ != kUpToOne) return;
  const int number = &block - blocks_.data();
  best_grades_[level_].resize(blocks_.size() * kLanes);
  Grade* best = &best_grades_[level_][number * kLanes];
  for (int lane : Members{lanes}) best[lane] = Grade{};
  for (std::size_t place = 0; place < near_miss_count_; ++place) {
    const NearMiss& miss = near_misses_[place];
    if (miss.block != &block) continue;
    for (int lane : Members{miss.lanes & lanes}) {
      best[lane] = std::max(best[lane], Grade{miss.low[lane], miss.envied[lane]});
    }
  }
}

// The floor is a number of inside edges, and rises from the fewest that the parent can have. The
// SO allocations of a child are those on the first floor where it has any. Only a lower floor can
// hold a rival that dominates, so an allocation is PO if its `low` beats all below it. An EF
// allocation is PO only then. For the other notions, it is also compared with each rival.
void FamilyDecider::pass_by_floors() {
  if (!fewest_inside_) {
    Bundles optimum;
    table_ = PartitionTable::of(parent_->order, agents_, *watch_);
    fewest_inside_ = table_ ? table_->weigh(*parent_) : search().minimise(optimum);
  }
  for (Block& block : blocks_) block.low_below = block.low_so_far = in_each_lane(-1);
  rivals_.clear();
  rival_values_.clear();
  rivals_below_ = 0;
  for (budget_ = *fewest_inside_; has_open() && list_partitions(); ++budget_) {
    for (Block& block : blocks_) leave_floor(block);
    for (; rivals_below_ < rivals_.size(); ++rivals_below_) {
      const Rival& rival = rivals_[rivals_below_];
      if (rival.lanes & rival.block->open)
        sort_lanes(&rival_values_[rivals_below_ * agents_], agents_);
    }
  }
}

void FamilyDecider::judge_on_floor(Block& block, const ParentPartition& partition, int inside) {
  Extensions extensions(partition, block.siblings);
  bool is_weighed = false;
  for (int host : Members{partition.hosts}) {
    const Lanes on_floor = extensions.added_inside[host] == in_each_lane(budget_ - inside);
    if (!(where(on_floor) & block.open)) continue;
    if (!std::exchange(is_weighed, true)) extensions.weigh(fairness_);
    const Lanes low = on_floor ? extensions.by_host[host].low : in_each_lane(-1);
    block.low_so_far = greater(block.low_so_far, low);
    record(block, extensions, host, where(low > block.low_below));
    const Set left = where(on_floor) & block.open;
    if (left && level_ == kPo && fairness_ != kEqual)
      compare_with_rivals(block, extensions, host, left);
  }
}

// Records the allocations in these lanes that are fair and that no rival dominates, and keeps the
// others as rivals for the higher floors.
void FamilyDecider::compare_with_rivals(Block& block, const Extensions& extensions, int host,
                                        Set lanes) {
  Lanes values[kMaxEnumeratedVertices];
  for (int agent = 0; agent < agents_; ++agent) {
    rival_values_.push_back(values[agent] = extensions.value(agent, host));
  }
  rivals_.push_back({&block, lanes});
  Set undominated = lanes & where(extensions.by_host[host].envied <= extensions.by_host[host].low);
  if (!undominated) return;
  sort_lanes(values, agents_);
  for (std::size_t number = 0; number < rivals_below_ && undominated; ++number) {
    const Rival& rival = rivals_[number];
    if (rival.block != &block || !(rival.lanes & undominated)) continue;
    Lanes has_less{};
    for (int agent = 0; agent < agents_; ++agent) {
      has_less |= rival_values_[number * agents_ + agent] < values[agent];
    }
    undominated &= where(has_less) | ~rival.lanes;
  }
  record(block, extensions, host, undominated);
}

void FamilyDecider::leave_floor(Block& block) {
  const Set stalled = where((block.low_below >= 0) & (block.low_below == block.low_so_far));
  block.low_below = block.low_so_far;
  if (level_ == kSo) return refute(block, block.open & where(block.low_below >= 0));
  // Once `low` stalls, the Decider is quicker to find a PO allocation, or to show that none is
  // fair.
  if (fairness_ != kEqual) block.open &= ~stalled;
  for (int lane : Members{block.open}) {
    const int welfare_above = 2 * (parent_edges_ + block.siblings.size[lane] - budget_ - 1);
    if (welfare_above >= agents_ * (block.low_below[lane] + 1)) continue;
    // No higher floor has the welfare for a greater `low`.
    block.open ^= only(lane);
    if (fairness_ == kEqual) refute(block, only(lane));
  }
}

void FamilyDecider::pass_stable() {
  budget_ = kUnlimited<int>;
  if (fairness_ == kEqual) limit_to_equal_values();
  if (!list_partitions()) return;
  for (Block& block : blocks_) refute(block, block.open);
}

// The newcomer adds between nothing and its degree to each value. And in an EF allocation no
// bundle is worth more than an equal share of twice the edges.
void FamilyDecider::limit_to_equal_values() {
  most_spread_ = 0;
  for (const Block& block : blocks_) {
    for (int lane : Members{block.open}) {
      most_spread_ = std::max<int>(most_spread_, block.siblings.size[lane]);
    }
  }
  most_value_ = 2 * (parent_edges_ + most_spread_) / agents_;
}

void FamilyDecider::judge_stable(Block& block, const ParentPartition& partition) {
  Extensions extensions(partition, block.siblings);
  extensions.weigh(fairness_);
  const Lanes least_gain =
      in_each_lane(level_ == kAny ? -kMostInLane : level_ == kTs && agents_ > 2);
  for (int host : Members{partition.hosts}) {
    record(block, extensions, host, where(extensions.by_host[host].least_gain >= least_gain));
  }
}

}  // namespace cutfair
