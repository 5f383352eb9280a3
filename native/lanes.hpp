// Small numbers side by side in one vector register, through the vector extensions of GCC and
// Clang.
#pragma once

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

}  // namespace cutfair
