// The two ways into a listing stand here, so that its loops are compiled for each processor.
#include "listing.hpp"

namespace cutfair {

template <class G>
Listing<G>::Listing(const G& graph, const Demands<Amount>& demands, Twins twins,
                    const std::optional<Bar<Amount>>& bar, const Watch& watch)
    : graph_(graph),
      demands_(demands),
      watch_(watch),
      search_(graph_, demands.agents, twins, watch_),
      stability_(std::min(demands.efficiency, kTs)) {
  if (bar || is_pareto() || !demands.greatest.empty()) set_bars(bar);
}

template <class G>
std::vector<std::vector<Set>> Listing<G>::next_page(std::size_t most) {
  std::vector<Entry> page;
  while (page.empty() && budget_ <= last_budget_) fill(page, most);
  std::stable_sort(page.begin(), page.end(), [](const Entry& one, const Entry& other) {
    return other.grade < one.grade || (!(one.grade < other.grade) && one.spread < other.spread);
  });
  std::vector<Allocation> allocations;
  for (Entry& entry : page) allocations.push_back(std::move(entry.bundles));
  return allocations;
}

template class Listing<Graph>;
template class Listing<WeightedGraph>;

}  // namespace cutfair
