#include "decider.hpp"

#include "annealing.hpp"
#include "pareto.hpp"

namespace cutfair {
namespace {

using Empty = PartitionSearch::Empty;
using Twins = PartitionSearch::Twins;
constexpr int kStop = PartitionSearch::kStop;

// On smaller graphs the exact search finds an allocation sooner than annealing does.
constexpr int kAnnealFrom = 13;
constexpr int kAnnealingStepsPerVertex = 400;

}  // namespace

Decider::Decider(const Graph& graph, int agents, Scoreboard& board, Watch& watch)
    : graph_(graph),
      agents_(agents),
      board_(board),
      watch_(watch),
      search_(graph, agents, Twins::kInterchangeable, watch) {}

void Decider::settle() {
  if (board_.wants(kSo) || board_.wants(kPo)) settle_optimal();
  for (Efficiency level : {kTs, kWts, kAny}) {
    if (board_.wants(level)) settle_stable(level);
  }
}

void Decider::record(Efficiency efficiency, Grade grade, const Set* bundles) {
  for (int level = efficiency; level >= kAny && board_.reached[level] < grade; --level) {
    std::copy_n(bundles, agents_, allocations_[level].begin());
    improved_levels_ |= only(level);
  }
  board_.record(efficiency, grade);
}

void Decider::try_annealing(Goal goal, Bundles start) {
  fill_empty_bundles(start, agents_);
  if (anneal(graph_, agents_, goal, start, kAnnealingStepsPerVertex * graph_.order, watch_)) {
    const Assessment assessment(graph_, start.data(), agents_);
    record(goal.efficiency == kSo ? kSo : assessment.stability(), assessment.grade(), start.data());
  }
}

void Decider::settle_optimal() {
  Bundles optimum;
  const int fewest = search_.minimise(optimum);
  if (graph_.order >= kAnnealFrom) {
    try_annealing({kSo, std::max(board_.wanted[kSo], board_.wanted[kPo])}, optimum);
  }
  if (board_.wants(kPo)) {
    settle_pareto(fewest);
  } else if (board_.wants(kSo)) {
    search_.for_each(kTs, Empty::kForbidden, fewest, [&](const Set* bundles, int) {
      record(kSo, Assessment(graph_, bundles, agents_).grade(), bundles);
      return board_.wants(kSo) ? fewest : kStop;
    });
  }
}

// Only an allocation with fewer inside edges can dominate another. So the front of all TS
// allocations within a budget holds only PO ones, and the budget grows until one is fair enough.
// The first round sees the SO allocations. Rivals with empty bundles need no look: a TS
// allocation's worthless bundles hold isolated vertices, which could fill the rival's.
void Decider::settle_pareto(int fewest_inside) {
  int most_ends = 0;
  for (int vertex = 0; vertex < graph_.order; ++vertex) {
    most_ends += most_neighbours_inside(graph_.degree(vertex), agents_, kTs);
  }
  ParetoFront front(agents_);
  int seen = fewest_inside - 1;  // The front covers all allocations up to this many inside edges.
  for (int slack = 0; board_.wants(kPo) && seen < most_ends / 2; slack = std::max(1, 2 * slack)) {
    const int budget = fewest_inside + slack;
    const auto is_open = [&] { return board_.wants(kPo) || (slack == 0 && board_.wants(kSo)); };
    search_.for_each(kTs, Empty::kForbidden, budget, [&](const Set* bundles, int inside) {
      if (inside <= seen) return budget;
      const Assessment assessment(graph_, bundles, agents_);
      const Grade grade = assessment.grade();
      const bool undominated = front.offer(assessment.values, grade, bundles);
      record(slack == 0 ? kSo : undominated && inside == seen + 1 ? kPo : kTs, grade, bundles);
      return is_open() ? budget : kStop;
    });
    if (!is_open()) return;
    const auto [grade, bundles] = front.fairest();
    record(kPo, grade, bundles);
    seen = budget;
  }
}

void Decider::settle_stable(Efficiency level) {
  if (graph_.order >= kAnnealFrom) {
    Bundles start{};
    for (int vertex = 0; vertex < graph_.order; ++vertex) start[vertex % agents_] |= only(vertex);
    try_annealing({level, board_.wanted[level]}, start);
    if (!board_.wants(level)) return;
  }
  constexpr int kUnlimited = PartitionSearch::kUnlimited;
  search_.for_each(level, Empty::kForbidden, kUnlimited, [&](const Set* bundles, int) {
    const Assessment assessment(graph_, bundles, agents_);
    record(assessment.stability(), assessment.grade(), bundles);
    return board_.wants(level) ? kUnlimited : kStop;
  });
}

bool has_allocation(const Graph& graph, int agents, Goal goal, Watch& watch) {
  Scoreboard board;
  board.want(goal);
  Decider(graph, agents, board, watch).settle();
  return board.meets(goal);
}

Bundles social_optimum(const Graph& graph, int agents, Watch& watch) {
  Bundles optimum;
  PartitionSearch(graph, agents, Twins::kInterchangeable, watch).minimise(optimum);
  fill_empty_bundles(optimum, agents);
  return optimum;
}

std::optional<Bundles> find_dominating(const Graph& graph, int agents, const Bundles& bundles,
                                       Watch& watch) {
  Assessment own(graph, bundles.data(), agents);
  std::sort(own.values, own.values + agents);
  const int budget = count_inside_edges(graph, bundles.data(), agents) - 1;
  PartitionSearch search(graph, agents, Twins::kInterchangeable, watch);
  Bundles rival;
  if (budget < 0 || search.minimise(rival) > budget) return std::nullopt;
  bool found = false;
  search.for_each(kTs, Empty::kForbidden, budget, [&](const Set* candidate, int) {
    Assessment theirs(graph, candidate, agents);
    std::sort(theirs.values, theirs.values + agents);
    if (!is_at_least(theirs.values, own.values, agents)) return budget;
    std::copy_n(candidate, agents, rival.begin());
    found = true;
    return kStop;
  });
  return found ? std::optional(rival) : std::nullopt;
}

}  // namespace cutfair
