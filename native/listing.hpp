// The allocations that meet any built-in notions, page by page.
//
// The search cannot be suspended, so each page starts it again and passes over the partitions that
// earlier pages saw. A page sees as many as all before it, which doubles the work at most, unless
// it is full first.
#pragma once

#include <optional>
#include <vector>

#include "further_notions.hpp"
#include "merits.hpp"
#include "pareto.hpp"
#include "partitions.hpp"

namespace cutfair {

template <class G>
class Listing {
 public:
  using Amount = typename G::Amount;
  using Allocation = std::vector<Set>;

  Listing(const G& graph, const Demands<Amount>& demands, Twins twins,
          const std::optional<Bar<Amount>>& bar, const Watch& watch);
  Listing(const Listing&) = delete;

  // At most `most` further allocations, fairest first. Only the end of the list gives none.
  std::vector<Allocation> next_page(std::size_t most);

 private:
  static constexpr std::uint64_t kFirstPartitions = 32;

  struct Entry {
    GradeIn<Amount> grade;
    Amount spread;
    Allocation bundles;
  };

  bool is_pareto() const { return demands_.efficiency == kPo; }

  std::vector<Amount> values_of(const Set* bundles) const {
    std::vector<Amount> values(demands_.agents);
    for (int agent = 0; agent < demands_.agents; ++agent) {
      for (int vertex : Members{bundles[agent]}) {
        values[agent] += graph_.weight_to(vertex, ~bundles[agent]);
      }
    }
    return values;
  }

  void set_bars(const std::optional<Bar<Amount>>& given) {
    Bundles optimum;
    fewest_inside_ = search_.minimise(optimum);
    if (given) bars_.push_back(*given);
    for (Merit merit : demands_.greatest) {
      bars_.push_back(greatest({merit, merit_of(merit, values_of(optimum.data()))}));
      if (merit == Merit::kLeast) {
        Amount& share = bars_.back().digits.front();
        share = scaled_up(demands_.mms_factor, share);
      }
      // Unless it is 0, a greatest product is undominated, and so TS.
      const std::vector<Amount>& digits = bars_.back().digits;
      const bool is_positive = digits > std::vector<Amount>(digits.size());
      if (merit == Merit::kNash && is_positive) stability_ = kTs;
    }
    Amount least_value = 0, most_ends = 0;
    for (int vertex = 0; vertex < graph_.order; ++vertex) {
      most_ends += most_neighbours_inside(graph_.degree(vertex), demands_.agents, stability_);
    }
    last_budget_ = most_ends / 2;
    for (const Bar<Amount>& bar : bars_) {
      last_budget_ = std::min(last_budget_, most_inside(bar));
      least_value = std::max(least_value, bar.least_value());
    }
    // Whatever dominates an allocation that meets the bars meets them too, so PO loses no rival.
    search_.bound_values(least_value);
    budget_ = is_pareto() ? fewest_inside_ : std::max(fewest_inside_, last_budget_);
    floor_ = fewest_inside_;
  }

  // The most inside edges with which the bar can be met; below the fewest if it cannot.
  Amount most_inside(const Bar<Amount>& bar) const {
    const Amount edges = total_weight(graph_);
    Amount enough = fewest_inside_ - 1, too_many = edges + 1;
    while (enough + 1 < too_many) {
      const Amount inside = (enough + too_many) / 2;
      (bar.is_within_reach(2 * (edges - inside), demands_.agents) ? enough : too_many) = inside;
    }
    return enough;
  }

  // Some undominated allocation has the greatest merit, so the TS ones are enough. Empty bundles
  // are of no use: filling one from a larger bundle lowers no merit.
  Bar<Amount> greatest(Bar<Amount> best) {
    Bar<Amount> better = best.raised();
    Amount budget = most_inside(better);
    if (budget < fewest_inside_) return best;
    search_.bound_values(better.least_value());
    search_.for_each(kTs, Empty::kForbidden, budget, [&](const Set* bundles, Amount) -> Amount {
      const std::vector<Amount> values = values_of(bundles);
      if (!better.is_met_by(values)) return budget;
      best.digits = merit_of(best.merit, values);
      better = best.raised();
      search_.bound_values(better.least_value());
      budget = most_inside(better);
      return budget < fewest_inside_ ? kStop : budget;
    });
    return best;
  }

  // Goes on within the present budget, and moves to the next once that is exhausted.
  void fill(std::vector<Entry>& page, std::size_t most) {
    const std::uint64_t enough = 2 * seen_ + kFirstPartitions;
    std::uint64_t count = 0;
    bool is_paused = false;
    if (is_pareto() && seen_ == 0 && floor_ < budget_) complete_front();
    search_.for_each(stability_, Empty::kForbidden, budget_,
                     [&](const Set* bundles, Amount inside) -> Amount {
                       if (inside < floor_ || ++count <= seen_) return budget_;
                       const Assessment assessment(graph_, bundles, demands_.agents);
                       if (meets(bundles, assessment)) {
                         page.push_back({assessment.grade(), search_.spread_of_values(),
                                         Allocation(bundles, bundles + demands_.agents)});
                       }
                       is_paused = page.size() >= most || (count >= enough && !page.empty());
                       return is_paused ? kStop : budget_;
                     });
    seen_ = is_paused ? count : 0;
    if (!is_paused) raise_budget();
  }

  void raise_budget() {
    floor_ = ++budget_;
    if (!G::kWeighted || floor_ > last_budget_) return;
    budget_ = std::min(last_budget_, floor_ + (floor_ - fewest_inside_) / 2 + least_stride(graph_));
  }

  // Within a range of budgets, an allocation may come before one that dominates it.
  void complete_front() {
    search_.for_each(kTs, Empty::kForbidden, budget_, [&](const Set* bundles, Amount inside) {
      if (inside >= floor_) join_front(values_of(bundles));
      return budget_;
    });
  }

  bool meets(const Set* bundles, const Assessment<G>& assessment) {
    const int agents = demands_.agents;
    const Amount* values = assessment.values;
    if (is_pareto() && !join_front({values, values + agents})) return false;
    if (!is_fair(graph_, bundles, assessment, demands_, watch_)) return false;
    for (const Bar<Amount>& bar : bars_) {
      if (!bar.is_met_by({values, values + agents})) return false;
    }
    return true;
  }

  // Whether the values are undominated. Only a TS allocation with fewer inside edges is needed to
  // show otherwise (see Decider::settle_pareto), and for PO the budget grows step by step.
  bool join_front(std::vector<Amount> values) {
    std::sort(values.begin(), values.end());
    for (const std::vector<Amount>& known : front_) {
      watch_.step();
      if (is_at_least(known.data(), values.data(), demands_.agents)) return known == values;
    }
    const auto is_beaten = [&](const std::vector<Amount>& known) {
      return is_at_least(values.data(), known.data(), demands_.agents);
    };
    if (G::kWeighted)
      front_.erase(std::remove_if(front_.begin(), front_.end(), is_beaten), front_.end());
    front_.push_back(std::move(values));
    return true;
  }

  const G graph_;
  const Demands<Amount> demands_;
  Watch watch_;
  PartitionSearch<G> search_;
  Efficiency stability_;
  std::vector<Bar<Amount>> bars_;
  std::vector<std::vector<Amount>> front_;
  Amount fewest_inside_ = 0;
  Amount floor_ = 0;  // the allocations with fewer inside edges are listed already
  Amount budget_ = kUnlimited<Amount>, last_budget_ = kUnlimited<Amount>;
  std::uint64_t seen_ = 0;  // the partitions of this budget that earlier pages saw
};

}  // namespace cutfair
