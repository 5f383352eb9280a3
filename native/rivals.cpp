#include "rivals.hpp"

#include <algorithm>
#include <numeric>

namespace cutfair {
namespace {

// What can be tested before all vertices are placed.
struct PartialTests {
  int least_value = 1;
  int most_inside = kUnlimited<int>;
  std::optional<int> least_own_gain;
};

// Branch and bound on the distance from the given bundles.
class NearSearch {
 public:
  using Test = std::function<bool(const std::vector<Set>& bundles, const std::vector<int>& sorted)>;

  NearSearch(const Graph& graph, const std::vector<Set>& given, const PartialTests& tests,
             Test passes, int distance, Watch& watch)
      : graph_(graph),
        given_(given),
        tests_(tests),
        passes_(std::move(passes)),
        watch_(watch),
        agents_(given.size()),
        bundles_(agents_),
        values_(agents_),
        sequence_(graph.order),
        reach_(distance) {
    std::iota(sequence_.begin(), sequence_.end(), 0);
    std::stable_sort(sequence_.begin(), sequence_.end(),
                     [&](int u, int v) { return graph.degree(u) > graph.degree(v); });
    find_earlier_twins();
  }

  std::optional<std::vector<Set>> run() {
    place(0, 0, graph_.vertices(), 2 * count_edges(graph_), 0);
    return best_;
  }

 private:
  // Up to this distance every labelling is tried, so that like graphs get the same rival.
  static constexpr int kNear = 6;

  // Twins within one given bundle are interchangeable, distance included.
  void find_earlier_twins() {
    std::fill_n(earlier_twin_, graph_.order, -1);
    if (reach_ <= kNear) return;
    for (Set bundle : given_) {
      for (int vertex : Members{bundle}) {
        for (int other : Members{bundle & first_vertices(vertex)}) {
          if (graph_.are_twins(vertex, other)) earlier_twin_[vertex] = other;
        }
      }
    }
  }

  // Counting only the placed vertices, this never falls as more are placed.
  int distance(Set bundle, Set placed) const {
    int least = size_of(bundle);
    for (Set base : given_) least = std::min(least, size_of(bundle ^ (base & placed)));
    return least;
  }

  bool keeps_gains(int vertex, Set bundle) const {
    if (!tests_.least_own_gain) return true;
    for (int member : Members{(bundle & graph_.rows[vertex]) | only(vertex)}) {
      if (gain_in(graph_, bundle | only(vertex), member) < *tests_.least_own_gain) return false;
    }
    return true;
  }

  // Gains only fall as a bundle grows, so those of now bound what the rest can add.
  bool can_reach_least_value(Set rest, int rest_degrees) const {
    const int least = tests_.least_value;
    int lacking = 0;
    for (int value : values_) lacking += std::max(0, least - value);
    if (lacking > rest_degrees) return false;
    for (int agent = 0; agent < agents_; ++agent) {
      int most = values_[agent];
      for (int vertex : Members{rest}) {
        if (most >= least) break;
        most += std::max(0, gain_in(graph_, bundles_[agent], vertex));
      }
      if (most < least) return false;
    }
    return true;
  }

  void place(int depth, int used, Set rest, int rest_degrees, int inside) {
    watch_.step();
    if (agents_ - used > graph_.order - depth) return;
    int far = 0;
    for (int agent = 0; agent < used; ++agent) far += distance(bundles_[agent], ~rest);
    if (far > reach_ || !can_reach_least_value(rest, rest_degrees)) return;
    if (depth == graph_.order) return consider(far);
    const int vertex = sequence_[depth], degree = graph_.degree(vertex);
    const int first = earlier_twin_[vertex] < 0 ? 0 : owners_[earlier_twin_[vertex]];
    for (int agent = first; agent < std::min(used + 1, agents_); ++agent) {
      const int uncut = size_of(graph_.rows[vertex] & bundles_[agent]);
      if (inside + uncut > tests_.most_inside || !keeps_gains(vertex, bundles_[agent])) continue;
      owners_[vertex] = agent;
      bundles_[agent] ^= only(vertex);
      values_[agent] += degree - 2 * uncut;
      place(depth + 1, std::max(used, agent + 1), rest ^ only(vertex), rest_degrees - degree,
            inside + uncut);
      bundles_[agent] ^= only(vertex);
      values_[agent] -= degree - 2 * uncut;
    }
  }

  void consider(int far) {
    sorted_ = values_;
    std::sort(sorted_.begin(), sorted_.end());
    if (best_ && far == reach_ && sorted_ <= best_values_) return;
    if (!passes_(bundles_, sorted_)) return;
    best_ = bundles_;
    best_values_ = sorted_;
    reach_ = far;
  }

  const Graph& graph_;
  const std::vector<Set>& given_;
  const PartialTests tests_;
  const Test passes_;
  Watch& watch_;
  const int agents_;
  std::vector<Set> bundles_;
  std::vector<int> values_, sequence_, sorted_, best_values_;
  int owners_[kMaxVertices], earlier_twin_[kMaxVertices];
  int reach_;
  std::optional<std::vector<Set>> best_;
};

// The grounds of lemma 5.
class GroundTest {
 public:
  GroundTest(const Graph& graph, const std::vector<Set>& given, Ground ground, Ranking ranking)
      : graph_(graph), given_(given), ground_(ground), ranking_(ranking) {
    for (Set bundle : given) given_values_.push_back(value(bundle));
    std::sort(given_values_.begin(), given_values_.end());
    low_ = given_values_[0];
  }

