// Times a route under traffic: chooses the breaks for some starts, and lets each choice serve the earlier
// starts that it suits.
//
// For one start, drivers are extended leg by leg, and those that another dominates are dropped. A break is as
// good after a stop as before it, unless the leg *hinders* the driver: it reaches a limit, misses the break's
// window, ends in waiting, or gets quicker soon. Only there do drivers branch, on the kind of break and on
// its place: as late or as early as may be, or at the edge of a period. Waiting that follows a rest extends
// it. Nobody waits only to let the traffic pass.
#pragma once

#include "walk.hpp"

namespace dockvrp {

class TrafficTiming {
 public:
  // For a new route.
  void forget() { plans_.clear(); }
  // Adds the starts in `window`, as `TrafficWalk::piece` gives them.
  void trace(const RouteLegs& route, Window window, bool keeps_caps, CostCurve& curve);
  // No dearer than `trace` has promised for that start. Empty if infeasible.
  std::vector<Visit> schedule(const RouteLegs& route, Seconds start, bool keeps_caps);

  // Roughly nanoseconds of effort so far.
  std::int64_t work() const { return work_ + walk_.work(); }

 private:
  struct Node : Driver {
    Move move;
    int previous;
  };
  using Rank = std::pair<double, double>;  // the cost, and the end

  Interval take(const RouteLegs& route, Window window, bool keeps_caps);
  bool may_break() const { return type_->rules || !type_->breaks.empty(); }
  void sweep(Interval starts, Seconds stride, CostCurve& curve);
  Rank rank(const Driver& end) const;

  bool choose_breaks(Seconds start);
  void advance(int index);
  bool hinders(const Driver& driver, const Driver& served);
  bool list_edges(const Driver& driver, const Driver& served, Ticks length);
  void branch(int index, const Driver& served, Move move);
  int add(int previous, const Move& move);
  void offer(int index);
  int with_rest_extended(int index);
  void keep(int index);
  bool dominates(const Driver& one, const Driver& other, bool may_rest);
  Moves moves_to(int index) const;

  TrafficWalk walk_;
  const RouteLegs* route_ = nullptr;
  const VehicleType* type_ = nullptr;
  const DrivingRules& rules() const { return walk_.rules(); }
  std::vector<Moves> plans_;  // that have been chosen for this route

  Seconds start_ = 0;
  int leg_ = 0;
  std::size_t width_ = 0;  // the most drivers that go on from a stop
  std::vector<Node> nodes_;
  std::vector<int> on_leg_, at_stop_;  // the nodes that no other dominates
  int best_ = kNone;                   // the node of the last break in the best timing so far
  Rank best_rank_;
  std::vector<Ticks> places_;  // for a break, as `Move::until`
  std::int64_t work_ = 0;
};

}  // namespace dockvrp
