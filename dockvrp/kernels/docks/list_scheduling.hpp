// A whole timetable in microseconds, by list scheduling backwards in time.
//
// Seen backwards, an operation becomes available at its latest cheap start, and is overdue before its
// earliest one. Whenever a door and a crew are free, the most urgent available operation takes them (the
// modified due date rule), which makes its predecessor available. No door is left idle on purpose, so the
// timetable is good but not always the best, and may fail where one exists.
#pragma once

#include "scheduler.hpp"

namespace dockvrp {

class ListScheduler {
 public:
  enum class Outcome { adopted, too_dear, no_room };

  explicit ListScheduler(DockScheduler& scheduler)
      : scheduler_(&scheduler), bookings_(scheduler.data().type_of.size()) {}

  // Books all routes anew, unless that costs more than `allowance`. Only a success changes the timetable.
  Outcome run(TimingCost allowance);

 private:
  struct Request {
    Seconds latest_end, due, length;
    int vehicle, operation;
  };
  // The operations that compete on equal terms: the same doors, crew and cost of time.
  struct OperationClass {
    std::span<const int> docks;
    int crew;
    double rate;
    std::vector<Request> queue = {};  // by due date
    Seconds briefest = kNever;
  };

  void reset();
  Request last_operation(int vehicle) const;
  Request predecessor(const Request& request, Slot slot) const;
  bool enqueue(const Request& request);
  bool advance();
  std::pair<std::size_t, Seconds> most_urgent(const OperationClass& among) const;
  bool place(Request request, Slot slot);

  DockScheduler* scheduler_;
  DepotProfile profile_;
  std::vector<OperationClass> classes_;
  std::vector<Request> pending_;       // by latest end: those that the scheduling has yet to reach
  std::vector<BookedRoute> bookings_;  // by vehicle
  std::size_t routes_left_ = 0;
  TimingCost cost_;
  Seconds now_ = 0;
};

}  // namespace dockvrp
