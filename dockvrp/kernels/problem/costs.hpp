// The kernels' one cost formula: a route costs `use`, its `travel`, its `work`, its `route_time` and
// its `overtime`, unrounded. Its tasks add their `Lateness`.
#pragma once

#include "travel.hpp"

namespace dockvrp {

// What a task costs for each second that it begins after it is `due`.
struct Lateness {
  Ticks due = kNever;  // a whole second
  double per_hour = 0;
  bool on_arrival = false;  // it is due before it may begin, so its arrival counts
  Ticks margin = 0;         // by which it is due early, for the sake of punctuality
};

// A rate for the route time beyond `after`.
struct Overtime {
  Seconds after;
  double per_hour;

  bool operator==(const Overtime&) const = default;
};

class CostEvaluator {
 public:
  // As the problem gives them, but that `per_toll` is for one unit of `Way::toll`.
  struct Rates {
    double fixed = 0, per_driving_hour = 0, per_toll = 0, per_task_hour = 0, per_route_hour = 0;
    std::vector<Overtime> overtime = {};
  };

  CostEvaluator() = default;
  explicit CostEvaluator(const Rates& rates)
      : fixed_(rates.fixed),
        per_driving_tick_(rates.per_driving_hour / kHour),
        per_toll_(rates.per_toll),
        per_task_tick_(rates.per_task_hour / kHour),
        per_route_tick_(rates.per_route_hour / kHour),
        per_route_hour_(rates.per_route_hour),
        tiers_(rates.overtime) {}

  double use() const { return fixed_; }
  double travel(Way way) const { return per_driving_tick_ * way.time + per_toll_ * way.toll; }
  // Of setup, service and the vehicle's own breaks.
  double work(Ticks time) const { return per_task_tick_ * time; }
  double route_time(Ticks time) const { return per_route_tick_ * time; }
  double overtime(Ticks route_time) const {
    double cost = 0;
    for (const auto [after, per_hour] : tiers_)
      cost += per_hour / kHour * std::max<Ticks>(0, route_time - after * kSecond);
    return cost;
  }

  // The least that a route costs more for a leg, a stay or any added time, if it has no waiting to absorb it.
  double driving(Way way) const { return travel(way) + route_time(way.time); }
  double staying(Ticks time) const { return work(time) + route_time(time); }
  // The slopes of `route_time` and `overtime`, for curves over the start.
  double per_route_hour() const { return per_route_hour_; }
  std::span<const Overtime> tiers() const { return tiers_; }

  bool operator==(const CostEvaluator&) const = default;

 private:
  double fixed_ = 0, per_driving_tick_ = 0, per_toll_ = 0, per_task_tick_ = 0;
  double per_route_tick_ = 0, per_route_hour_ = 0;
  std::vector<Overtime> tiers_;
};

}  // namespace dockvrp
