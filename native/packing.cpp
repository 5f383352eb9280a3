#include "packing.hpp"

#include <numeric>
#include <vector>

#include "pareto.hpp"

namespace cutfair {
namespace {

constexpr int kPackFrom = 9;    // vertices
constexpr int kCountBits = 17;  // There are at most 2 ^ 17 vectors of counts.

// So many vertices of each class. The counts, their sum and the sum of the degrees are fields of
// one word, each with a spare bit on top, so that one subtraction compares them all. A class of s
// takes at most 2 log2(s + 1) bits, and the two sums 21.
struct Counts {
  std::uint64_t fields = 0;
  int number = 0;  // the counts as the digits of one number

  Counts operator+(Counts other) const { return {fields + other.fields, number + other.number}; }
  Counts operator-(Counts other) const { return {fields - other.fields, number - other.number}; }
};

// The bundles in which every vertex has a positive gain. A PO allocation has no others.
class StableBundles {
 public:
  struct Worth {
    std::int16_t value, after_best_removal, after_worst_removal;
  };

  StableBundles(const Graph& graph, Watch& watch) : graph_(graph) {
    find_classes();
    int gains[kCountBits];
    for (int place = 0; place < classes_; ++place) gains[place] = class_[place].degree;
    counts.reserve(all.number + 1);
    worth.reserve(all.number + 1);
    list(classes_, 0, {}, 0, gains, watch);
  }

  bool fits(Counts part, Counts whole) const {
    return (((whole.fields | spare_bits_) - part.fields) & spare_bits_) == spare_bits_;
  }

  static int size(Counts part) { return part.fields & first_vertices(kSizeBits); }
  static int degrees(Counts part) { return part.fields >> kSizeBits & first_vertices(kDegreeBits); }
  static Counts only_sums(int size, int degrees) {
    return {std::uint64_t(degrees) << kSizeBits | size, 0};
  }

  // The first vertices of each class among the `free` ones.
  Set vertices(Counts part, Set free) const {
    Set taken = 0;
    for (int place = 0; place < classes_; ++place) {
      Set rest = class_[place].members & free;
      for (int left = count(part, place); left > 0; --left) rest &= rest - 1;
      taken |= (class_[place].members & free) ^ rest;
    }
    return taken;
  }

  // A number that is the same only for counts that an automorphism maps to each other.
  int number_up_to_symmetry(Counts part) const {
    if (!has_symmetry_) return part.number;
    int sorted[kCountBits], number = 0;
    for (int place = 0; place < classes_; ++place) {
      int hole = place;
      const int next = count(part, place);
      for (; class_[hole].is_like_previous && sorted[hole - 1] < next; --hole) {
        sorted[hole] = sorted[hole - 1];
      }
      sorted[hole] = next;
    }
    for (int place = 0; place < classes_; ++place)
      number += sorted[place] * class_[place].unit.number;
    return number;
  }

  Counts all;
  std::vector<Counts> counts;  // by ascending number
  std::vector<Worth> worth;

 private:
  static constexpr int kSizeBits = 8, kDegreeBits = 13;

  struct TwinClass {
    Set members;
    int size, degree, shift, mask;
    bool is_like_previous;  // whether exchanging the two is an automorphism
    Counts unit;            // one vertex
    int links[kCountBits];  // 1 where the vertex is adjacent to the others of a class
  };

  int count(Counts part, int place) const {
    return part.fields >> class_[place].shift & class_[place].mask;
  }

  bool are_alike(Set first, Set second) const {
    const Set row = graph_.rows[lowest(first)], other_row = graph_.rows[lowest(second)];
    return size_of(first) == size_of(second) && !(row & first) == !(other_row & second) &&
           !((row ^ other_row) & ~(first | second));
  }

  void find_classes() {
    Set twins[kMaxVertices];
    find_twins(graph_, twins);
    spare_bits_ = only(kSizeBits - 1) | only(kSizeBits + kDegreeBits - 1);
    int shift = kSizeBits + kDegreeBits, digit = 1;
    for (Set rest = graph_.vertices(); rest;) {
      const Set first = twins[lowest(rest)];
      for (int vertex : Members{rest}) {
        const Set members = twins[vertex];
        if (vertex != lowest(members) || !are_alike(first, members)) continue;
        const int size = size_of(members), degree = graph_.degree(vertex);
        const int bits = 32 - __builtin_clz(size);
        const Counts unit{only_sums(1, degree).fields | only(shift), digit};
        class_[classes_++] = {members,          size, degree, shift, (1 << bits) - 1,
                              members != first, unit, {}};
        has_symmetry_ |= members != first;
        all = all + Counts{size * unit.fields, size * digit};
        spare_bits_ |= only(shift + bits);
        shift += bits + 1;
        digit *= size + 1;
        rest ^= members;
      }
    }
    for (int place = 0; place < classes_; ++place) {
      const Set row = graph_.rows[lowest(class_[place].members)];
      for (int other = 0; other < classes_; ++other) {
        class_[place].links[other] = (row & class_[other].members) != 0;
      }
    }
  }

