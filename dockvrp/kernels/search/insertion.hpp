// Puts one request, or one whole trip, where it adds the least cost.
//
// A job is first tried beside its nearest neighbours, after Toth and Vigo (2003), and along whole routes only
// if none of those positions is cheap. Every position gets a cost bound in constant time. Where that may be
// too low (breaks, several windows, booked docks), the position is a *candidate*, and the best candidates are
// evaluated until no other can win.
#pragma once

#include "move_context.hpp"

namespace dockvrp {

// Which positions are looked at. Fewer are quicker, and vary the result. By default none is left out.
struct Scope {
  bool neighbours_first = false;     // whether a cheap position beside a near task ends the search
  bool nearby = false;               // whether to leave out the routes that are neither near nor just changed
  double blink = 0;                  // the chance that a position is skipped
  std::size_t per_route = SIZE_MAX;  // the most places of a pickup, and the most candidates evaluated
};

class Inserter : MoveContext {
 public:
  explicit Inserter(const MoveContext& context);

  // False if no position adds less than `limit`.
  bool insert(int request, double limit, Scope scope);
  // Serves the tasks in this order on a trip of their own, on any vehicle of the group but `except`.
  // kNone is any group.
  bool insert_trip(Sequence tasks, int group, int except = kNone);
  // A job alone, or both halves of a shipment.
  Sequence tasks_of(int request);

  std::int64_t fleet_limit = kNever;  // no vehicle is put to use beyond this number
  double least_blink = 0;             // of any scope

 private:
  class JobScan;
  // The request goes into `leg`, and a shipment's delivery into `last_leg`. A new trip has no last leg.
  struct Option {
    double cost;
    int vehicle = kNone, leg = 0, last_leg = kNone;
  };
  // The tasks as a trip of their own, up to the last of them.
  struct NewTrip {
    int group = kNone;
    bool feasible = false;
    Segment head;
    DepotTimes depot;
    double cost = 0;  // of its arcs and tasks, with the way back
    Ticks busy = 0;   // from its loading to its return
  };
  // What counts as cheap for a job, on any vehicle.
  struct Radii {
    double inner = -1;  // ends the search after the nearest tasks: half the way to the last of them
    double outer = 0;   // ends it after the shortlisted tasks: the way to the last of those
    double alone = 0;   // rules out idle vehicles: a route for this job alone
  };

  // In insertion.cpp
  void reset(Sequence tasks, double limit, Scope scope);
  const Radii& radii();
  bool has_option_within(double cost);
  std::span<const int> shortlist();
  void scan_idle(int only_group);
  void scan_group(const std::vector<int>& idle);
  void offer(const SearchRoute& route, const CostBound& bound, Option option);
  void offer_forecast(const SearchRoute& route, const DurationSegment& day, const Totals& totals, int leg);
  double cost_of_breaks(const SearchRoute& route, const CostBound& bound, int leg);
  double extra_cost(int vehicle) const;
  void evaluate_candidates(double up_to = HUGE_VAL);
  bool commit();
  Sequence stops_with(const Option& option);

  // In positions.cpp
  bool scan_job();
  void offer_job(const SearchRoute& route, int leg, const Detours& detours, double at_least);
  bool has_room_for_job(const SearchRoute& route, const TripSpan& trip, int leg);
  bool has_room(const SearchRoute& route, int leg, const Amount& amount) const;
  void scan_shipment(const SearchRoute& route, const TripSpan& trip);
  void scan_deliveries(const SearchRoute& route, const TripSpan& trip, int first_leg);
  void offer_trip(const SearchRoute& route, const TripSpan& trip, const Segment& road, int leg, int last_leg);
  void scan_new_trips(const SearchRoute& route);
  void prepare_new_trip(const VehicleType& type);

  bool travel_differs_ = false, costs_differ_ = false;  // between vehicles
  Ticks longest_setup_ = 0;   // which an insertion at the same place may save the next stop
  std::vector<Radii> radii_;  // by job

  Sequence tasks_;   // what is being inserted
  Load amount_ = 0;  // that the first of them loads, in the first dimension
  int request_[2] = {};
  Scope scope_;
  Option best_{0};                  // of those whose cost is certain
  std::vector<Option> candidates_;  // cheaper by their bounds
  std::vector<int> evaluated_;      // the vehicle of each candidate that has been evaluated
  std::size_t feasible_ = 0;        // how many of those candidates kept the rules
  NewTrip new_trip_;
  struct {
    const TripSpan* trip;
    int first, end;
  } legs_with_room_{};  // for a job, on the trip last asked about

  std::int64_t insertions_ = 0, listings_ = 0;
  std::vector<std::int64_t> seen_;        // by vehicle: the last shortlist that held it
  std::vector<std::int64_t> seen_types_;  // by type: the last insertion that tried an idle vehicle of it
  std::vector<std::int64_t> seen_legs_;   // by side of a task: the last insertion that tried that leg
  LoadProfile loads_;
  std::vector<int> stops_, shortlist_;
  std::vector<std::pair<Ticks, int>> pickups_;  // the detour and the leg
};

}  // namespace dockvrp
