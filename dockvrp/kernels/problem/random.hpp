// Random numbers that are the same on every platform, which the standard distributions are not.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace dockvrp {

// Random choices, other than tosses of a coin, have one of three chances.
constexpr double kRarely = 0.03;    // of a change that seldom pays, but that leads out of a rut
constexpr double kSometimes = 0.2;  // of a departure from the usual choice, for variety
constexpr double kMostly = 0.7;     // of a short cut that seldom loses anything
constexpr double kAsARule = 0.9;    // of a short cut whose alternative is several times slower

// Scatters the bits of a number: the SplitMix64 finaliser.
inline std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(scramble(seed)) {}

  // In (0, 1).
  double uniform() { return ((next() >> 12) + 0.5) * 0x1p-52; }
  bool chance(double probability) { return uniform() < probability; }
  int below(std::size_t bound) { return static_cast<int>(((next() >> 32) * bound) >> 32); }
  int between(int low, int high) { return low + below(high - low + 1); }

  template <class T>
  const T& pick(const std::vector<T>& items) {
    return items[below(items.size())];
  }

  template <class T>
  void shuffle(std::vector<T>& items) {
    for (std::size_t left = items.size(); left > 1; --left) std::swap(items[left - 1], items[below(left)]);
  }

 private:
  std::uint64_t next() { return scramble(state_ += 0x9E3779B97F4A7C15); }

  std::uint64_t state_;
};

}  // namespace dockvrp