  // Adds vertices of the classes before `end` to the `part`, in which the classes of `present`
  // occur. `gains` has each class's gain for one more vertex. Gains only fall as a bundle grows, so
  // no larger bundle makes up for a vertex without a positive gain.
  void list(int end, Set present, Counts part, int value, const int* gains, Watch& watch) {
    for (int place = 0; place < end; ++place) {
      const TwinClass& added = class_[place];
      int later[kCountBits], grown_value = value;
      std::copy_n(gains, classes_, later);
      Counts grown = part;
      for (int count = 1; count <= added.size; ++count) {
        watch.step();
        grown = grown + added.unit;
        grown_value += later[place];
        for (int other = 0; other < classes_; ++other) later[other] -= 2 * added.links[other];
        int least = kUnlimited<int>, most = 0;
        for (int member : Members{present | only(place)}) {
          const int gain = later[member] + 2 * class_[member].links[member];
          least = std::min(least, gain);
          most = std::max(most, gain);
        }
        if (least <= 0) break;
        counts.push_back(grown);
        worth.push_back({std::int16_t(grown_value), std::int16_t(grown_value - most),
                         std::int16_t(grown_value - least)});
        if (place > 0) list(place, present | only(place), grown, grown_value, later, watch);
      }
    }
  }

  const Graph& graph_;
  int classes_ = 0;
  TwinClass class_[kCountBits];
  std::uint64_t spare_bits_;
  bool has_symmetry_ = false;
};

// An allocation, with its values in ascending order.
struct Outcome {
  Bundles bundles;
  int values[kMaxVertices];
  Grade grade;
};

class Packer {
 public:
  Packer(const Graph& graph, int agents, const StableBundles& stable, Watch& watch)
      : graph_(graph),
        agents_(agents),
        stable_(stable),
        watch_(watch),
        failed_(stable.all.number + 1) {
    std::iota(by_degree_, by_degree_ + graph.order, 0);
    std::sort(by_degree_, by_degree_ + graph.order, [&](int first, int second) {
      return std::pair(-graph.degree(first), first) < std::pair(-graph.degree(second), second);
    });
  }

  // Makes an allocation of so many disjoint bundles. Each vertex that is left goes to the poorest
  // bundle in which it has a positive gain.
  void complete(const Counts* parts, int count, Outcome& outcome) const {
    Set free = graph_.vertices();
    int* values = outcome.values;
    for (int agent = 0; agent < agents_; ++agent) {
      const Set bundle = agent < count ? stable_.vertices(parts[agent], free) : 0;
      outcome.bundles[agent] = bundle;
      free ^= bundle;
      values[agent] = 0;
      for (int vertex : Members{bundle}) values[agent] += graph_.weight_to(vertex, ~bundle);
    }
    for (const int* vertex = by_degree_; free; ++vertex) {
      if (!contains(free, *vertex)) continue;
      const auto gain = [&](int agent) {
        return graph_.degree(*vertex) - 2 * graph_.weight_to(*vertex, outcome.bundles[agent]);
      };
      int taker = -1;
      for (int agent = 0; agent < agents_; ++agent) {
        if ((taker < 0 || values[agent] < values[taker]) && gain(agent) > 0) taker = agent;
      }
      values[taker] += gain(taker);
      outcome.bundles[taker] |= only(*vertex);
      free ^= only(*vertex);
    }
    std::sort(values, values + agents_);
    outcome.grade = Assessment(graph_, outcome.bundles.data(), agents_).grade();
  }

  // Replaces the outcome by one that dominates it, if there is any.
  bool dominate(Outcome& outcome) { return pack(outcome.values, false, outcome); }

  // Replaces the outcome by one with as much before the place, and more from there on, if any has.
  bool raise(int place, Outcome& outcome) {
    int targets[kMaxVertices];
    std::copy_n(outcome.values, place, targets);
    std::fill(targets + place, targets + agents_, outcome.values[place] + 1);
    return pack(targets, true, outcome);
  }

