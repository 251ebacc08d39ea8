// Loading times and dock groups for routes that were made elsewhere: `schedule`, `stagger` and plan mode.
#pragma once

#include <deque>

#include "../problem/random.hpp"
#include "given_route.hpp"
#include "scheduler.hpp"

namespace dockvrp {

// An operation keeps its time even if it finds no door or crew.
struct TimedOperation : DockOperation {
  Slot slot;
  bool lacks_door = false, lacks_crew = false;
};

struct TimedRoute {
  std::vector<TimedOperation> operations;
  Timing timing;
  std::vector<Seconds> misses;  // see `FixedRoute::misses`
  std::vector<int> own_breaks;
};

// An operation as the given solution has it.
struct GivenOperation {
  Seconds start, end;
  int dock;
};

class Timetable {
 public:
  explicit Timetable(const ProblemData& data) : scheduler_(data), random_(0), wishes_(data.type_of.size()) {}
  Timetable(const Timetable&) = delete;

  const ProblemData& data() const { return scheduler_.data(); }

  // A route is *settled* if it `stays` and its operations still fit the given ones. It then moves
  // only to make room or to avoid a miss. False, and the route is not added, if its forced times cannot hold.
  bool add(int vehicle, Sequence stops, std::span<const GivenOperation> given, bool stays,
           Seconds preferred_departure, const std::optional<std::vector<ListedStep>>& steps);

  // Books the routes one by one: the settled ones, then others at their given times, then the rest.
  void book();
  // Books as many routes as it can. True if all are booked, and none misses more than it would alone.
  bool find_room(WorkLimit& limit);
  // From here on, routes may miss windows to get a door or to let another miss less.
  void allow_misses(WorkLimit& limit);
  void optimise(WorkLimit& limit);
  // In the order of `add`. It ends the timetable's use.
  std::vector<TimedRoute> finish();

 private:
  void book_by_priority();
  bool has_avoidable_misses() const;
  void return_settled();
  bool take_back(int vehicle);
  std::vector<Slot> slots_without_room(const Demand& demand, const DepotProfile& profile);

  DockScheduler scheduler_;
  Random random_;
  std::deque<GivenRoute> routes_;
  std::vector<std::vector<Slot>> wishes_;  // by vehicle: the given slots
  std::vector<int> settled_;
};

}  // namespace dockvrp
