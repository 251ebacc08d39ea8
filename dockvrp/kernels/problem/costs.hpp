// The kernels' one cost formula: a route costs `use`, its `travel`, its `work` and its `route_time`,
// unrounded.
#pragma once

#include "travel.hpp"

namespace dockvrp {

class CostEvaluator {
 public:
  // As the problem gives them, but that `per_toll` is for one unit of `Way::toll`.
  struct Rates {
    double fixed = 0, per_driving_hour = 0, per_toll = 0, per_task_hour = 0, per_route_hour = 0;
  };

  CostEvaluator() = default;
  explicit CostEvaluator(const Rates& rates)
      : fixed_(rates.fixed),
        per_driving_tick_(rates.per_driving_hour / kHour),
        per_toll_(rates.per_toll),
        per_task_tick_(rates.per_task_hour / kHour),
        per_route_tick_(rates.per_route_hour / kHour),
        per_route_hour_(rates.per_route_hour) {}

  double use() const { return fixed_; }
  double travel(Way way) const { return per_driving_tick_ * way.time + per_toll_ * way.toll; }
  // Of setup, service and the vehicle's own breaks.
  double work(Ticks time) const { return per_task_tick_ * time; }
  double route_time(Ticks time) const { return per_route_tick_ * time; }

  // The least that a route costs more for a leg, a stay or any added time, if it has no waiting to absorb it.
  double driving(Way way) const { return travel(way) + route_time(way.time); }
  double staying(Ticks time) const { return work(time) + route_time(time); }
  // The slope of `route_time`, for curves over the start.
  double per_route_hour() const { return per_route_hour_; }

  bool operator==(const CostEvaluator&) const = default;

 private:
  static constexpr double kHour = 3600.0 * kSecond;

  double fixed_ = 0, per_driving_tick_ = 0, per_toll_ = 0, per_task_tick_ = 0;
  double per_route_tick_ = 0, per_route_hour_ = 0;
};

}  // namespace dockvrp
