// The listing of allocations, as a class of the Python module.
#pragma once

#include "graph_bindings.hpp"
#include "listing.hpp"
#include "rival_bindings.hpp"

namespace cutfair {

template <class Amount>
using BarRow = std::tuple<std::string, std::vector<Amount>, bool>;

template <class Amount>
Bar<Amount> read_bar(const BarRow<Amount>& row, std::size_t agents) {
  const auto& [name, values, is_strict] = row;
  const auto is_value = [](Amount value) { return 0 <= value && value < kUnlimited<Amount>; };
  if (values.size() != agents || !std::all_of(values.begin(), values.end(), is_value)) {
    throw std::invalid_argument("bad values");
  }
  const Bar<Amount> bar{merit_named(name), merit_of(merit_named(name), values)};
  return is_strict ? bar.raised() : bar;
}

// Each bundle as its vertices, in the order of the bundles' first vertices.
inline std::vector<std::vector<int>> spelt_out(std::vector<Set> bundles) {
  std::sort(bundles.begin(), bundles.end(),
            [](Set one, Set other) { return lowest(one) < lowest(other); });
  std::vector<std::vector<int>> lists;
  for (Set bundle : bundles) {
    lists.emplace_back().reserve(size_of(bundle));
    for (int vertex : Members{bundle}) lists.back().push_back(vertex);
  }
  return lists;
}

template <class G>
void bind_listing(nanobind::module_& module, const char* name, Watch (*watch_for)(double seconds)) {
  using nanobind::arg;
  using Amount = typename G::Amount;
  using Unlocked = nanobind::call_guard<nanobind::gil_scoped_release>;
  nanobind::class_<Listing<G>>(module, name)
      .def(
          "__init__",
          [watch_for](Listing<G>* self, const Encoded<G>& encoded, const DemandsRow<Amount>& row,
                      bool merges_twins, const std::optional<BarRow<Amount>>& bar, double seconds,
                      double steps) {
            const G graph = decode(encoded);
            const Demands<Amount> demands = read_demands(row, graph.order);
            Watch watch = watch_for(seconds);
            watch.limit_steps(steps);
            new (self) Listing<G>(
                graph, demands, merges_twins ? Twins::kInterchangeable : Twins::kDistinct,
                bar ? std::optional(read_bar(*bar, demands.agents)) : std::nullopt, watch);
          },
          arg(), arg(), arg(), arg().none(), arg(), arg(), Unlocked())
      .def(
          "next_page",
          [](Listing<G>& self, std::size_t most) {
            std::vector<std::vector<std::vector<int>>> page;
            for (auto& bundles : self.next_page(std::max<std::size_t>(most, 1))) {
              page.push_back(spelt_out(std::move(bundles)));
            }
            return page;
          },
          Unlocked());
}

}  // namespace cutfair
