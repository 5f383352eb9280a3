// What a goal of any built-in notions demands, and the notions of envy outside the chain: a-EFX,
// EF2, EF3 and so on, and those that look at chores.
#pragma once

#include <optional>
#include <vector>

#include "merits.hpp"
#include "notions.hpp"
#include "watch.hpp"

namespace cutfair {

template <class Amount>
struct Demands {
  int agents;
  Efficiency efficiency;  // at most PO; SO is the greatest welfare
  GradeIn<Amount> grade;
  std::optional<int> removals;    // the k of EFk
  std::optional<int> least_gain;  // 0 for EFX00, 1 for EFXpm
  std::vector<Merit> greatest;    // the merits in which no partition may be better
  GradeIn<Amount> efx_factor;     // the a of a-EFX, or 0
  GradeIn<Amount> mms_factor;     // the a of a-MMS, if the least value is among the merits
};

template <class G>
typename G::Amount gain_in(const G& graph, Set bundle, int vertex) {
  return graph.degree(vertex) - 2 * graph.weight_to(vertex, bundle);
}

// Whether at most `removals` of the bundle's `candidates` take `amount` of its value with them.
template <class G, class Amount>
bool can_lose(const G& graph, Set bundle, Set candidates, Amount amount, int removals,
              Watch& watch) {
  if (amount <= 0 || removals >= size_of(bundle)) return true;
  // A set takes no more than its own cut edges.
  Amount most_cut = 0;
  for (int vertex : Members{candidates}) {
    most_cut = std::max(most_cut, graph.weight_to(vertex, ~bundle));
  }
  if (removals * most_cut < amount) return false;
  while (candidates) {
    watch.step();
    const int vertex = lowest(candidates);
    candidates ^= only(vertex);
    const Amount rest = amount - gain_in(graph, bundle, vertex);
    if (can_lose(graph, bundle ^ only(vertex), candidates, rest, removals - 1, watch)) return true;
    // A set with a twin in this vertex's place would do no better.
    for (int other : Members{candidates})
      candidates ^= Set{graph.are_twins(vertex, other)} << other;
  }
  return false;
}

// EFX00 if `least` is 0, and EFXpm if it is 1: a good gains that much, and a chore loses it.
template <class G, class Amount>
bool is_efx_with_chores(const G& graph, const Set* bundles, const Amount* values, int agents,
                        int least) {
  constexpr Amount kNone = kUnlimited<Amount>;
  Amount good[kMaxVertices], chore[kMaxVertices];  // the slightest of each bundle
  for (int agent = 0; agent < agents; ++agent) {
    good[agent] = chore[agent] = kNone;
    for (int vertex : Members{bundles[agent]}) {
      const Amount gain = gain_in(graph, bundles[agent], vertex);
      if (gain >= least) good[agent] = std::min(good[agent], gain);
      if (-gain >= least) chore[agent] = std::min(chore[agent], -gain);
    }
  }
  for (int envious = 0; envious < agents; ++envious) {
    for (int envied = 0; envied < agents; ++envied) {
      const Amount envy = values[envied] - values[envious];
      const Amount slightest = std::min(good[envied], chore[envious]);
      if (envy > 0 && (slightest == kNone || slightest < envy)) return false;
    }
  }
  return true;
}

// Whether the allocation meets all the demanded notions of envy.
template <class G, class Amount>
bool is_fair(const G& graph, const Set* bundles, const Assessment<G>& assessment,
             const Demands<Amount>& demands, Watch& watch) {
  if (assessment.grade() < demands.grade) return false;
  const Amount low = assessment.low;
  for (int agent = 0; agent < demands.agents; ++agent) {
    const Amount envy = assessment.values[agent] - low;
    const Amount kept = assessment.after_worst_removal[agent];
    if (envy == 0) continue;
    if (kept > low && GradeIn<Amount>{low, kept} < demands.efx_factor) return false;
    const Set bundle = bundles[agent];
    if (demands.removals && !can_lose(graph, bundle, bundle, envy, *demands.removals, watch)) {
      return false;
    }
  }
  return !demands.least_gain ||
         is_efx_with_chores(graph, bundles, assessment.values, demands.agents, *demands.least_gain);
}

// The least whole number that is at least `factor` times `amount`. Their product may overflow.
template <class Amount>
Amount scaled_up(GradeIn<Amount> factor, Amount amount) {
  Amount too_little = -1, enough = amount;
  while (too_little + 1 < enough) {
    const Amount middle = (too_little + enough) / 2;
    (GradeIn<Amount>{middle, amount} < factor ? too_little : enough) = middle;
  }
  return enough;
}

}  // namespace cutfair
