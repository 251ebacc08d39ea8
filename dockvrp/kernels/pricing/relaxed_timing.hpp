// How pricing times a route: as one duration segment over the hull of each task's windows. No valid timing
// is shorter, and none starts at a time that this one does not allow. The vehicle's own breaks make a route
// longer, but keep it from no window.
#pragma once

#include "duals.hpp"

namespace dockvrp::pricing {

// The rules under which a single trip's path has the times and the cost of the route. The caps on waiting
// only narrow its starts.
constexpr Features kKeptFeatures{Feature::setups,     Feature::releases,       Feature::pickups,
                                 Feature::shipments,  Feature::trips,          Feature::speed_factor,
                                 Feature::depot_loop, Feature::avoidable_wait, Feature::first_trip_wait,
                                 Feature::stages,     Feature::outsourcing};
// Rules that can only make a route dearer or invalid, so that pricing may leave them to the pool.
constexpr Features kRelaxedFeatures{Feature::several_windows, Feature::own_breaks, Feature::driving_rules,
                                    Feature::night_duty,      Feature::lateness,   Feature::overtime,
                                    Feature::traffic,         Feature::locked,     Feature::goods};

struct Departure {
  Seconds loading;
  Ticks release;
  Seconds most_wait = kNever;    // by which loading may precede the compact start
  GroupKinds goods = kAllKinds;  // at which it may load
};

// The starts of a route that is `segment` from its departure on. False if there are none.
bool relaxed_starts(const VehicleType& type, Departure departure, const DurationSegment& segment,
                    CostCurve& starts);

// The same for given tasks, with their cost. Checks only times.
bool relaxed_route(const ProblemData& data, const VehicleType& type, Sequence tasks, CostCurve& starts);

// A route ends no sooner than this time plus its work from the task's service on. It is the opening of the
// task's window, plus the vehicle's own breaks as far as they cannot lie before that. No earlier waiting
// absorbs those.
Ticks opening_with_breaks(const VehicleType& type, const Task& task);

// A route unloads for at least the fixed time plus each of its tasks' times.
Ticks least_fixed_unloading(const ProblemData& data, const VehicleType& type);
Ticks least_unloading(const VehicleType& type, const Task& task);

// The segment with more work at its end.
inline DurationSegment prolonged(const DurationSegment& segment, Ticks work) {
  return {segment.busy + work, segment.earliest_end + work, segment.latest_start};
}

// The most that a route's time can cost more if it ends with the segment `one` in place of `other`.
// Negative if it is sure to cost less, and infinite if it may then last too long.
class DelayCost {
 public:
  // The vehicle's use costs from `least_use` to `most_use` a second, at the times at which it may end.
  DelayCost(const VehicleType& type, double least_use, double most_use);

  double operator()(const DurationSegment& one, const DurationSegment& other) const {
    // The difference between the two ends is monotone in the start, so it is greatest at one of the limits.
    const Ticks late =
        has_breaks_ ? one.busy - other.busy : one.end(other.latest_start) - other.end(other.latest_start);
    return cost(std::max(one.earliest_end - other.earliest_end, late));
  }

  // The time from which on `one` costs at most `margin` more than `other`: -kNever if always, kNever if
  // never.
  Ticks affordable_from(const DurationSegment& one, const DurationSegment& other, double margin) const {
    if (cost(one.busy - other.busy) > margin) return kNever;
    if (cost(one.earliest_end - other.earliest_end) <= margin) return -kNever;
    const double delay = std::floor(margin / (margin > 0 ? highest_rate_ : lowest_rate_));
    return one.earliest_end - other.busy - (margin == 0 ? 0 : static_cast<Ticks>(delay));
  }

 private:
  double cost(Ticks delay) const { return delay * (delay > 0 ? highest_rate_ : lowest_rate_); }

  double lowest_rate_, highest_rate_;  // by tick
  bool has_breaks_;
};

}  // namespace dockvrp::pricing
