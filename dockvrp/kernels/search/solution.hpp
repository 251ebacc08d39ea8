// The plan that the search works on. A *trial* is a set of changes to it that is kept or undone as a whole.
// A *request* is a job, or a shipment named by its pickup.
#pragma once

#include <array>
#include <tuple>

#include "../docks/scheduler.hpp"
#include "params.hpp"
#include "route.hpp"
#include "timing_cache.hpp"

namespace dockvrp {

constexpr double kCostNoise = 1e-4;  // of sums in floating point

// A route as it enters and leaves the search. `slots` is by dock operation, and may be empty.
struct Tour {
  int vehicle;
  std::vector<int> stops;
  std::vector<Slot> slots;
};

// Under `strict_priority`, the number of unserved tasks at each priority from 100 down. Else all zero.
struct LostByPriority {
  std::array<std::uint32_t, 101> counts{};

  bool operator==(const LostByPriority&) const = default;
  auto operator<=>(const LostByPriority& other) const {
    return *this == other ? std::strong_ordering::equal : counts <=> other.counts;  // `==` is much quicker
  }
};

// In its order. Less is better.
struct Objective {
  LostByPriority lost_by_priority;
  std::int64_t lost_priority = 0, lost_tasks = 0;
  double cost = 0;
  std::int64_t vehicles = 0;
  Ticks busy = 0;               // counted only with setups, which visiting a place twice repeats
  std::int64_t outsourced = 0;  // tasks. They are not lost, and their prices are in the cost.

  auto losses() const { return std::tuple(lost_by_priority, lost_priority, lost_tasks); }
  bool is_better_than(const Objective& other) const {
    if (losses() != other.losses()) return losses() < other.losses();
    return cost < other.cost - kCostNoise ||
           (cost < other.cost + kCostNoise &&
            std::pair(vehicles, busy) < std::pair(other.vehicles, other.busy));
  }
};

// What a vehicle in use seems to cost on top of its true cost, so that the annealing finds smaller fleets.
struct Surcharge {
  // For any route. Heat favours plans of many routes, since there are more of them.
  double flat = 0;
  // Is added in falling steps over a route's first `tasks`. A fixed cost is saved only as the last task
  // leaves, whereas this rewards each task that leaves a nearly empty route, after Bent and Van Hentenryck
  // (2004). It is at most a few times the fixed cost.
  double rising = 0, tasks = 1;

  double of(const VehicleType& type, std::int64_t served) const {
    const double lack = std::max(0.0, 1 - served / tasks);
    return flat * (served > 0) + std::min(rising, kFew * type.costs.use()) * (1 - lack * lack);
  }
};

// How closely a trial follows each change. What it leaves out is made up for before it is kept. Until then, a
// changed route's bound or estimate is raised by as much as its old one was too low.
enum class Precision {
  bounded,    // routes are priced by the change in their cost bounds, and the docks are ignored
  estimated,  // long routes with breaks are priced by break_table.hpp, and the docks are ignored
  exact,      // the docks are ignored
  booked,     // every changed route takes free slots at once, so the plan stays valid
};

class Solution {
 public:
  Solution(const ProblemData& data, const MoveParams& params);

