// One vehicle's stops during the search, with what it takes to price an insertion in constant time.
#pragma once

#include <utility>

#include "forecast.hpp"

namespace dockvrp {

// Whether a window was given. One that was not runs from 0 to the largest time of the format.
inline bool binds(Window window) { return window.opens > 0 || window.closes < Ticks{UINT32_MAX} * kSecond; }

// A leg into which a task may go, with the parts of its trip on both sides.
struct Position {
  Arc arc;
  DurationSegment head{0, 0};  // from the trip's earliest departure until the leg begins
  DurationSegment tail;        // from the leg's end until the trip's latest return
  DurationSegment stop;        // the task at the leg's end, if there is one, over the hull of its windows

  Ticks ready() const { return head.earliest_end; }
  Ticks due() const { return tail.latest_start; }
};

// The legs of one trip within a route.
struct TripSpan {
  int first, last;  // legs. Its stops are those from `first` up to but not including `last`.
  DepotTimes depot;
  Load spare = 0;                // at its departure, in the first dimension
  GroupKinds goods = kAllKinds;  // at which it may load

  bool takes(const Task& job) const { return goods == kAllKinds || goods & job.goods; }
};

// The vehicle at the depot before, between or after its trips, with nothing on board.
struct Boundary {
  DurationSegment before, after;
};

// `added` takes the place of `count` stops from the `first` on.
struct Edit {
  int first, count;
  Sequence added = {};

  // The least edit that turns one sequence into the other.
  static Edit between(Sequence before, Sequence after);
};

class SearchRoute {
 public:
  // `windows_bind` says whether any task of the problem has a window.
  SearchRoute(const ProblemData& data, int its_vehicle, bool windows_bind);

  const VehicleType* type;
  int vehicle;
  bool is_sum_of_legs;  // whether its time is free and limited only by windows, so that a detour is its cost
  bool is_timed;        // if not, no time can bind or cost anything, and heads and tails are left empty
  std::vector<int> stops;

  std::vector<Position> positions;  // by leg. Leg k leads to stop k, and the last leg to the end.
  std::vector<TripSpan> trips;
  std::vector<Boundary> boundaries;  // one more than trips
  LoadProfile loads;
  Totals totals;
  CostBound bound;
  Forecast forecast;  // where it is needed, `bound` includes it

  // Kept by the solution. All are with free doors, and 0 for a vehicle that is not used.
  struct Price {
    double estimate = 0;  // the cost short of exact timing
    double cost = 0;      // at its best start
    bool is_exact = true;
    Ticks idle = 0;  // as in CostBound, but for `cost`
  } price;

  int size() const { return static_cast<int>(stops.size()); }
  int tasks() const { return trips.empty() ? 0 : size() + 1 - static_cast<int>(trips.size()); }
  bool is_used() const { return !stops.empty() || type->begun; }
  bool may_add_trip() const { return std::ssize(trips) < type->max_trips; }
  const TripSpan& trip_at(int leg) const {
    return trips.size() == 1 ? trips[0] : *std::ranges::lower_bound(trips, leg, {}, &TripSpan::last);
  }
  Sequence tasks_of(const TripSpan& trip) const {
    return Sequence(stops).subspan(trip.first, trip.last - trip.first);
  }
  // The leg at which a trip would begin that is added at this boundary.
  int leg_at(std::size_t boundary) const { return boundary < trips.size() ? trips[boundary].first : size(); }
  int stop_at(int index) const { return index < 0 || index >= size() ? kNone : stops[index]; }
  // Whether the stages allow the task on this leg.
  bool has_stage_for(int task, int leg) const {
    return !data_->has(Feature::stages) ||
           (data_->in_order(stop_at(leg - 1), task) && data_->in_order(task, stop_at(leg)));
  }
  bool unloads_after(const TripSpan& trip) const { return trip.last < size() || type->end == type->start; }

  // The added stops must not lie in `stops`. False if the result breaks a rule; the next edit must then
  // reverse this one.
  bool edit(const Edit& edit);

  // An insertion builds its trip from `head_at` its leg, on through `pass` and the new tasks, to `close`. The
  // totals are then the new route's. As in Segment, false means that a window is missed.
  Segment head_at(int leg) const {
    Segment head{positions[leg].head, totals, positions[leg].arc.from};
    head.totals.remove(positions[leg].arc);
    return head;
  }
  // Adds the task at the end of this leg.
  bool pass(Segment& head, int leg) const {
    head.totals.remove(positions[leg + 1].arc, type->costs.work(positions[leg].stop.busy));
    return head.append(*data_, *type, stops[leg]);
  }
  // Adds the rest of the trip. `onward` leads from the head to the end of this leg.
  bool close(Segment& head, int leg, const Arc& onward) const {
    // The next setup depends on where the vehicle comes from.
    if (data_->has(Feature::setups) && leg < size() && stops[leg] != kReload)
      return pass(head, leg) && head.join(*type, {positions[leg + 1].tail, {}, positions[leg + 1].arc.to});
    head.totals.add(onward);
    return head.time.extend(onward.drive, positions[leg].tail);
  }

 private:
  // Whether only the load at the start matters, so that an edit need not look at the other stops.
  bool has_one_load() const { return !data_->has(Feature::pickups) && !data_->has(Feature::trips); }
  void lay(int first, Sequence added);
  bool update();
  void find_trips();
  bool trace_day(DurationSegment& day);
  bool trace_heads(const TripSpan& trip, Ticks departure);
  void trace_tails(const TripSpan& trip, Ticks latest_return);

  const ProblemData* data_;
  Ticks staying_ = 0;                     // at all tasks
  int same_before_ = 0, same_after_ = 0;  // stops at both ends whose times still hold
};

// Whether the bound is the route's true cost, so that the route evaluator need not be asked.
inline bool is_exact(const VehicleType& type, const CostBound& bound) {
  using enum Feature;
  constexpr Features kSupported{setups,     releases,      pickups,    shipments,      trips,
                                own_breaks, driving_rules, night_duty, avoidable_wait, overtime};
  return !bound.needs_breaks && type.features.within(kSupported);
}

// Drops the reloads that would leave a trip without tasks.
inline void drop_empty_trips(std::vector<int>& stops) {
  int previous = kReload;
  std::erase_if(stops, [&](int stop) { return std::exchange(previous, stop) == kReload && stop == kReload; });
  if (!stops.empty() && stops.back() == kReload) stops.pop_back();
}

}  // namespace dockvrp
