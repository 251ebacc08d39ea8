// One vehicle's stops during the search, with what it takes to price an insertion in constant time.
#pragma once

#include <utility>

#include "segment.hpp"

namespace dockvrp {

// A leg into which a task may go. Most positions are ruled out by these figures alone.
struct Position {
  Arc arc;
  Ticks ready, due;  // when the leg can begin at the earliest, and must end at the latest
};

// The parts of a trip before and after a leg.
struct LegSegments {
  Segment head, tail;
};

struct Trip {
  int first, last;  // legs. Its stops are those from `first` up to but not including `last`.
  DepotTimes depot;
  Load spare = 0;  // at its departure, in the first dimension
};

// The vehicle at the depot before, between or after its trips, with nothing on board.
struct Boundary {
  DurationSegment before, after;
};

// How many stops two sequences share at their start, and how many more at their end.
struct Overlap {
  int front = 0, back = 0;

  Overlap() = default;
  Overlap(Sequence one, Sequence other);
  Sequence middle(Sequence stops) const { return stops.subspan(front, stops.size() - front - back); }
};

struct Route {
  const VehicleType* type = nullptr;
  int vehicle = kNone;
  std::vector<int> stops;

  std::vector<Trip> trips;
  std::vector<Boundary> boundaries;   // one more than trips
  std::vector<Position> positions;    // by leg
  std::vector<LegSegments> segments;  // by leg
  LoadProfile loads;
  Totals totals;
  CostBound bound;

  // Kept by the solution. All are with free doors, and 0 for a vehicle that is not used.
  BreakTable breaks;    // only built for a long route that needs them
  double estimate = 0;  // the cost short of exact timing
  double cost = 0;      // at its best start
  bool cost_is_exact = true;
  Ticks idle = 0;  // as in CostBound, but for `cost`

  int size() const { return static_cast<int>(stops.size()); }
  int tasks() const { return trips.empty() ? 0 : size() + 1 - static_cast<int>(trips.size()); }
  bool is_used() const { return !stops.empty() || type->begun; }
  bool may_add_trip() const { return std::ssize(trips) < type->max_trips; }
  const Trip& trip_at(int leg) const { return *std::ranges::lower_bound(trips, leg, {}, &Trip::last); }
  Sequence tasks_of(const Trip& trip) const {
    return Sequence(stops).subspan(trip.first, trip.last - trip.first);
  }
  // The leg at which a trip would begin that is added at this boundary.
  int leg_at(std::size_t boundary) const { return boundary < trips.size() ? trips[boundary].first : size(); }
  bool unloads_after(const Trip& trip) const { return trip.last < size() || type->end == type->start; }

  // Brings the segments in line with `stops`, of which `same` are as at the last update.
  // False if they break a rule; the next update must then start afresh.
  bool update(const ProblemData& data, Overlap same = {});
  // Completes a head with its trip's stops from this leg on.
  bool close(const ProblemData& data, Segment& head, int leg) const;

 private:
  void find_trips(const ProblemData& data);
  void lay_arcs(const ProblemData& data, Overlap same);
  bool trace_heads(const ProblemData& data, int same_stops);
  void trace_tails(const ProblemData& data, int same_stops);
};

// Whether the bound is the route's true cost, so that the route evaluator need not be asked.
inline bool is_exact(const VehicleType& type, const CostBound& bound) {
  using enum Feature;
  constexpr Features kSupported{setups,     releases,      pickups,    shipments,     trips,
                                own_breaks, driving_rules, night_duty, avoidable_wait};
  return !bound.needs_breaks && type.features.within(kSupported);
}

// Drops the reloads that would leave a trip without tasks.
inline void drop_empty_trips(std::vector<int>& stops) {
  int previous = kReload;
  std::erase_if(stops, [&](int stop) { return std::exchange(previous, stop) == kReload && stop == kReload; });
  if (!stops.empty() && stops.back() == kReload) stops.pop_back();
}

}  // namespace dockvrp
