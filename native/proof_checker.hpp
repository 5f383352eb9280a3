// A checker of clausal proofs. It shares no code with the core or with any solver.
//
// It keeps a set of clauses, at first the formula's. A lemma joins them only if making all of its
// literals false leads to a conflict by unit propagation, so every clause that was ever in the set
// follows from the formula. Deleting a clause late or never therefore cannot make a false lemma
// pass, and what was propagated from it may stay. RAT steps, for which that argument fails, are
// refused.
//
// In cutfair's formulas a lemma propagates through much of the formula. So lemmas are checked in
// batches, each in one bit of every truth value, its lane. One pass over the clauses serves all.
#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <vector>

namespace cutfair {

class ProofChecker {
 public:
  // Variable v is 2v, and its negation 2v + 1. A clause's literals are sorted and distinct.
  using Literal = std::uint32_t;
  using Clause = std::vector<Literal>;

  explicit ProofChecker(std::size_t variables)
      : is_fact_(2 * variables + 2), variables_(variables + 1) {
    is_fact_[kFalse ^ 1] = true;
  }

  // Adds a clause unchecked.
  void assume(const Clause& clause) {
    if (clause.size() > 3) {
      long_.insert(clause);
    } else {
      short_.push_back({kFalse, kFalse, kFalse});
      std::copy(clause.begin(), clause.end(), short_.back().begin());
    }
  }

  // These two add a step to the batch, which must not be full.
  void add_lemma(const Clause& clause, std::uint64_t line) {
    lemmas_.push_back({clause, line, {}});
  }
  void remove(const Clause& clause) { removals_.push_back({clause, lemmas_.size()}); }

  bool is_full() const { return lemmas_.size() == kFactLane || removals_.size() == kMostRemovals; }

  // Ends the batch, unless a lemma does not follow: then it gives the line of the first such one.
  // `pause` is called before each pass, and may throw.
  std::optional<std::uint64_t> check_batch(const std::function<void()>& pause) {
    if (!is_refuted_) {
      const Lanes conflicts = propagate_lanes(pause);
      for (std::size_t lane = 0; lane < lemmas_.size(); ++lane) {
        if (!conflicts[lane]) return lemmas_[lane].line;
      }
      is_refuted_ = conflicts[kFactLane];
      // Facts come first, since a solver deletes the clauses that they followed from.
      keep_facts();
      apply_steps();
    }
    lemmas_.clear();
    removals_.clear();
    return std::nullopt;
  }

 private:
  static constexpr std::size_t kLanes = 256, kMostRemovals = 100'000;
  // The last lane assumes nothing, so what it finds holds in every later batch.
  static constexpr std::size_t kFactLane = kLanes - 1;
  // No formula has the variable 0. Its literal fills up short clauses.
  static constexpr Literal kFalse = 0;

  using Lanes = std::bitset<kLanes>;
  using ShortClause = std::array<Literal, 3>;
  // Where it is true, and where it is false. It fills one line of the processor's cache.
  struct alignas(64) Variable {
    Lanes by_sign[2];
  };
  struct Lemma {
    Clause clause;
    std::uint64_t line;
    Lanes later;
  };
  struct Removal {
    Clause clause;
    std::size_t lemmas_before;
  };

  // The lanes that reach a conflict. Each of the others has propagated all that it can.
  Lanes propagate_lanes(const std::function<void()>& pause) {
    const std::vector<Literal> packed = pack_long_clauses();
    std::vector<Lanes> assigned(variables_.size());
    Lanes open = start_lanes(), conflicts;
    for (bool is_forward = true; open.any(); is_forward = !is_forward) {
      pause();
      // A formula defines its sums in order, so one direction adds up and the other takes apart.
      const auto propagate_short = [this](const ShortClause& clause) { propagate(clause); };
      if (is_forward) std::for_each(short_.begin(), short_.end(), propagate_short);
      if (!is_forward) std::for_each(short_.rbegin(), short_.rend(), propagate_short);
      for (auto at = packed.begin(); at != packed.end(); at += 1 + *at) {
        propagate(at + 1, at + 1 + *at, open);
      }
      for (const Lemma& lemma : lemmas_) {
        propagate(lemma.clause.begin(), lemma.clause.end(), open & lemma.later);
      }
      Lanes changed;
      for (std::size_t variable = 0; variable < variables_.size(); ++variable) {
        const auto& [positive, negative] = variables_[variable].by_sign;
        conflicts |= positive & negative;
        changed |= (positive | negative) ^ assigned[variable];
        assigned[variable] = positive | negative;
      }
      open &= changed & ~conflicts;
    }
    return conflicts;
  }

