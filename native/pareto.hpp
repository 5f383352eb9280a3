// The undominated lists of values among the allocations seen so far.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "notions.hpp"

namespace cutfair {

inline bool is_at_least(const int* values, const int* others, int agents) {
  return std::equal(values, values + agents, others, std::greater_equal<int>());
}

// Agents are interchangeable, so lists are compared in ascending order. Each keeps the fairest
// allocation that has it.
class ParetoFront {
 public:
  explicit ParetoFront(int agents) : agents_(agents) {}

  // False if an allocation offered before dominates this one.
  bool offer(const int* unsorted_values, Grade grade, const Set* bundles) {
    int values[kMaxVertices];
    std::copy_n(unsorted_values, agents_, values);
    std::sort(values, values + agents_);
    for (std::size_t entry = 0; entry < grades_.size();) {
      const int* known = &values_[entry * agents_];
      const bool covered = is_at_least(known, values, agents_);
      const bool covers = is_at_least(values, known, agents_);
      if (covered && !(covers && grades_[entry] < grade)) return covers;
      if (covers) {
        remove(entry);
      } else {
        ++entry;
      }
    }
    values_.insert(values_.end(), values, values + agents_);
    bundles_.insert(bundles_.end(), bundles, bundles + agents_);
    grades_.push_back(grade);
    return true;
  }

  // Needs at least one offer.
  std::pair<Grade, const Set*> fairest() const {
    const auto best = std::max_element(grades_.begin(), grades_.end());
    return {*best, &bundles_[(best - grades_.begin()) * agents_]};
  }

 private:
  void remove(std::size_t entry) {
    values_.erase(values_.begin() + entry * agents_, values_.begin() + (entry + 1) * agents_);
    bundles_.erase(bundles_.begin() + entry * agents_, bundles_.begin() + (entry + 1) * agents_);
    grades_.erase(grades_.begin() + entry);
  }

  int agents_;
  std::vector<int> values_;
  std::vector<Set> bundles_;
  std::vector<Grade> grades_;
};

}  // namespace cutfair
