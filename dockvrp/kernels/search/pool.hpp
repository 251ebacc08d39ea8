// The trips that the search has seen in good plans, for the master to recombine. All threads share one pool.
#pragma once

#include <mutex>
#include <unordered_map>

#include "solution.hpp"

namespace dockvrp {

class RoutePool {
 public:
  // Beyond this number of trips, those of worse plans are dropped.
  explicit RoutePool(std::size_t capacity) : capacity_(capacity) {}

  // Notes each trip of a route in a plan of this quality.
  void add(const ProblemData& data, const SearchRoute& route, const Objective& quality) {
    const std::scoped_lock lock(mutex_);
    for (const TripSpan& trip : route.trips) {
      const Sequence tasks = route.tasks_of(trip);
      const std::uint64_t hash = hash_of(data, *route.type, tasks);
      const Rank rank{quality.lost_priority, quality.lost_tasks, quality.cost, hash};
      const auto [entry, is_new] = entries_.try_emplace(hash);
      if (is_new) entry->second = {rank, {route.type->vehicles[0], {tasks.begin(), tasks.end()}, {{}}}};
      entry->second.first = std::min(entry->second.first, rank);
    }
    if (entries_.size() < 2 * capacity_) return;
    const Rank cutoff = ranked()[capacity_]->first;
    std::erase_if(entries_, [&](const auto& other) { return other.second.first >= cutoff; });
  }

  // Empties the pool, and returns the trips of the best plans first. The order in which threads added them
  // makes no difference.
  std::vector<Tour> drain() {
    const std::scoped_lock lock(mutex_);
    std::vector<Tour> tours;
    for (const Entry* entry : ranked())
      if (tours.size() < capacity_) tours.push_back(entry->second);
    entries_.clear();
    return tours;
  }

 private:
  using Rank = std::tuple<std::int64_t, std::int64_t, double, std::uint64_t>;
  using Entry = std::pair<Rank, Tour>;

  std::vector<const Entry*> ranked() const {
    std::vector<const Entry*> entries;
    for (const auto& [hash, entry] : entries_) entries.push_back(&entry);
    std::ranges::sort(entries, {}, &Entry::first);
    return entries;
  }

  const std::size_t capacity_;
  std::mutex mutex_;
  std::unordered_map<std::uint64_t, Entry> entries_;
};

}  // namespace dockvrp
