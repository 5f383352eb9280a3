// Sets of up to 64 vertices, one to a machine word.
#pragma once

#include <cstdint>

namespace cutfair {

using Set = std::uint64_t;
constexpr int kMaxVertices = 64;

constexpr Set only(int vertex) { return Set{1} << vertex; }
constexpr Set first_vertices(int count) { return count < 64 ? only(count) - 1 : ~Set{0}; }
constexpr bool contains(Set set, int vertex) { return (set >> vertex) & 1; }
inline int size_of(Set set) { return __builtin_popcountll(set); }
inline int lowest(Set set) { return __builtin_ctzll(set); }
constexpr bool has_several(Set set) { return (set & (set - 1)) != 0; }

// `for (int vertex : Members{set})` visits the members in ascending order.
struct Members {
  Set rest;

  Members begin() const { return *this; }
  Members end() const { return {0}; }
  bool operator!=(const Members& other) const { return rest != other.rest; }
  int operator*() const { return lowest(rest); }
  void operator++() { rest &= rest - 1; }
};

// A fixed scrambling of words. Catalog keys and shard boundaries depend on it.
constexpr std::uint64_t scramble(std::uint64_t word) {
  word = (word + 1) * 0x9E3779B97F4A7C15ULL;
  return word ^ (word >> 29);
}

// Random numbers that are the same with every standard library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(scramble(seed)) {}
  std::uint32_t next() { return scramble(scramble(state_++)) >> 32; }
  int below(std::uint64_t bound) { return static_cast<int>((next() * bound) >> 32); }
  double fraction() { return next() / 4294967296.0; }

 private:
  std::uint64_t state_;
};

}  // namespace cutfair
