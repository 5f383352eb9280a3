// Reading a DRAT proof's text, line by line, into the checker. A wrong line throws.
#pragma once

#include <charconv>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <string_view>

#include "proof_checker.hpp"

namespace cutfair {

class ProofReader {
 public:
  // `pause` is called often during long work, and may throw.
  ProofReader(std::uint32_t variables, std::function<void()> pause)
      : variables_(variables), pause_(std::move(pause)), checker_(variables) {}

  void assume(const std::vector<std::vector<int>>& clauses) {
    for (const std::vector<int>& literals : clauses) {
      clause_.clear();
      for (const int literal : literals) append(literal);
      checker_.assume(sorted_clause());
    }
  }

  // Some of the lemmas wait for more lines, or for `finish`.
  void read_lines(std::string_view text) {
    const char *start = text.data(), *const end = start + text.size();
    while (start != end) {
      const char* const stop = std::find(start, end, '\n');
      ++line_;
      read_line(start, stop);
      if (checker_.is_full()) check_batch();
      start = stop + (stop != end);
    }
  }

  // Checks the last lemmas. True if the empty clause was one of the proof's.
  bool finish() {
    check_batch();
    return has_empty_clause_;
  }

 private:
  static bool is_blank(char letter) { return letter == ' ' || letter == '\t' || letter == '\r'; }

  [[noreturn]] static void reject(std::uint64_t line, const char* fault) {
    throw std::invalid_argument("line " + std::to_string(line) + " of the proof " + fault);
  }

  void check_batch() {
    if (const auto line = checker_.check_batch(pause_)) {
      reject(*line, "does not follow by unit propagation");
    }
  }

  void append(std::int64_t literal) {
    if (literal == 0 || std::abs(literal) > variables_) {
      reject(line_, "is no clause of this formula's variables");
    }
    clause_.push_back(2 * std::abs(literal) + (literal < 0));
  }

  ProofChecker::Clause& sorted_clause() {
    std::sort(clause_.begin(), clause_.end());
    clause_.erase(std::unique(clause_.begin(), clause_.end()), clause_.end());
    return clause_;
  }

  void read_clause(const char* at, const char* end) {
    clause_.clear();
    while (true) {
      int literal = 0;
      const auto [after, error] =
          std::from_chars(std::find_if_not(at, end, is_blank), end, literal);
      if (error != std::errc() || (after != end && !is_blank(*after)))
        reject(line_, "is no clause");
      if (literal == 0 && std::all_of(after, end, is_blank)) return;
      append(literal);
      at = after;
    }
  }

  void read_line(const char* at, const char* end) {
    at = std::find_if_not(at, end, is_blank);
    if (at == end || *at == 'c') return;
    const bool deletes = *at == 'd';
    read_clause(at + deletes, end);
    if (deletes) return checker_.remove(sorted_clause());
    checker_.add_lemma(sorted_clause(), line_);
    has_empty_clause_ |= clause_.empty();
  }

  const std::int64_t variables_;
  const std::function<void()> pause_;
  ProofChecker checker_;
  ProofChecker::Clause clause_;
  std::uint64_t line_ = 0;
  bool has_empty_clause_ = false;
};

}  // namespace cutfair
