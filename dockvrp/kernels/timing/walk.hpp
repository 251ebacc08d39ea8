// Takes one driver through the traffic, move by move, and judges the rules.
//
// With given moves, all times are piecewise-linear functions of the start (Visser and Spliet, 2020). So each
// time carries its slope, and each comparison notes how much earlier the start may be before it comes out
// otherwise. A walk from one start thus times a whole piece of the route's cost curve.
#pragma once

#include "cost_curve.hpp"
#include "visits.hpp"

namespace dockvrp {

constexpr double kRoundoff = 0.01;  // ticks

// A value, and what it gains for each second by which the route starts earlier.
struct Linear {
  Linear(double at_start = 0, double per_second = 0) : value(at_start), gain(per_second) {}

  friend Linear operator+(Linear a, Linear b) { return {a.value + b.value, a.gain + b.gain}; }
  friend Linear operator-(Linear a, Linear b) { return {a.value - b.value, a.gain - b.gain}; }
  friend Linear operator*(Linear a, double factor) { return {a.value * factor, a.gain * factor}; }

  double value, gain;
};

// The way to the next stop and the stay there, or a break on that way. Before a break the driver goes on to
// the time `until`, a limit or the leg's end, whichever comes first.
struct Move {
  enum class Kind { stop, own_break, rest, first_part, top_up } kind = Kind::stop;
  Ticks until = kNever;
  Ticks release = 0;  // the break begins no earlier; an added rest is extended instead
};

using Moves = std::vector<Move>;  // up to the last break; only stops follow

// The state after a move.
struct Driver {
  Linear clock, left = 1;  // `left` is the share of the leg to go
  Linear driving, driven;  // in all, and since the count last restarted
  Linear rested, halted;   // when the last rest ended, and the last driving
  Linear worked;           // since the rest before this move, which does not count if it is a rest
  Linear late_cost;
  double arrival = 0, begin = 0;  // of the move's stop or break
  int leg = 0, taken = 0;         // stops and own breaks so far
  bool first_part_taken = false, has_rested = false;
  bool has_waited = false;         // at the last stop, or would have if it had come any sooner
  const Period* period = nullptr;  // of the last driving
};

class TrafficWalk {
 public:
  // Returns the starts in `window` that a route without breaks could have.
  Interval take(const RouteLegs& route, Window window, bool keeps_caps);
  Driver depart(Seconds start);
  // False if the move is impossible, or so late that no further break can help.
  bool step(Driver& driver, const Move& move);
  // The rules that a break before the last move might have kept.
  bool keeps_rules(const Driver& driver);
  // Makes the moves and goes on to the end. False if that breaks a rule.
  bool finish(Driver& driver, std::span<const Move> moves = {}, std::vector<Visit>* visits = nullptr);
  // Of a finished walk. It holds the cost of lateness as its `violation`, and that of driving beyond the
  // least times as its money.
  CurvePiece piece(const Driver& end, Seconds first) const;
  // Empty if the moves break a rule.
  std::vector<Visit> visits(Seconds start, const Moves& moves);

  // The seconds by which the start may be earlier with no change in any comparison since `depart`, and by
  // which it must be earlier to mend some rule that was broken since.
  Seconds horizon() const { return static_cast<Seconds>(horizon_); }
  Seconds relief() const { return static_cast<Seconds>(std::ceil(relief_)); }
  bool at_most(Linear value, Linear limit) {
    const double gap = limit.value - value.value + kRoundoff, gain = limit.gain - value.gain;
    // The margin makes sure that a walk from any start within the horizon agrees with this one.
    if (const double room = std::max(std::abs(gap) - kRoundoff / 2, std::abs(gap) / 2);
        (gap * gain < 0) & (std::abs(gain) * horizon_ > room))
      horizon_ = room / std::abs(gain);
    return gap >= 0;
  }

  const DrivingRules& rules() const { return rules_; }
  Ticks length_of(const Driver& driver, Move::Kind kind) const;
  Linear driven_on_leaving(const Driver& driver);
  int origin(int leg) const { return leg == 0 ? type_->start : route_->legs[leg - 1].place; }
  // Roughly nanoseconds of effort so far.
  std::int64_t work() const { return work_; }

 private:
  Linear min(Linear one, Linear other) { return at_most(one, other) ? one : other; }
  Linear max(Linear one, Linear other) { return at_most(one, other) ? other : one; }
  bool keeps(Linear value, Linear limit);
  bool keeps_caps(Linear end);
  void drive(Driver& driver, Linear limit);
  bool serve(Driver& driver);
  bool take_break(Driver& driver, const Move& move);
  bool trim_arrivals(std::vector<Visit>& visits) const;

  const RouteLegs* route_ = nullptr;
  const VehicleType* type_ = nullptr;
  DrivingRules rules_{};
  std::vector<double> latest_begins_;  // by leg: at its stop, if no break follows
  bool keeps_caps_ = true;             // on route time and driving
  bool halts_on_seconds_ = false;      // for breaks
  Linear start_;
  double horizon_ = 0, relief_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace dockvrp