  const ProblemData& data() const { return *data_; }
  const SearchRoute& route(int vehicle) const { return routes_[vehicle]; }
  int vehicle_of(int task) const { return where_[task].vehicle; }
  int index_of(int task) const { return where_[task].index; }  // among the stops of its route
  const std::vector<int>& used() const { return used_.items(); }
  const std::vector<int>& idle(int group) const { return idle_.items(group); }
  // The requests that were unserved when the last trial ended: those that no carrier takes, and the others.
  const std::vector<int>& unserved() const { return unserved_.items(false); }
  const std::vector<int>& outsourced() const { return unserved_.items(true); }
  bool is_unserved_request(int task) const {
    return vehicle_of(task) == kNone && data_->tasks[task].kind != TaskKind::delivery;
  }
  std::int64_t trips() const { return tally_.trips; }
  // What the vehicle can still load on some trip, in the first dimension. Most routes fail on this alone.
  // It is negative for kNone.
  Load spare(int vehicle) const { return spare_[vehicle + 1]; }
  // The same for the trip of this task.
  Load spare_beside(int task) const { return trip_spare_[where_[task].trip]; }
  Objective objective() const {
    Objective objective = tally_.objective;
    objective.cost = cost();
    objective.vehicles = std::ssize(used());
    return objective;
  }
  auto losses() const { return tally_.objective.losses(); }
  std::int64_t served() const {
    return std::ssize(where_) - tally_.objective.lost_tasks - tally_.objective.outsourced;
  }
  double cost() const { return tally_.objective.cost + waiting_cost() + drop_cost(); }
  // What the routes that have their slots lose at the docks.
  double waiting_cost() const { return (scheduler_.cost().money - outdated_money_) * (1 / kMoneyScale); }

  // From now on it costs `penalty` to serve a task of these tours with another vehicle, or not at all.
  void penalise_moves(const std::vector<Tour>& tours, double penalty);
  int original_vehicle(int task) const { return original_vehicle_[task]; }
  double drop_cost() const { return move_penalty_ * tally_.dropped; }
  double move_cost(int task, int vehicle) const {
    return original_vehicle_[task] == vehicle || original_vehicle_[task] == kNone ? 0 : move_penalty_;
  }

  Surcharge surcharge;  // may change only between trials
  // What the trial has added to the surcharges. They are no part of `cost`.
  double added_surcharge() const { return tally_.surcharge; }

  // What serving a request that is out saves. Infinite if it is lost.
  double outsourcing_cost(int request) const {
    const Task& task = data_->tasks[request];
    return task.outsourcing_cost + move_cost(request, kNone) * (task.partner == kNone ? 1 : 2);
  }

  // Until they have their slots, changed routes are taken to wait as long as before, unless it is `hopeful`.
  void begin(Precision precision, TieBreak tie = TieBreak::late, bool hopeful = true);
  bool booked() const { return precision_ == Precision::booked; }
  bool is_bounded() const { return precision_ == Precision::bounded; }
  TieBreak tie_break() const { return tie_; }
  // Gives the vehicle these stops. False, and nothing changed, if they break a rule or find no slot.
  bool assign(int vehicle, Sequence stops) {
    return edit(vehicle, Edit::between(routes_[vehicle].stops, stops));
  }
  bool edit(int vehicle, const Edit& edit);
  // Leaves the vehicle only the stops that are locked.
  bool clear(int vehicle) { return assign(vehicle, routes_[vehicle].type->locked); }
  // What `assign` would add to the cost of the routes and docks; infinite if it would fail.
  double price(int vehicle, Sequence stops);
  // Whether the trial prices changes to this route by estimates, and what it then compares them with.
  bool is_estimated(const SearchRoute& route) const {
    return precision_ <= Precision::estimated && has_table(route);
  }
  double base_cost(const SearchRoute& route) const {
    if (is_bounded() && !route.stops.empty()) return route.bound.cost;
    return is_estimated(route) ? route.price.estimate : route.price.cost;
  }
  // For a long route with breaks. It is built when first asked for, unless the breaks find no place.
  const BreakTable& break_table(int vehicle);
  // Whether that table sorts out the changes to this route that are not worth their slow exact timing.
  bool is_screened(const SearchRoute& route, const CostBound& bound) const {
    return bound.needs_breaks && route.type->travel.has_traffic() && route.size() >= params_->long_route;
  }
  // About the cost of a route with these stops.
  double estimate(int vehicle, Sequence stops) { return timings_.estimate(*routes_[vehicle].type, stops); }

