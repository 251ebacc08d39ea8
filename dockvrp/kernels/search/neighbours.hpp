// For each task, the others in order of nearness. A list is worked out when it is first asked for.
#pragma once

#include "../instance.hpp"
#include "random.hpp"

namespace dockvrp {

class Neighbours {
 public:
  explicit Neighbours(const Instance& instance) : instance_(&instance), lists_(instance.tasks.size()) {}

  // Begins with the task itself.
  const std::vector<int>& of(int task) {
    if (lists_[task].empty()) lists_[task] = nearest(task);
    return lists_[task];
  }

 private:
  static constexpr std::size_t kLength = 200;

  // The drive from one task to the next, plus a share of the waiting or lateness that their windows force.
  double gap(const VehicleType& type, int from, int to) const {
    const Task &first = instance_->tasks[from], &second = instance_->tasks[to];
    const Ticks drive = type.drive(first.place, second.place), busy = type.work[from].service + drive;
    const Ticks waiting = second.hull.opens - first.hull.closes - busy;
    const Ticks lateness = first.hull.opens + busy - second.hull.closes;
    return drive + TUNE("NW", 0.0) * std::max<Ticks>(waiting, 0) + TUNE("NL", 0.0) * std::max<Ticks>(lateness, 0);
  }

  std::vector<int> nearest(int task) const {
    const VehicleType& type = instance_->types.front();
    std::vector<std::pair<double, int>> ranked;
    for (int other = 0; other < std::ssize(instance_->tasks); ++other)
      ranked.emplace_back(other == task ? -1 : std::min(gap(type, task, other), gap(type, other, task)), other);
    const auto end = ranked.begin() + std::min(kLength, ranked.size());
    std::ranges::nth_element(ranked, end);
    std::sort(ranked.begin(), end);
    std::vector<int> list;
    for (auto entry = ranked.begin(); entry != end; ++entry) list.push_back(entry->second);
    return list;
  }

  const Instance* instance_;
  std::vector<std::vector<int>> lists_;
};

}  // namespace dockvrp
