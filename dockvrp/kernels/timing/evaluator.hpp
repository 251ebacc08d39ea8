// The one answer to: what does this stop sequence cost on this vehicle, for each loading start?
// It applies every rule of a single route. Docks and crews are left to the caller.
#pragma once

#include "break_table.hpp"
#include "visits.hpp"

namespace dockvrp {

// Loading from s in [first, last], the route ends at max(s + duration, earliest_end).
struct StartRange {
  Seconds first, last, duration, earliest_end;

  Seconds route_time(Seconds start) const { return std::max(duration, earliest_end - start); }
  // From here to `last`, the route time is as short as this range allows.
  Seconds ideal() const { return std::clamp(earliest_end - duration, first, last); }
};

// Ranges may overlap, and then the shorter route time counts. They may also leave gaps.
struct Starts {
  std::vector<StartRange> ranges;
  Seconds loading = 0, compact = 0;
  Seconds shortest = 0;  // the least route time of any start
  double base_cost = 0;  // all but the cost of route time, unrounded
  double per_second = 0;

  double cost_of(Seconds route_time) const { return base_cost + per_second * route_time; }
  double least_cost() const { return cost_of(shortest); }
  // kNever if the route cannot start then.
  Seconds route_time(Seconds start) const;
};

// Holds scratch space, so each thread needs its own.
class RouteEvaluator {
 public:
  explicit RouteEvaluator(const ProblemData& data) : data_(&data), route_(data) {}

  // False if the stops break a rule; `starts` is then unspecified. Later dock operations never wait.
  bool evaluate(const VehicleType& type, Sequence stops, Starts& starts) {
    return take(type, stops) && evaluate(starts);
  }
  // About the route's least cost, from a table that this fills. Infinite if that finds no timing.
  double estimate(const VehicleType& type, Sequence stops, BreakTable& table, bool for_insertions);

  // The same in steps, for callers that restrict the route's dock operations in between.
  bool take(const VehicleType& type, Sequence stops);
  RouteLegs& route() { return route_; }
  bool evaluate(Starts& starts);
  // The stops and breaks for one start, each as early as can be, down to the end. Empty if infeasible.
  // A route that is too long at that start may have none either, unless `at_any_length`.
  std::vector<Visit> schedule(Seconds start, bool at_any_length = false);
  // For a route with several dock operations. `ranges` is scratch space.
  Seconds first_trip_compact(std::vector<StartRange>& ranges);

  // Roughly nanoseconds of effort so far.
  std::int64_t work() const { return work_ + labels_.work(); }

 private:
  const ProblemData* data_;
  RouteLegs route_;
  LabelSet labels_;
  std::vector<Event> log_;
  std::int64_t work_ = 0;
};

}  // namespace dockvrp
