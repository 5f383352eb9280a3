// The search for rivals, as functions of the Python module; and the demands that they read.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "rivals.hpp"

namespace cutfair {

template <class Choice>
Choice choice_named(const std::string& name, std::initializer_list<std::string_view> names) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) throw std::invalid_argument("unknown name: " + name);
  return Choice(found - names.begin());
}

inline Merit merit_named(const std::string& name) {
  return choice_named<Merit>(name, {"welfare", "least", "leximin", "nash"});
}

template <class Amount>
using Ratio = std::pair<Amount, Amount>;
template <class Amount>
using DemandsRow = std::tuple<int, int, Ratio<Amount>, std::optional<int>, std::optional<int>,
                              std::vector<std::string>, Ratio<Amount>, Ratio<Amount>>;

template <class Amount>
GradeIn<Amount> read_ratio(const Ratio<Amount>& ratio) {
  if (ratio.first < 0 || ratio.second < 1) throw std::invalid_argument("bad demands");
  return {ratio.first, ratio.second};
}

template <class Amount>
Demands<Amount> read_demands(const DemandsRow<Amount>& row, int order) {
  const auto& [agents, efficiency, grade, removals, least_gain, names, efx, mms] = row;
  if (agents < 2 || agents > order || efficiency < kAny || efficiency > kPo ||
      removals.value_or(0) < 0) {
    throw std::invalid_argument("bad demands");
  }
  std::vector<Merit> merits;
  for (const std::string& name : names) merits.push_back(merit_named(name));
  return {agents, Efficiency(efficiency), read_ratio(grade), removals, least_gain,
          merits, read_ratio(efx),        read_ratio(mms)};
}

inline void require_partition(const Graph& graph, const std::vector<Set>& bundles) {
  Set seen = 0;
  for (Set bundle : bundles) {
    if (!bundle || (bundle & seen)) throw std::invalid_argument("bad bundles");
    seen |= bundle;
  }
  if (bundles.size() < 2 || seen != graph.vertices()) throw std::invalid_argument("bad bundles");
}

inline void bind_rivals(nanobind::module_& module, Watch (*watch_for)(double seconds)) {
  using nanobind::arg;
  using Unlocked = nanobind::call_guard<nanobind::gil_scoped_release>;
  module.def(
      "nearest_rival",
      [watch_for](const std::string& graph6, const std::vector<Set>& bundles,
                  const std::string& ground, const std::string& order, int distance,
                  double seconds) {
        const Graph graph = from_graph6(graph6);
        require_partition(graph, bundles);
        Watch watch = watch_for(seconds);
        return nearest_rival(
            graph, bundles,
            choice_named<Ground>(ground, {"lifts", "outranks", "shrinks", "ties", "settles"}),
            choice_named<Ranking>(order, {"leximin", "welfare", "TS", "wTS"}), distance, watch);
      },
      Unlocked());
  module.def(
      "nearest_wanted",
      [watch_for](const std::string& graph6, const std::vector<Set>& bundles,
                  const DemandsRow<int>& row, int least_value, int most_inside,
                  const std::vector<int>& least_sorted, const std::vector<std::vector<int>>& shapes,
                  const decltype(Wanted::accepts)& accepts, int distance, double seconds) {
        const Graph graph = from_graph6(graph6);
        require_partition(graph, bundles);
        const Demands<int> demands = read_demands(row, graph.order);
        if (demands.agents != int(bundles.size())) throw std::invalid_argument("bad demands");
        const Wanted wanted{demands, least_value, most_inside, least_sorted, shapes, accepts};
        Watch watch = watch_for(seconds);
        return nearest_wanted(graph, bundles, wanted, distance, watch);
      },
      arg(), arg(), arg(), arg(), arg(), arg(), arg(), arg().none(), arg(), arg(), Unlocked());
}

}  // namespace cutfair
