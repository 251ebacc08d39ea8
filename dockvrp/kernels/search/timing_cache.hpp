// Exact timings of the routes that the search met last. Annealing builds the same routes again and again.
#pragma once

#include <bit>
#include <utility>

#include "../docks/demand.hpp"
#include "../problem/random.hpp"
#include "params.hpp"

namespace dockvrp {

// Equal for equal routes, and for no others but by a chance of 2^-64.
inline std::uint64_t hash_of(const ProblemData& data, const VehicleType& type, Sequence stops) {
  std::uint64_t hash = scramble(&type - data.types.data() + 1);
  for (const int stop : stops) {
    hash = (hash + stop) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 29;
  }
  return scramble(hash);
}

class TimingCache {
 public:
  explicit TimingCache(const ProblemData& data)
      : data_(&data),
        evaluator_(data),
        entries_(std::bit_ceil(std::min(kShortlisted * data.tasks.size(), kMostEntries))),
        estimates_(entries_.size()) {}

  // With free doors. Infinite if the route breaks a rule.
  double cost(const VehicleType& type, Sequence stops) { return find(type, stops).cost; }
  // Of a valid route.
  Seconds best_start(const VehicleType& type, Sequence stops) {
    return find(type, stops).starts.best_piece().best_start();
  }
  double estimate(const VehicleType& type, Sequence stops) {
    const std::uint64_t hash = hash_of(*data_, type, stops);
    auto& [known, cost] = estimates_[hash & (estimates_.size() - 1)];
    work_ += effort::kBound + effort::kStep * std::ssize(stops);
    if (std::exchange(known, hash) != hash) cost = evaluator_.estimate(type, stops, table_);
    return cost;
  }
  // For insertions.
  void fill(const VehicleType& type, Sequence stops, std::span<const Ticks> drives, BreakTable& table) {
    evaluator_.fill(type, stops, drives, table);
  }
  // Null if the route breaks a rule. It is valid until the next call.
  const Demand* demand(const VehicleType& type, Sequence stops) {
    Entry& entry = find(type, stops);
    if (entry.cost == HUGE_VAL) return nullptr;
    if (!holds_route_) evaluator_.take(type, stops);
    demand_.describe(evaluator_, stops, entry.starts);
    return &demand_;
  }

  std::int64_t work() const { return work_ + evaluator_.work(); }

 private:
  struct Entry {
    std::uint64_t hash = 0;
    double cost = 0;
    CostCurve starts;
  };
  static constexpr std::size_t kMostEntries = 1 << 14;  // so that they stay in the processor's cache

  Entry& find(const VehicleType& type, Sequence stops) {
    const std::uint64_t hash = hash_of(*data_, type, stops);
    Entry& entry = entries_[hash & (entries_.size() - 1)];
    work_ += effort::kBound + effort::kStep * std::ssize(stops);
    holds_route_ = std::exchange(entry.hash, hash) != hash;
    if (holds_route_)
      entry.cost = evaluator_.evaluate(type, stops, entry.starts) ? entry.starts.least_cost() : HUGE_VAL;
    return entry;
  }

  const ProblemData* data_;
  RouteEvaluator evaluator_;
  bool holds_route_ = false;  // whether the evaluator has just timed the route last looked up
  std::vector<Entry> entries_;
  std::vector<std::pair<std::uint64_t, double>> estimates_;  // each with its hash
  Demand demand_;
  BreakTable table_;
  std::int64_t work_ = 0;
};

}  // namespace dockvrp
