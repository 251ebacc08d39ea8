// A whole timetable, forwards in time. It is for a day that has begun, whose queue cannot move into the past.
//
// Operations take the earliest free slots, in the order of the present timetable. Those of changed routes are
// sorted in by when they are due, and so push later ones back. An operation that comes too late is moved
// forward in the order for another try.
#pragma once

#include "../problem/random.hpp"
#include "scheduler.hpp"

namespace dockvrp {

class ForwardScheduler {
 public:
  explicit ForwardScheduler(DockScheduler& scheduler);

  // Books all routes anew, unless one finds no room or that costs more than `allowance`. Returns whether all
  // had room. Only a timetable within the allowance is adopted.
  bool run(TimingCost allowance);
  bool was_adopted() const { return adopted_; }

 private:
  struct Request {
    Seconds rank, ready;
    int vehicle, operation;

    bool operator<(const Request& other) const { return rank > other.rank; }  // the heap's top is the first
  };

  void rank_operations(int vehicle);
  std::optional<Request> first_without_room();
  std::optional<Slot> slot_for(const Request& request);
  std::optional<Slot> fit(const Request& request, Seconds first, Seconds last, TieBreak end);
  bool price(TimingCost allowance);

  DockScheduler* scheduler_;
  Random random_{0};
  DepotProfile profile_;
  std::vector<std::vector<Seconds>> ranks_;  // by vehicle and operation
  std::vector<BookedRoute> bookings_;        // by vehicle
  std::vector<Request> heap_;
  CostCurve flat_;
  bool adopted_ = false;
};

}  // namespace dockvrp
