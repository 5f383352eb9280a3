// Small numbers side by side in one vector register, through the vector extensions of GCC and
// Clang.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "bits.hpp"

#ifdef CUTFAIR_IN_EVERY_BUILD
#error "The number of lanes differs between the builds, so code that they share must not see it."
#endif

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace cutfair {

#ifdef __AVX2__
constexpr int kLanes = 32;
#else
constexpr int kLanes = 16;  // what SSE2 and NEON hold
#endif

// Operators work lane by lane, and a comparison gives -1 where it holds and 0 elsewhere.
using Lanes = signed char __attribute__((vector_size(kLanes)));
constexpr int kMostInLane = 127;

inline Lanes in_each_lane(int number) { return Lanes{} + static_cast<signed char>(number); }
inline Lanes lesser(Lanes one, Lanes other) { return one < other ? one : other; }
inline Lanes greater(Lanes one, Lanes other) { return one > other ? one : other; }

// Sorts the numbers of each lane.
inline void sort_lanes(Lanes* numbers, int count) {
  for (int next = 1; next < count; ++next) {
    for (int place = next; place > 0; --place) {
      const Lanes before = numbers[place - 1];
      numbers[place - 1] = lesser(before, numbers[place]);
      numbers[place] = greater(before, numbers[place]);
    }
  }
}

// The lanes in which a comparison holds.
inline Set where(Lanes holds) {
#ifdef __AVX2__
  return static_cast<std::uint32_t>(_mm256_movemask_epi8(reinterpret_cast<__m256i>(holds)));
#else
  // Each lane keeps a bit of its own, and the product adds up the eight bytes of a word.
  holds &= Lanes{1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128};
  std::uint64_t words[2];
  std::memcpy(words, &holds, sizeof words);
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  return (words[0] * kOnes >> 56) | (words[1] * kOnes >> 56) << 8;
#endif
}

// Up to kLanes sets of the first `order` vertices, a set to a lane.
struct SetsInLanes {
  static constexpr int kMostVertices = 32;

  SetsInLanes(int order, const Set* sets, int count) : all(first_vertices(count)) {
    std::uint32_t words[kLanes] = {};
    for (int lane = 0; lane < count; ++lane) words[lane] = sets[lane];
    for (int first = 0; first < order; first += 8) {
      signed char narrowed[kLanes];
      for (int lane = 0; lane < kLanes; ++lane) narrowed[lane] = words[lane] >> first;
      Lanes bytes;
      std::memcpy(&bytes, narrowed, sizeof bytes);
      Lanes sum = size;
      for (int vertex = first; vertex < std::min(first + 8, order); ++vertex) {
        const Lanes bit = in_each_lane(1 << (vertex - first));
        sum += has[vertex] = -((bytes & bit) == bit);
      }
      size = sum;
    }
  }

  Set all;  // the lanes in use
  Lanes size{};
  Lanes has[kMostVertices];  // 1 where the set has the vertex, else 0
};

}  // namespace cutfair
