// A second view of the solution's routes, as linked lists, on which a trial is several times quicker.
//
// It knows only what most days need: see `suits`. A trial that passes here is handed over to the solution,
// which checks every rule and has the last word. The view can thus cost a move, but never a plan's validity.
#pragma once

#include <array>

#include "solution.hpp"

namespace dockvrp {

class LinkedRoutes {
 public:
  static constexpr std::size_t kMostDimensions = 4;
  using Loads = std::array<Load, kMostDimensions>;

  // A *node* is a task, or after the tasks a vehicle's start. A route is a ring through its start.
  // Each node holds the leg that leaves it.
  struct alignas(64) Leg {
    int vehicle = kNone, previous = 0, next = 0;
    int from = kNone, to = kNone;  // places
    Ticks ready = 0, due = 0;      // as in Position
    Ticks busy = 0;                // from the start of the loading until the leg begins
    Ticks drive = 0;
    double cost = 0;  // of an idle vehicle's only leg: minus the fixed cost, which an insertion then pays
  };
  struct Stop {
    Window window;
    Ticks service;
    int place;
    Loads amount;
  };
  struct Ring {
    Loads spare{-1};
    CostEvaluator costs;
    const VehicleType* type = nullptr;
    int size = 0;
    Totals totals;
    double cost = 0;
    // Kept only if `has_route_time`
    Ticks loading = 0, idle = 0;
    DurationSegment day;
  };

  explicit LinkedRoutes(Solution& solution);

  // Whether it sees all that matters: one trip of deliveries with one window each, and the same travel and
  // service times for all vehicles.
  static bool suits(const ProblemData& data);
  // Whether times must be followed at all, and whether the tasks' windows differ, and so suggest an order.
  bool has_windows() const { return has_windows_; }
  bool has_ordering_windows() const { return has_ordering_windows_; }
  // Whether a route's cost or limits depend on more than the sum of its legs.
  bool has_route_time() const { return has_route_time_; }
  const Travel& travel() const { return travel_; }

  const Leg& leg(int node) const { return legs_[node]; }
  const Stop& stop(int task) const { return stops_[task]; }
  const Ring& ring(int vehicle) const { return rings_[vehicle + 1]; }  // that of kNone has no room
  int start_of(int vehicle) const { return tasks_ + vehicle; }
  bool is_task(int node) const { return node < tasks_; }
  void read_stops(int vehicle, std::vector<int>& stops) const;

  // Tells it of a route, or of all, that changed in the solution alone.
  void outdate(int vehicle) { outdated_.set(vehicle, true); }
  void outdate_all();

  // Starts a trial from the solution's present plan.
  void begin();
  double cost() const { return cost_; }
  std::int64_t used() const { return used_; }
  const std::vector<int>& touched() const { return touched_; }
  bool is_touched(int vehicle) const { return is_touched_[vehicle]; }
  // The tasks that it has taken out, some of which may be in again.
  const std::vector<int>& removed() const { return removed_; }
  // Takes out strings of consecutive stops, which are given in the route's order.
  void remove(int vehicle, std::span<const Sequence> strings);
  void clear(int vehicle);
  // Gives an emptied vehicle these stops, less those that do not fit.
  void fill(int vehicle, Sequence stops);
  // Empties two vehicles, and fills them with these stops.
  void exchange(int vehicle, Sequence stops, int other, Sequence other_stops);
  void insert(int task, int after);
  // The routes that differ from the solution's.
  std::span<const Tour> changes();
  void keep();
  void undo();

 private:
  Ring& touch(int vehicle);
  void load(int vehicle);
  void note_removed(int task);
  bool breaks_a_limit(const Ring& ring) const;
  void link(Ring& ring, int node, int next);
  void count(Ring& ring, int task, int sign);
  void update(int vehicle, int first, int last);
  void trace_heads(Ring& ring, int start, int node);
  void trace_tails(const Ring& ring, int start, int node);
  void copy_ring(int vehicle, const std::vector<Leg>& from, std::vector<Leg>& to);
  void end_trial();

  Solution* solution_;
  int tasks_;
  std::size_t dimensions_;
  bool has_windows_ = false, has_ordering_windows_ = false, has_route_time_ = false;
  Travel travel_;
  std::vector<Stop> stops_;
  std::vector<Leg> legs_, kept_legs_;     // by node: now, and before the trial
  std::vector<Ring> rings_, kept_rings_;  // by vehicle + 1
  IndexSets outdated_;

  double cost_ = 0;
  std::int64_t used_ = 0;
  std::vector<int> touched_, removed_, inserted_;
  std::vector<char> is_touched_;
  std::vector<Tour> changes_;  // never shrinks, to reuse its memory
};

}  // namespace dockvrp
