// For each task, the others in order of nearness. All threads share the lists, each of which is worked out
// when it is first asked for.
#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <numeric>

#include "problem_data.hpp"

namespace dockvrp {

// Tasks near in space can take each other's place; those near in time as well can follow each other.
enum class Nearness { space, space_and_time };

class Neighbours {
 public:
  // The tasks near one in space, among which its lists are chosen. Without it they are chosen among all.
  using Candidates = std::function<std::vector<int>(int task)>;

  Neighbours(const ProblemData& data, Candidates candidates)
      : data_(&data), candidates_(std::move(candidates)), lists_(2 * data.tasks.size()) {}

  Neighbours(const Neighbours&) = delete;

  // Begins with the task itself.
  const std::vector<int>& of(int task, Nearness nearness) {
    List& list = lists_[2 * task + static_cast<int>(nearness)];
    if (list.is_ready.load(std::memory_order_acquire)) return list.tasks;
    std::call_once(list.made, [&] { list.tasks = nearest(task, nearness); });
    list.is_ready.store(true, std::memory_order_release);
    return list.tasks;
  }

 private:
  struct List {
    std::once_flag made;
    std::atomic<bool> is_ready = false;  // quicker to ask
    std::vector<int> tasks;
  };
  static constexpr std::size_t kLength = 150;
  static constexpr Ticks kWaitingDiscount = 5;  // other stops can fill a wait

  // The drive from one task to the next, and the waiting or lateness that their windows force.
  Ticks separation(int from, int to, Ticks drive, Nearness nearness) const {
    if (nearness == Nearness::space) return drive;
    const Task &first = data_->tasks[from], &second = data_->tasks[to];
    const Ticks busy = data_->types.front().work[from].service + drive;
    const Ticks waiting = second.hull.opens - first.hull.closes - busy;
    const Ticks lateness = first.hull.opens + busy - second.hull.closes;
    return drive + std::max<Ticks>({0, waiting / kWaitingDiscount, lateness});
  }

  std::vector<int> candidates(int task) const {
    if (candidates_) return candidates_(task);
    std::vector<int> all(data_->tasks.size());
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  std::vector<int> nearest(int task, Nearness nearness) const {
    const VehicleType& type = data_->types.front();
    const int count = static_cast<int>(data_->tasks.size());
    const Detours detours(type.travel, data_->tasks[task].place);
    std::vector<std::pair<Ticks, int>> ranked{{-1, 0}};  // ties by offset, so that tasks at one place differ
    for (const int other : candidates(task)) {
      if (other == task) continue;
      const int place = data_->tasks.at(other).place, offset = (other - task + count) % count;
      ranked.emplace_back(std::min(separation(task, other, detours.least_time_to(place), nearness),
                                   separation(other, task, detours.least_time_from(place), nearness)),
                          offset);
    }
    const auto end = ranked.begin() + std::min(kLength, ranked.size());
    std::ranges::nth_element(ranked, end - 1);
    std::sort(ranked.begin(), end);
    std::vector<int> list;
    for (auto entry = ranked.begin(); entry != end; ++entry) list.push_back((task + entry->second) % count);
    return list;
  }

  const ProblemData* data_;
  Candidates candidates_;
  std::vector<List> lists_;
};

}  // namespace dockvrp
