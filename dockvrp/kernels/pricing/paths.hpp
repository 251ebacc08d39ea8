// The partial paths of one labelling run: how they grow, which dominates which, and what they cost as routes.
#pragma once

#include "network.hpp"

namespace dockvrp::pricing {

// Which paths from the same task may replace one another, given better cost, times and loads.
enum class Dominance {
  any,       // a heuristic: whatever they visited
  subset,    // keeps a cheapest route
  same_set,  // keeps a cheapest route for each set of tasks
};

// A route from the end of service at its first task onwards.
struct PartialPath {
  int node, rest;              // `rest` is the path after the first task, or kNone
  int count, unmatched, room;  // tasks; deliveries whose pickup is still to come; what is left of the room
  DurationSegment segment;
  Ticks driving, release;
  std::int64_t distance;
  std::uint64_t signature;  // equal for equal sets of tasks
  double cost;              // reduced, without route time
  double onward;            // the least reduced cost from the start of the first service
  double estimate;          // of the reduced cost of its best completion
  double break_cost = 0;    // what breaks, several windows and a dearer driver add if the route begins here
  GroupKinds goods = kAllKinds;  // at which it may load
};

// `extend` makes a path, and the calls that take a `PartialPath` judge the one made last, until `keep` stores
// it.
class PartialPaths {
 public:
  PartialPaths(PricedGroup& group, const Network& network, Dominance dominance);

  const PartialPath& operator[](int index) const { return paths_[index]; }
  int size() const { return static_cast<int>(paths_.size()); }
  // Notes (1) or forgets (-1) a path's tasks in `visited_` and `members_met_`.
  void mark(int path, int change);
  // Puts the node before the marked path `rest`.
  std::optional<PartialPath> extend(int node, int rest);
  const std::vector<int>& tasks_of(const PartialPath& path);
  // Drops a path that breaks or gaps between windows rule out, so that it takes no place in a beam.
  // It is a heuristic, since a longer path may fare better.
  bool passes_exact_timing(PartialPath& path);
  // The reduced cost of the route that begins with the path, whose loads are in `load_`.
  double close(const PartialPath& path);
  // Whether one of the `others`, all from the same node, makes the path useless. Its rest must be marked.
  bool is_dominated(const PartialPath& path, const std::vector<int>& others);
  int keep(const PartialPath& path);

 private:
  int task_of(const PartialPath& path) const { return network_.nodes[path.node].task; }
  const PartialPath* rest_of(const PartialPath& path) const {
    return path.rest == kNone ? nullptr : &paths_[path.rest];
  }
  // By dimension: on board on the way to the first task, then the most on board from there on.
  const Load* load_of(int path) const { return loads_.data() + path * load_.size(); }
  void mark_task(int task, int change);
  // The path from the departure at `place`, and the cost of that leg and of the first task's time.
  std::pair<DurationSegment, double> approach(int place, const PartialPath& path) const;
  bool within_limits(const PartialPath& path, int from, int to) const;
  Seconds loading() const {
    return type_.loading([this](std::size_t d) { return load_[2 * d]; });
  }
  // Leaves the loads of the longer path in `load_`.
  bool carry(const Task& task, int rest);
  // Whether every completion of the marked path, whose loads are in `load_`, does as well on `kept`.
  bool dominates(int kept, const PartialPath& other);
  // No task that the marked path can still take is used up by `one`, and cuts cannot cost it more than
  // `margin`.
  bool allows_same_tasks(const PartialPath& one, const PartialPath& other, double margin);

  PricedGroup& group_;
  const Network& network_;
  const Dominance dominance_;
  const ProblemData& data_ = group_.data;
  const VehicleType& type_ = group_.hull;
  const Prices& prices_ = group_.prices;
  const bool relaxed_ = group_.pool.relaxed();
  const DelayCost delay_cost_{type_, 0, prices_.vehicles(group_.best).highest_rate()};

  std::vector<PartialPath> paths_;
  std::vector<Load> loads_;

  std::vector<int> visited_, members_met_, sequence_;  // the first two by task and by cut
  std::vector<Load> load_;
};

}  // namespace dockvrp::pricing
