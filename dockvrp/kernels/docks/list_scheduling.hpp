// A whole timetable in microseconds, by list scheduling backwards in time.
//
// Seen backwards, an operation becomes available at its latest cheap start, and is overdue before its
// earliest one. Whenever a door and a crew are free, the most urgent available operation takes them (the
// modified due date rule), which makes its predecessor available. No door is left idle on purpose, so the
// timetable is good but not always the best, and may fail where one exists. A dock group's calendar is read a
// changeover ahead of the others.
#pragma once

#include "scheduler.hpp"

namespace dockvrp {

class ListScheduler {
 public:
  enum class Outcome { adopted, too_dear, no_room };

  explicit ListScheduler(DockScheduler& scheduler);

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
  // A dock group or crew at the time that the scheduling has reached.
  struct Resource {
    const Level* level;
    std::vector<Seconds> busy_from;  // starts of the operations in progress, in order
  };
  struct Choice {
    OperationClass* among = nullptr;
    std::size_t position = 0;
    int dock = kNone;
    double slack = HUGE_VAL;
  };

  OperationClass& class_for(const DockOperation& operation, double rate);
  void reset();
  Request last_operation(int vehicle) const;
  Request predecessor(const Request& request, Slot slot) const;
  Request with_predecessors(Request request, const Choice& choice);
  bool place(Request request, Slot slot);
  bool defer(Request request, Seconds start);
  void wait(const Request& request);
  void enqueue(const Request& request);
  Choice choose();
  std::pair<std::size_t, Seconds> most_urgent(const OperationClass& among) const;
  bool has_door(int dock, Seconds length);
  bool has_room(int calendar, Seconds length);
  Seconds next_change(int calendar) const;
  Seconds next_event() const;
  void occupy(int calendar, Seconds start);

  DockScheduler* scheduler_;
  const ProblemData* data_;
  std::vector<OperationClass> classes_;
  std::vector<Resource> resources_;
  std::vector<Request> requests_;  // by latest end; kept between runs, when their order changes little
  std::vector<Request> pending_;   // those that the scheduling has yet to reach
  std::vector<char> listed_;
  std::vector<BookedRoute> bookings_;  // by vehicle
  std::size_t routes_left_ = 0;
  TimingCost cost_;
  Seconds now_ = 0;
};

}  // namespace dockvrp