  PartialTests partial_tests() const {
    PartialTests tests;
    if (ground_ != Ground::kSettles) {
      const bool must_rise = ground_ == Ground::kLifts && given_values_[1] > low_;
      tests.least_value = must_rise ? low_ + 1 : low_;
    } else if (ranking_ == Ranking::kWelfare) {
      tests.most_inside = 0;
    } else {
      tests.least_own_gain = least_own_gain();
    }
    return tests;
  }

  bool operator()(const std::vector<Set>& bundles, const std::vector<int>& sorted) const {
    switch (ground_) {
      case Ground::kLifts:
        return compare_floors(sorted) > 0;
      case Ground::kOutranks:
        return compare_floors(sorted) == 0 && compare_ranks(bundles, sorted) > 0;
      case Ground::kShrinks:
        return compare_ranks(bundles, sorted) == 0 && shrinks_violator(bundles);
      case Ground::kTies:
        return compare_ranks(bundles, sorted) == 0 && is_ef1(bundles);
      case Ground::kSettles:
        return is_ef1(bundles);
    }
    return false;
  }

 private:
  int least_own_gain() const { return ranking_ == Ranking::kTransferStable ? 1 : 0; }

  int value(Set bundle) const {
    int cut = 0;
    for (int vertex : Members{bundle}) cut += size_of(graph_.rows[vertex] & ~bundle);
    return cut;
  }

  // These two are positive, zero or negative as the allocation is above, level with or below the
  // given one. No value is below `low_` when they are asked.
  int compare_floors(const std::vector<int>& sorted) const {
    return std::count(given_values_.begin(), given_values_.end(), low_) -
           std::count(sorted.begin(), sorted.end(), low_);
  }

  int compare_ranks(const std::vector<Set>& bundles, const std::vector<int>& sorted) const {
    if (const int floors = compare_floors(sorted)) return floors;
    if (ranking_ == Ranking::kLeximin) return (sorted > given_values_) - (sorted < given_values_);
    if (ranking_ == Ranking::kWelfare) {
      return std::accumulate(sorted.begin(), sorted.end(), 0) -
             std::accumulate(given_values_.begin(), given_values_.end(), 0);
    }
    for (Set bundle : bundles) {
      for (int vertex : Members{bundle}) {
        if (gain_in(graph_, bundle, vertex) < least_own_gain()) return -1;
      }
    }
    return 0;
  }

  bool is_ef1(const std::vector<Set>& bundles) const {
    return !(Assessment(graph_, bundles.data(), bundles.size()).grade() < kEf1);
  }

  bool shrinks_violator(const std::vector<Set>& bundles) const {
    if (std::find(bundles.begin(), bundles.end(), given_[0]) == bundles.end()) return false;
    return std::any_of(bundles.begin(), bundles.end(), [&](Set bundle) {
      return bundle != given_[1] && !(bundle & ~given_[1]) && value(bundle) > low_;
    });
  }

  const Graph& graph_;
  const std::vector<Set>& given_;
  const Ground ground_;
  const Ranking ranking_;
  std::vector<int> given_values_;
  int low_;
};

bool has_shape(const std::vector<Set>& bundles, const std::vector<std::vector<int>>& shapes) {
  if (shapes.empty()) return true;
  std::vector<int> sizes;
  for (Set bundle : bundles) sizes.push_back(size_of(bundle));
  std::sort(sizes.begin(), sizes.end());
  return std::find(shapes.begin(), shapes.end(), sizes) != shapes.end();
}

}  // namespace

std::optional<std::vector<Set>> nearest_rival(const Graph& graph, const std::vector<Set>& bundles,
                                              Ground ground, Ranking ranking, int distance,
                                              Watch& watch) {
  const GroundTest test(graph, bundles, ground, ranking);
  return NearSearch(graph, bundles, test.partial_tests(), test, distance, watch).run();
}

std::optional<std::vector<Set>> nearest_wanted(const Graph& graph, const std::vector<Set>& bundles,
                                               const Wanted& wanted, int distance, Watch& watch) {
  const Demands<int>& demands = wanted.demands;
  PartialTests tests{wanted.least_value, wanted.most_inside, std::nullopt};
  if (demands.efficiency != kAny) {
    tests.least_own_gain = demands.efficiency == kWts || demands.agents == 2 ? 0 : 1;
  }
  const auto passes = [&](const std::vector<Set>& found, const std::vector<int>& sorted) {
    if (sorted < wanted.least_sorted || !has_shape(found, wanted.shapes)) return false;
    const Assessment assessment(graph, found.data(), demands.agents);
    return is_fair(graph, found.data(), assessment, demands, watch) &&
           (!wanted.accepts || wanted.accepts(found));
  };
  return NearSearch(graph, bundles, tests, passes, distance, watch).run();
}

}  // namespace cutfair
