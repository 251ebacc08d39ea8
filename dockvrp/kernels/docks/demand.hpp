// What a route with fixed stops asks of the docks: its operations in order, and what their times cost.
#pragma once

#include "profile.hpp"

namespace dockvrp {

class GivenRoute;

// An operation that has a predecessor or a successor. The segments keep each break on the leg where the
// route's best timing has it, and so describe some of its timings but not all.
struct Precedence {
  DurationSegment before;    // from the route's start to this operation's
  DurationSegment link;      // from this operation's start to the next one's, or to the end
  Seconds earliest, latest;  // no timing starts it outside these
};

// Two operations at one place that may lie less than a changeover apart, and must then share their door.
struct DoorChange {
  std::size_t earlier, later;
  Seconds between;  // the least time from the end of one to the start of the other
};

struct Demand {
  // `evaluator` must hold the route that it has just evaluated as `starts`.
  void describe(RouteEvaluator& evaluator, Sequence route_stops, const CostCurve& starts);
  // For a caller that fills in the curve itself: before it does, and after.
  void take_operations(const RouteLegs& route);
  void find_cheapest();

  // The curve of this route with these starts, which may differ from its own by waiting at later doors.
  void trace(const CostCurve& starts, CostCurve& traced) const;
  // What the scheduler counts for a start that the route evaluator has `timed` so.
  TimingCost cost_of(Seconds start, const TimingCost& timed) const;
  // No timing starts the operation outside these seconds.
  Interval starts_of(std::size_t operation) const;
  // Appends a slot without a dock for each operation after the first, at its time in the visits.
  void add_later_starts(std::span<const Visit> visits, std::vector<Slot>& slots) const;

  // Whether these slots leave the vehicle too little time to go to another group's door.
  bool hurries(const DoorChange& change, std::span<const Slot> slots) const;
  // The first for which they do, or null.
  const DoorChange* first_hurried(std::span<const Slot> slots) const;
  // What the change needs to this group, on top of what lies between in any case.
  Seconds pause(const DoorChange& change, int dock) const {
    return std::max<Seconds>(0, data->changeover(dock) - change.between);
  }

  const ProblemData* data = nullptr;
  std::vector<DockOperation> operations;
  std::vector<DoorChange> door_changes;
  CostCurve curve;                    // if no later operation waits for a door
  Interval cheapest{};                // the hull of the starts that cost nothing, preference aside
  Seconds shortest = 0, longest = 0;  // route time: at the best start, and the most that is allowed
  double per_hour = 0;                // of route time
  double least_money = 0;
  std::optional<Seconds> preferred;  // the start to stay near; without one, less waiting settles ties

  // Only with several operations.
  const VehicleType* type = nullptr;  // with `stops`, only to be handed to the route evaluator
  std::vector<int> stops;
  std::vector<Precedence> chain;
  bool chain_is_exact = false;  // whether the segments describe all timings

  // Only for a route that must be kept. It then does its own timing.
  GivenRoute* given = nullptr;
  bool may_miss = false;  // its windows; `chain` then only says when each operation would like to start

 private:
  void bound_chain(const RouteLegs& route);
  void link_chain(const RouteLegs& route, const std::vector<Visit>& visits);
};

}  // namespace dockvrp
