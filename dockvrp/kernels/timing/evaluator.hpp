// The one answer to: what does this stop sequence cost on this vehicle, for each loading start?
// It applies every rule of a single route. Docks and crews are left to the caller.
#pragma once

#include "break_table.hpp"
#include "traffic_timing.hpp"

namespace dockvrp {

// Holds scratch space, so each thread needs its own.
class RouteEvaluator {
 public:
  explicit RouteEvaluator(const ProblemData& data) : data_(&data), route_(data) {}

  // False if the stops break a rule; `curve` is then unspecified. Later dock operations never wait.
  bool evaluate(const VehicleType& type, Sequence stops, CostCurve& curve) {
    return take(type, stops) && evaluate(curve);
  }
  // About the route's least cost, by a table that is scratch space. Infinite if that finds no timing.
  double estimate(const VehicleType& type, Sequence stops, BreakTable& table);

  // Fills the table for insertions, with these times for the leg to each stop and to the end, if there are
  // any.
  void fill(const VehicleType& type, Sequence stops, std::span<const Ticks> drives, BreakTable& table);

  // The same in steps, for callers that restrict the route's dock operations in between.
  bool take(const VehicleType& type, Sequence stops);
  RouteLegs& route() { return route_; }
  bool evaluate(CostCurve& curve);
  // The stops and breaks for one start, each as early as can be, down to the end. Empty if infeasible.
  // A route that is too long at that start may have none either, unless `at_any_length`.
  std::vector<Visit> schedule(Seconds start, bool at_any_length = false);
  // Of such visits, as a curve would have it.
  TimingCost cost_of(Seconds start, std::span<const Visit> visits) const;
  // The compact start that limits avoidable waiting. `curve` is scratch space.
  Seconds first_trip_compact(CostCurve& curve);

  // Roughly nanoseconds of effort so far.
  std::int64_t work() const { return work_ + labels_.work() + traffic_.work(); }

 private:
  void trace(Window window, CostCurve& curve);

  const ProblemData* data_;
  RouteLegs route_;
  LabelSet labels_;
  TrafficTiming traffic_;
  std::vector<Event> log_;
  std::int64_t work_ = 0;
};

}  // namespace dockvrp