 private:
  struct Choice {
    Counts counts;
    bool exceeds;  // the target
  };

  // The choices for one bundle, and what all the bundles before it need at least.
  struct Slot {
    int first, end;
    Counts needed_before;
  };

  // Looks for values that reach the positive, ascending targets, and unless `may_equal`, differ.
  bool pack(const int* targets, bool may_equal, Outcome& outcome) {
    choices_.clear();
    int size = 0, degrees = 0, least_size = 0, least_degrees = 0;
    for (int agent = 0; agent < agents_; ++agent) {
      const int target = targets[agent];
      Slot& slot = slots_[agent];
      if (agent > 0 && target == targets[agent - 1]) {
        slot = slots_[agent - 1];
      } else {
        slot.first = choices_.size();
        least_size = least_degrees = kUnlimited<int>;
        for (std::size_t bundle = 0; bundle < stable_.worth.size(); ++bundle) {
          const StableBundles::Worth worth = stable_.worth[bundle];
          if (worth.value < target || worth.after_worst_removal >= target) continue;
          const Counts counts = stable_.counts[bundle];
          choices_.push_back({counts, worth.value > target});
          least_size = std::min(least_size, stable_.size(counts));
          least_degrees = std::min(least_degrees, stable_.degrees(counts));
        }
        slot.end = choices_.size();
      }
      slot.needed_before = stable_.only_sums(size, degrees);
      size += least_size;
      degrees += least_degrees;
      if (size > graph_.order || degrees > stable_.degrees(stable_.all)) return false;
    }
    attempt_ += 2 * kMaxVertices;
    if (!fill(agents_ - 1, stable_.all, may_equal)) return false;
    complete(packed_, agents_, outcome);
    return true;
  }

  // Fills the slots from this one down. A failure is remembered by how easy the task was: it rules
  // out more slots from the same vertices too, since the last of those would be left over.
  bool fill(int agent, Counts rest, bool may_equal) {
    if (agent < 0) return may_equal || rest.number > 0;
    const std::uint64_t ease = attempt_ + 2 * (agents_ - 1 - agent) + may_equal;
    if (failed_[rest.number] >= ease) return false;
    std::uint64_t& failed = failed_[stable_.number_up_to_symmetry(rest)];
    if (failed < ease) {
      watch_.step();
      const Slot& slot = slots_[agent];
      const Counts available = rest - slot.needed_before;
      for (int number = slot.first; number < slot.end; ++number) {
        const Choice& choice = choices_[number];
        if (!stable_.fits(choice.counts, available)) continue;
        packed_[agent] = choice.counts;
        if (fill(agent - 1, rest - choice.counts, may_equal || choice.exceeds)) return true;
      }
      failed = ease;
    }
    failed_[rest.number] = ease;
    return false;
  }

  const Graph& graph_;
  int agents_;
  const StableBundles& stable_;
  Watch& watch_;
  int by_degree_[kMaxVertices];
  std::vector<Choice> choices_;
  Slot slots_[kMaxVertices];
  Counts packed_[kMaxVertices];
  std::uint64_t attempt_ = 0;          // above all that earlier attempts left in `failed_`
  std::vector<std::uint64_t> failed_;  // by the number of the vertices left
};

class FairOptimumSearch {
 public:
  FairOptimumSearch(const Graph& graph, int agents, Grade wanted, Watch& watch)
      : agents_(agents),
        wanted_(wanted),
        watch_(watch),
        stable_(graph, watch),
        packer_(graph, agents, stable_, watch) {}

  Bundles run() {
    climb_to_leximin();
    if (is_open()) try_all_fairer();
    return best_.bundles;
  }

 private:
  bool is_open() const { return best_.grade < wanted_; }

  // A leximin allocation is PO, and mostly fair. The climb ends sooner at a fair one that is PO.
  void climb_to_leximin() {
    packer_.complete(nullptr, 0, best_);
    for (int settled = 0; settled < agents_;) {
      if (is_open()) {
        settled += !packer_.raise(settled, best_);
      } else if (!packer_.dominate(best_)) {
        return;
      }
    }
  }

  // The grade of the envy towards a bundle, which is worth at least `low`.
  static Grade grade_of(StableBundles::Worth worth, int low) {
    if (worth.after_best_removal > low) return {low, worth.after_best_removal};
    return worth.after_worst_removal > low ? kEf1 : kEfx;
  }

