// How much door time some routes lack, by list scheduling forwards in time.
//
// Whenever a door is free, the waiting operation that is due first takes it. One that gets its turn too late
// is taken to have begun in time, and the part that had no door is the *shortage*. Unlike a timetable that
// fails, that figure says which of two overbooked plans is nearer to fitting.
#pragma once

#include "profile.hpp"

namespace dockvrp {

// One operation of a route, and the way to the next.
struct Call {
  DockOperation operation;
  DurationSegment link;  // from its start to the next one's, or to the end
  Seconds latest = 0;
  Slot slot = {};  // that the queue last gave it

  bool is_urgent() const { return operation.length > 0 && slot.start == latest; }
};

// The route's operations, with the breaks where the `visits` of this start have them: none if it is empty.
void list_calls(const RouteLegs& route, Seconds start, std::span<const Visit> visits,
                std::vector<Call>& calls);

class DoorQueue {
 public:
  // Gives every call a slot. It gives up once the shortage exceeds `most`.
  Seconds shortage(const ProblemData& data, std::vector<std::vector<Call>>& routes, double most);

  std::int64_t work = 0;  // roughly nanoseconds of effort so far

 private:
  DepotProfile profile_;
  CostCurve any_start_;
};

}  // namespace dockvrp
