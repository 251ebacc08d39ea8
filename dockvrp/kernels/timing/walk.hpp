// Drives a route through the traffic with its breaks on given legs, for every start at once.
//
// All times are then piecewise-linear functions of the start (Visser and Spliet, 2020). The walk holds their
// corners, adds one wherever a period begins or a wait ends, and drops the starts that break a rule. The
// vehicle never waits of its own accord, though that might shorten a later leg.
#pragma once

#include "cost_curve.hpp"
#include "duration_segment.hpp"
#include "visits.hpp"

namespace dockvrp {

// A break on a leg. The driver goes on until `until`, a limit or the leg's end, whichever comes first.
struct PlannedBreak {
  int leg;
  bool is_own, rests;
  Ticks length;
  Ticks until;
  Ticks release;  // it begins no earlier; an added rest is extended instead

  bool operator==(const PlannedBreak&) const = default;
};

using BreakPlan = std::vector<PlannedBreak>;  // in order

class TrafficWalk {
 public:
  // Takes the route over its first `count` legs. False if no start keeps the windows.
  bool follow(const RouteLegs& route, std::size_t count, const BreakPlan& plan, Window starts);
  // Adds the starts that keep the other rules too. They hold the cost of lateness as their `violation`, and
  // that of driving beyond the least times as their money. Returns whether no start lacked a break.
  bool finish(bool keeps_caps, CostCurve& curve);
  // The same starts, whatever the other rules say.
  void trace(CostCurve& curve) const;
  // Times a single start whether or not it keeps the rules, and returns whether it does.
  bool time(const RouteLegs& route, std::size_t count, const BreakPlan& plan, Seconds start,
            std::vector<Visit>& visits);

  // Roughly nanoseconds of effort so far.
  std::int64_t work() const { return work_; }

 private:
  // The driver for one start, in ticks.
  struct Corner {
    double start, clock;
    double driving, driven;  // in all, and since the count last restarted
    double rested, halted;   // when the last rest ended, and the last driving
    double late_cost;
    double left, goal;  // the share of the leg to go, and the end of the next stretch of it
    bool joined;        // whether the starts since the corner before are valid

    Corner toward(const Corner& next, double share) const;
  };

  void split(auto level);
  void keep(auto level);
  void cut_at_periods(double Corner::*time, auto level);
  void stop_by(auto limit);
  void wait_until(Ticks time);

  void depart(Window starts);
  void aim();
  void drive();
  double driven_on_leaving(const Corner& corner) const;
  void split_at_restarts();
  void take_break(const PlannedBreak& planned, const Leg& leg);
  void enter_windows(std::span<const Window> windows);
  void serve(const Leg& leg, bool is_end);
  void keep_counts();
  void record(EventKind kind, double arrival, Ticks length);
  bool trim_arrivals(std::vector<Visit>& visits) const;
  bool has_all_breaks() const { return is_partial_ || taken_ == type_->breaks.size(); }

  const RouteLegs* route_ = nullptr;
  const VehicleType* type_ = nullptr;
  DrivingRules rules_{};
  bool stops_on_seconds_ = false;  // for its breaks
  int from_ = kNone, to_ = kNone;
  std::size_t taken_ = 0;  // own breaks
  Ticks least_driving_ = 0;
  bool first_part_taken_ = false, is_partial_ = false;
  bool has_dropped_ = false;              // any start
  std::vector<Visit>* visits_ = nullptr;  // only for a single start, which is never dropped
  double tolerance_ = 0;
  std::vector<Corner> corners_, scratch_;
  std::int64_t work_ = 0;
};

}  // namespace dockvrp
