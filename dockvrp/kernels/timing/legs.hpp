// A stop sequence as the legs that timing works on. An unloading or a reload is a stop at the depot, whose
// windows are the times at which it may begin.
#pragma once

#include "loads.hpp"

namespace dockvrp {

// The way to a stop and the stay there.
struct Leg {
  Ticks drive;  // the least, under traffic
  std::span<const Window> windows;
  Ticks stay;
  const Load* load;                    // on board on the way
  const char* barred = nullptr;        // by own break: whether it may not be taken here. Null bars none.
  const Lateness* lateness = nullptr;  // null if the stop cannot be late
  int place = kNone;                   // of the stop

  bool allows(int own_break) const { return !barred || !barred[own_break]; }
};

// A loading, an unloading or a task at a door, with all that the dock scheduler knows of it.
struct DockOperation {
  // At the vehicle's depot. One of length 0 takes no door and no crew.
  static DockOperation at_depot(const VehicleType& type, bool loads, Seconds length);

  bool loads;  // a trip
  int place;
  Seconds length;              // for which it keeps the vehicle, the door and the crew
  std::span<const int> docks;  // calendars of the groups that may take it; just kNone if it needs no door
  int crew;                    // calendar, or kNone
  Window window{};             // for its start, doors and crews aside
  int leg = kNone;             // that leads to it; kNone for the loading with which the route starts
  int task = kNone;            // kNone at the depot
  Seconds pause = 0;           // that the scheduler leaves before it, for the vehicle to change doors
};

// Both lists are in order.
void intersect(std::span<const Window> some, std::span<const Window> others, std::vector<Window>& common);

class RouteLegs {
 public:
  explicit RouteLegs(const ProblemData& data) : data_(&data) {}

  // False if the stops break a rule that does not depend on time. The other members are then unspecified.
  bool build(const VehicleType& vehicle_type, Sequence stops) {
    type = &vehicle_type;
    return is_allowed(stops) && lay_out(vehicle_type, stops);
  }
  // As `build`, but only too heavy a load or a closed window ends it early.
  bool lay_out(const VehicleType& vehicle_type, Sequence stops);
  // Lets an operation after the first begin only in these windows, as far as its own allow. From then on it
  // is the caller who keeps the limit on avoidable waiting, since that does not count the wait for a door.
  void restrict(std::size_t operation, std::span<const Window> windows);
  // Lengthens the stay that precedes an operation after the first.
  void pause_before(std::size_t operation, Ticks time) {
    const int leg = operations[operation].leg;
    (leg == 0 ? first_pause_ : legs[leg - 1].stay) += time;
  }
  Ticks first_loading() const { return operations[0].length * kSecond + first_pause_; }
  // The leg to the first unloading or reload, or kNone.
  int first_return() const;

  const ProblemData& data() const { return *data_; }

  const VehicleType* type = nullptr;
  std::vector<Leg> legs;  // the last one leads to the end
  std::vector<DockOperation> operations;
  std::vector<int> first_legs;  // by trip: the one that leaves the depot
  double base_cost = 0;         // all but the cost of route time
  Ticks driving = 0;
  bool is_restricted = false;
  bool is_partial = false;  // the legs end before the day does, so own breaks may be left for later

 private:
  bool is_allowed(Sequence stops);
  void add_trip(Sequence tasks, int first_leg, bool is_last);
  void add_operation(bool loads, Seconds length, Ticks release, Ticks drive, const Load* load);
  std::span<const int> docks_for(GroupKinds goods);
  Ticks drive_to(int place);
  void bar_breaks();

  const ProblemData* data_;
  LoadProfile loads_;
  Amount nothing_;
  const Load* on_board_ = nullptr;
  int place_ = kNone;
  std::int64_t distance_ = 0;
  std::vector<int> open_shipments_;
  std::vector<char> barred_;  // by leg and own break
  Ticks first_pause_ = 0;
  std::vector<std::vector<Window>> restricted_;  // by operation
  std::map<std::pair<int, GroupKinds>, std::vector<int>>
      dock_lists_;  // by group of vehicles; operations point here
};

}  // namespace dockvrp