  // Replaces the bounds of a `bounded` trial by estimates. False if a route then seems to break a rule.
  bool make_estimated();
  // Replaces the trial's estimates by exact costs. False if a route then breaks a rule.
  bool make_exact();
  // Hands the changed routes of a trial that is not booked to the scheduler, without slots.
  void post_routes();
  DockScheduler& scheduler() { return scheduler_; }
  const DockScheduler& scheduler() const { return scheduler_; }
  bool has_docks() const { return !data_->calendars.empty(); }
  // A used vehicle's demand on the docks, valid until the next change.
  const Demand* demand(const VehicleType& type, Sequence stops) { return timings_.demand(type, stops); }
  void keep();
  void undo();

  const std::vector<int>& touched() const { return touched_; }
  const SearchRoute& before(std::size_t touched_index) const { return saved_[touched_index].route; }
  // The tasks that the trial has taken out of a route. Some may be in one again.
  const std::vector<int>& removed() const { return removed_.items(); }

  // Roughly nanoseconds of effort so far. It is counted, not measured, so that a seed repeats.
  std::int64_t work() const { return work_ + timings_.work() + scheduler_.work(); }
  void charge(std::int64_t work) { work_ += work; }

 private:
  struct Whereabouts {
    int vehicle = 0, index = 0;
    int trip = 0;  // one more than the trip's first task, and 0 for none
  };
  // The sums over all routes and tasks.
  struct Tally {
    Objective objective;  // without the vehicles, and the costs of waiting at the docks and of dropped tasks
    std::int64_t trips = 0;
    double surcharge = 0;      // since the trial began
    std::int64_t dropped = 0;  // unserved tasks that have an original vehicle
  };
  struct Saved {
    SearchRoute route;
    BreakTable break_table;
  };

  // A break table prices neither lateness nor traffic.
  bool has_table(const SearchRoute& route) const {
    return route.size() >= params_->long_route && !Forecast::is_needed(route.type->features);
  }
  void save(const SearchRoute& route);
  bool apply(SearchRoute& route, const Edit& edit);
  bool reprice(SearchRoute& route, double gap);
  void set_cost(SearchRoute& route, double cost, bool exact);
  bool book(const SearchRoute& route);
  // Adds a route to the tally, or with a negative sign takes it out.
  void count(const SearchRoute& route, int sign);
  // Notes where its stops are, from the `first` on, and how much room it has.
  void index(const SearchRoute& route, int first);
  void serve(int task, int vehicle);
  void note_unserved(int task) {
    unserved_.set(task, is_unserved_request(task), data_->tasks[task].has_carrier());
  }
  void end_trial();

  const ProblemData* data_;
  const MoveParams* params_;
  TimingCache timings_;
  DockScheduler scheduler_;  // unused without docks and crews

  std::vector<SearchRoute> routes_;       // by vehicle
  std::vector<BreakTable> break_tables_;  // by vehicle
  std::vector<Load> spare_;               // by vehicle + 1
  std::vector<Load> trip_spare_;          // by `Whereabouts::trip`
  std::vector<Whereabouts> where_;        // by task
  std::vector<int> original_vehicle_;     // by task
  IndexSets used_, idle_, unserved_;      // `idle_` has a set for each group of vehicle types
  Tally tally_;
  std::int64_t work_ = 0;
  double move_penalty_ = 0;

  Precision precision_ = Precision::exact;
  TieBreak tie_ = TieBreak::late;
  bool is_hopeful_ = true;
  Tally tally_before_;
  double outdated_money_ = 0;  // of bookings for routes that the trial has changed since
  std::vector<int> touched_;
  std::vector<char> is_touched_;
  std::vector<Saved> saved_;          // the touched routes as they were; never shrinks, to reuse their memory
  std::optional<SearchRoute> tried_;  // scratch space
  std::vector<Ticks> drives_;
  IndexSets removed_;
  std::vector<int> added_, taken_;
};

}  // namespace dockvrp