  // Each one's length and literals. They are read far faster from one block of memory.
  std::vector<Literal> pack_long_clauses() const {
    std::vector<Literal> packed;
    for (const Clause& clause : long_) {
      packed.push_back(clause.size());
      packed.insert(packed.end(), clause.begin(), clause.end());
    }
    return packed;
  }

  // Each lane starts with the facts, and with its lemma false. Only later lanes may use a lemma.
  Lanes start_lanes() {
    for (Literal literal = 0; literal < is_fact_.size(); ++literal) {
      true_in(literal) = is_fact_[literal] ? ~Lanes() : Lanes();
    }
    Lanes lanes = Lanes().set(kFactLane);
    for (std::size_t lane = lemmas_.size(); lane-- > 0;) {
      lemmas_[lane].later = lanes;
      lanes.set(lane);
      for (const Literal literal : lemmas_[lane].clause) true_in(literal ^ 1).set(lane);
    }
    return lanes;
  }

  Lanes& true_in(Literal literal) { return variables_[literal / 2].by_sign[literal % 2]; }
  const Lanes& false_in(Literal literal) { return true_in(literal ^ 1); }

  // Where two literals are false, the third is true.
  void propagate(const ShortClause& clause) {
    const auto [a, b, c] = clause;
    const Lanes not_a = false_in(a), not_b = false_in(b), not_c = false_in(c);
    true_in(a) |= not_b & not_c;
    true_in(b) |= not_a & not_c;
    true_in(c) |= not_a & not_b;
  }

  // Where all literals but one are false, that one is true.
  void propagate(Clause::const_iterator first, Clause::const_iterator last, const Lanes& lanes) {
    Lanes all_false = lanes, all_but_one_false = lanes;
    for (auto at = first; at != last; ++at) {
      all_but_one_false = (all_but_one_false & false_in(*at)) | all_false;
      all_false &= false_in(*at);
      if (all_but_one_false.none()) return;
    }
    for (auto at = first; at != last; ++at) true_in(*at) |= all_but_one_false & ~false_in(*at);
    true_in(kFalse) |= all_false;
  }

  // A clause that holds by a fact has nothing more to give.
  void keep_facts() {
    for (Literal literal = 0; literal < is_fact_.size(); ++literal) {
      is_fact_[literal] = true_in(literal)[kFactLane];
    }
    const auto holds = [this](const ShortClause& clause) {
      return is_fact_[clause[0]] || is_fact_[clause[1]] || is_fact_[clause[2]];
    };
    short_.erase(std::remove_if(short_.begin(), short_.end(), holds), short_.end());
  }

  // Short clauses cost little, and stay. A clause that is not in the set is passed over.
  void apply_steps() {
    std::size_t added = 0;
    for (const auto& [clause, lemmas_before] : removals_) {
      while (added < lemmas_before) assume(lemmas_[added++].clause);
      if (const auto found = long_.find(clause); found != long_.end()) long_.erase(found);
    }
    while (added < lemmas_.size()) assume(lemmas_[added++].clause);
  }

  std::vector<ShortClause> short_;
  std::multiset<Clause> long_;
  std::vector<bool> is_fact_;
  std::vector<Variable> variables_;
  std::vector<Lemma> lemmas_;
  std::vector<Removal> removals_;
  bool is_refuted_ = false;
};

}  // namespace cutfair