  // Goes through the allocations of stable bundles that are fairer than the best so far, by their
  // poorest bundle. None has a greater `low` than the leximin one.
  void try_all_fairer() {
    front_.assign(best_.values, best_.values + agents_);
    bundle_numbered_.assign(stable_.all.number + 1, -1);
    const int bundles = stable_.counts.size();
    for (int bundle = 0; bundle < bundles; ++bundle) {
      bundle_numbered_[stable_.counts[bundle].number] = bundle;
    }
    std::vector<int> poorest;
    for (low_ = best_.values[0]; low_ > 0 && is_open(); --low_) {
      poorest.clear();
      candidates_.clear();
      for (int bundle = 0; bundle < bundles; ++bundle) {
        if (!is_candidate(bundle)) continue;
        candidates_.push_back(bundle);
        if (stable_.worth[bundle].value == low_) poorest.push_back(bundle);
      }
      const int end = candidates_.size();
      for (int bundle : poorest) {
        const Counts counts = stable_.counts[bundle];
        if (stable_.number_up_to_symmetry(counts) != counts.number) continue;
        chosen_[agents_ - 1] = bundle;
        share(agents_ - 1, stable_.all - counts, 0, end);
      }
    }
  }

  bool is_candidate(int bundle) const {
    const StableBundles::Worth worth = stable_.worth[bundle];
    return worth.value >= low_ && best_.grade < grade_of(worth, low_);
  }

  // Shares the rest among so many agents, in bundles of descending number from these candidates.
  void share(int agents, Counts rest, int first, int end) {
    if (agents == 1) {
      chosen_[0] = bundle_numbered_[rest.number];
      if (chosen_[0] >= 0 && is_candidate(chosen_[0])) consider();
      return;
    }
    watch_.step();
    if (stable_.degrees(rest) < agents * low_) return;
    const int next_first = candidates_.size();
    if (agents > 2) {
      for (int place = first; place < end; ++place) {
        const int bundle = candidates_[place];
        if (stable_.fits(stable_.counts[bundle], rest)) candidates_.push_back(bundle);
      }
      first = next_first;
      end = candidates_.size();
    }
    for (int place = end - 1; place >= first && is_open(); --place) {
      const Counts counts = stable_.counts[chosen_[agents - 1] = candidates_[place]];
      if (agents * counts.number < rest.number) break;
      if (stable_.fits(counts, rest)) share(agents - 1, rest - counts, first, place + 1);
    }
    candidates_.resize(next_first);
  }

  // Climbs from the chosen bundles to a PO allocation, unless a known one dominates them.
  void consider() {
    int values[kMaxVertices];
    for (int agent = 0; agent < agents_; ++agent)
      values[agent] = stable_.worth[chosen_[agent]].value;
    std::sort(values, values + agents_);
    for (std::size_t known = 0; known < front_.size(); known += agents_) {
      watch_.step();
      const int* theirs = &front_[known];
      if (is_at_least(theirs, values, agents_) && !is_at_least(values, theirs, agents_)) return;
    }
    Counts parts[kMaxVertices];
    for (int agent = 0; agent < agents_; ++agent) parts[agent] = stable_.counts[chosen_[agent]];
    Outcome outcome;
    packer_.complete(parts, agents_, outcome);
    if (!(best_.grade < outcome.grade)) return;
    while (packer_.dominate(outcome)) continue;
    front_.insert(front_.end(), outcome.values, outcome.values + agents_);
    if (best_.grade < outcome.grade) best_ = outcome;
  }

  int agents_;
  Grade wanted_;
  Watch& watch_;
  StableBundles stable_;
  Packer packer_;
  Outcome best_;
  std::vector<int> front_;  // lists of values that are known to be PO, one after another
  std::vector<int> bundle_numbered_, candidates_;
  int chosen_[kMaxVertices];
  int low_ = 0;
};

}  // namespace

bool suits_packing(const Graph& graph, int agents) {
  if (agents < 3 || graph.order < kPackFrom) return false;
  Set twins[kMaxVertices];
  find_twins(graph, twins);
  int classes = 0, vectors = 1;
  for (int vertex = 0; vertex < graph.order && vectors <= 1 << kCountBits; ++vertex) {
    if (!graph.rows[vertex]) return false;
    if (vertex != lowest(twins[vertex])) continue;
    ++classes;
    vectors *= size_of(twins[vertex]) + 1;
  }
  return vectors <= 1 << kCountBits && 2 * classes <= graph.order;
}

Bundles fair_optimum_by_packing(const Graph& graph, int agents, Grade wanted, Watch& watch) {
  return FairOptimumSearch(graph, agents, wanted, watch).run();
}

}  // namespace cutfair
