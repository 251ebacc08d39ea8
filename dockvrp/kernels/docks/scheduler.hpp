// The dock scheduler: it gives the dock operations of fixed routes their starts and dock groups.
//
// It holds a timetable, which is changed in trials that are kept or undone. A route is *booked* when all of
// its operations have a slot; booked routes never exceed the doors or crews. Three methods fill it:
// `book` fits one route in among the others, list_scheduling.hpp makes a whole timetable anew, and
// improvement.hpp rebooks a few routes at a time. Routes that must be kept get a longer search, in
// timetable.hpp.
#pragma once

#include "../problem/index_set.hpp"
#include "../problem/work_limit.hpp"
#include "demand.hpp"

namespace dockvrp {

struct BookedRoute {
  std::vector<Slot> slots;  // by operation; empty if the route is not booked
  TimingCost cost;
};

class DockScheduler {
 public:
  explicit DockScheduler(const ProblemData& data);

  const ProblemData& data() const { return *data_; }
  // Those that have a route.
  const std::vector<int>& vehicles() const { return vehicles_.items(); }
  bool has_route(int vehicle) const { return vehicles_.contains(vehicle); }
  const Demand& demand(int vehicle) const { return demands_[vehicle]; }
  const BookedRoute& booking(int vehicle) const { return bookings_[vehicle]; }
  bool is_booked(int vehicle) const { return !bookings_[vehicle].slots.empty(); }
  std::vector<int> unbooked() const;
  // Local search leaves a pinned route where it is.
  void pin(int vehicle) { pinned_[vehicle] = true; }
  bool is_movable(int vehicle) const { return is_booked(vehicle) && !pinned_[vehicle]; }
  // What the booked routes leave free.
  const DepotProfile& profile();
  // Of the booked routes.
  const TimingCost& cost() const { return cost_; }

  // Gives the vehicle a route that is not yet booked. Null is no route.
  void set_route(int vehicle, const Demand* demand);
  void release(int vehicle);
  // These are for a route that is not booked, and return false if it finds no room.
  bool book(int vehicle, TieBreak tie);
  // For several operations, with longer pauses, fewer groups or fewer first starts than the route has.
  bool book_as(int vehicle, std::span<const DockOperation> operations, TieBreak tie);
  bool book_at(int vehicle, std::span<const Slot> wishes);
  // The best slots for a route, among those that are free now. Null if there is no room. It is valid until
  // the next call.
  const BookedRoute* find(const Demand& demand, TieBreak tie);
  // Books this demand in place of the vehicle's route. False, and nothing changed, if there is no room.
  bool replace(int vehicle, const Demand& demand, TieBreak tie);
  // What booking this demand in place of the vehicle's route would cost.
  std::optional<TimingCost> price(int vehicle, const Demand& demand, TieBreak tie);
  // What the route costs at these starts, whether or not there is room. Empty if it cannot keep them.
  std::optional<TimingCost> cost_at(const Demand& demand, std::span<const Slot> slots);
  // For several operations: the starts of a timing in which each begins within its windows, whether or not
  // there is room. The first is the earliest or the latest of its cheapest. Only a success changes `slots`.
  bool time_within(const Demand& demand, std::span<const std::vector<Window>> windows, TieBreak tie,
                   std::vector<Slot>& slots);
  // Trades all bookings for these, by vehicle. It ends the trial and cannot be undone.
  void adopt(std::vector<BookedRoute>& bookings);

  template <class Visitor>
  void for_each_changed(Visitor visit) const {
    for (const Saved& saved : std::span(saved_).first(touched_)) visit(saved.vehicle);
  }
  void keep();
  void undo();

  // Roughly nanoseconds of effort so far.
  std::int64_t work() const { return work_ + evaluator_.work(); }
  void charge(std::int64_t work) { work_ += work; }
  // Passes the work since the last call on to the limit. False once that is reached.
  bool goes_on(WorkLimit& limit);

 private:
  // A vehicle as it was before the trial.
  struct Saved {
    int vehicle;
    bool had_route, holds_demand;
    BookedRoute booking;
    Demand demand;
  };

  Saved& touch(int vehicle);
  void occupy(int vehicle, int capacity);
  void enter(int vehicle);
  bool choose_docks(const Demand& demand, std::span<const DockOperation> operations, std::span<Slot> slots);
  bool take_route(const Demand& demand);
  bool find_chain(const Demand& demand, std::span<const DockOperation> operations, TieBreak tie);
  void branch(const Demand& demand, std::span<const DockOperation> operations, TieBreak tie,
              std::size_t& tries);
  bool time_chain(const Demand& demand, std::span<const DockOperation> operations, TieBreak tie);
  bool trace_chain(const Demand& demand, std::span<const DockOperation> operations,
                   std::span<const std::vector<Window>> windows);
  bool follow_chain(const Demand& demand, std::vector<Slot>& slots);

  const ProblemData* data_;
  IndexSets vehicles_;
  std::vector<Demand> demands_;        // by vehicle
  std::vector<BookedRoute> bookings_;  // by vehicle
  std::vector<char> pinned_;           // by vehicle
  TimingCost cost_, cost_before_;
  DepotProfile profile_;
  bool profile_is_stale_ = true;  // it is only brought up to date when a route is to be fitted in

  std::vector<Saved> saved_;  // never shrinks, to reuse its memory
  std::size_t touched_ = 0;
  std::vector<int> saved_at_;  // by vehicle

  RouteEvaluator evaluator_;
  CostCurve starts_;
  CostCurve curve_;
  BookedRoute found_, tried_;
  std::vector<std::vector<Window>> windows_;  // by operation
  std::int64_t work_ = 0, work_passed_on_ = 0;
};

}  // namespace dockvrp
