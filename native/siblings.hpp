// Judging one partition of a parent on many of its children at once, a child to a lane.
//
// A child is the parent and one vertex more, the newcomer. So an allocation of a child is a
// partition of the parent and a bundle for the newcomer, the host. The newcomer's edges add one to
// the gain of each neighbour outside the host, and take one from each neighbour inside it.
#pragma once

#include "enumerator.hpp"
#include "lanes.hpp"
#include "notions.hpp"

namespace cutfair {

// Up to kLanes children of one parent, each as the newcomer's neighbours.
using Siblings = SetsInLanes;
static_assert(Siblings::kMostVertices >= kMaxEnumeratedVertices);

// A partition of the parent, with its values and gains there.
struct ParentPartition {
  ParentPartition(const Graph& parent, const Set* bundles, int agents)
      : agents(agents), bundles(bundles), hosts(first_vertices(agents)) {
    for (int agent = 0; agent < agents; ++agent) {
      int value = 0;
      for (int vertex : Members{bundles[agent]}) {
        const int outside = size_of(parent.rows[vertex] & ~bundles[agent]);
        gain[vertex] = in_each_lane(2 * outside - parent.degree(vertex));
        value += outside;
      }
      values[agent] = in_each_lane(value);
      if (!bundles[agent]) hosts = only(agent);
    }
  }

  int agents;
  const Set* bundles;
  Set hosts;  // At most one bundle may be empty, and then the newcomer has to fill it.
  Lanes gain[kMaxEnumeratedVertices], values[kMaxEnumeratedVertices];
};

// What decides whether an allocation is fair and stable, over some of its bundles.
struct Extremes {
  Lanes low;
  // The greatest value that is left after the removal that the notion allows. A bundle worth `low`
  // stays within `low`, so the allocation is fair exactly where this is at most `low`.
  Lanes envied;
  Lanes least_gain;

  static Extremes of_no_bundle() {
    return {in_each_lane(kMostInLane), Lanes{}, in_each_lane(kMostInLane)};
  }

  Extremes with(const Extremes& other) const {
    return {lesser(low, other.low), greater(envied, other.envied),
            lesser(least_gain, other.least_gain)};
  }
};

// The allocations that one partition gives the siblings, host by host. No child may have an
// isolated vertex, or more than kMostInLane edges.
class Extensions {
 public:
  Extensions(const ParentPartition& partition, const Siblings& siblings)
      : partition_(partition), siblings_(siblings) {
    for (int agent = 0; agent < partition.agents; ++agent) {
      Lanes inside{};
      for (int vertex : Members{partition.bundles[agent]}) inside += siblings.has[vertex];
      added_inside[agent] = inside;
    }
  }

  Lanes value(int agent, int host) const {
    const Lanes cut = agent == host ? siblings_.size - added_inside[agent] : added_inside[agent];
    return cut + partition_.values[agent];
  }

  // Writes `by_host`.
  void weigh(Fairness fairness) {
    if (fairness == kUpToOne)
      return weigh_with([](Lanes known, Lanes gain) { return greater(known, gain); });
    if (fairness == kEqual) return weigh_with([](Lanes known, Lanes) { return known; });
    // The least positive gain, which is 0 while there is none.
    weigh_with([](Lanes known, Lanes gain) {
      return (gain > 0) & ((known == 0) | (gain < known)) ? gain : known;
    });
  }

  Lanes added_inside[kMaxEnumeratedVertices];  // the newcomer's neighbours in the host
  Extremes by_host[kMaxEnumeratedVertices];

 private:
  // `pick` is folded over a bundle's gains, and gives what the bundle loses before it is compared.
  template <class Pick>
  void weigh_with(Pick pick) {
    Extremes as_other[kMaxEnumeratedVertices], before = Extremes::of_no_bundle();
    for (int agent = 0; agent < partition_.agents; ++agent) {
      const Lanes inside = added_inside[agent], outside = siblings_.size - inside;
      Lanes loss{}, least = in_each_lane(kMostInLane);
      Lanes host_loss = pick(loss, outside - inside), host_least = outside - inside;
      for (int vertex : Members{partition_.bundles[agent]}) {
        const Lanes gain = partition_.gain[vertex] + siblings_.has[vertex];
        const Lanes host_gain = partition_.gain[vertex] - siblings_.has[vertex];
        loss = pick(loss, gain);
        least = lesser(least, gain);
        host_loss = pick(host_loss, host_gain);
        host_least = lesser(host_least, host_gain);
      }
      const Lanes value = partition_.values[agent] + inside;
      const Lanes host_value = partition_.values[agent] + outside;
      by_host[agent] = before.with({host_value, host_value - host_loss, host_least});
      as_other[agent] = {value, value - loss, least};
      before = before.with(as_other[agent]);
    }
    Extremes after = as_other[partition_.agents - 1];
    for (int host = partition_.agents - 2; host >= 0; --host) {
      by_host[host] = by_host[host].with(after);
      after = after.with(as_other[host]);
    }
  }

  const ParentPartition& partition_;
  const Siblings& siblings_;
};

}  // namespace cutfair
