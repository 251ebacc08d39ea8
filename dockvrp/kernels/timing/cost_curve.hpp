// What each start of a route's first loading costs, as a piecewise-linear function.
#pragma once

#include <compare>

#include "convex.hpp"

namespace dockvrp {

// Compared in this order. The dock scheduler counts each part from the route's best start, with free doors.
struct TimingCost {
  double violation = 0;   // of windows and rules, where routes are given and must be kept
  double money = 0;       // in 3600ths, which are whole numbers, so that equal sums compare as equal
  double preference = 0;  // seconds of route time, or of shift from a preferred start

  auto operator<=>(const TimingCost&) const = default;
  TimingCost operator+(const TimingCost& other) const {
    return {violation + other.violation, money + other.money, preference + other.preference};
  }
  TimingCost operator*(double factor) const {
    return {violation * factor, money * factor, preference * factor};
  }
  TimingCost operator-(const TimingCost& other) const { return *this + other * -1; }
  TimingCost without_preference() const { return {violation, money, 0}; }
};

constexpr double kMoneyScale = 3600;
constexpr TimingCost kUnlimited{HUGE_VAL, HUGE_VAL, HUGE_VAL};

// Of a route that lasts so long, as the pieces of its curve have it.
inline TimingCost timing_cost(const CostEvaluator& costs, Seconds route_time) {
  double money = costs.per_route_hour() * route_time;
  for (const auto [after, per_hour] : costs.tiers())
    money += per_hour * std::max<Seconds>(0, route_time - after);
  return {0, money, static_cast<double>(route_time)};
}

struct CurvePiece {
  Seconds first, last;
  TimingCost at_first, slope;

  TimingCost at(Seconds start) const { return at_first + slope * static_cast<double>(start - first); }
  TimingCost least() const { return slope < TimingCost{} ? at(last) : at_first; }
  Seconds best_start() const { return slope < TimingCost{} ? last : first; }
  Seconds route_time(Seconds start) const { return static_cast<Seconds>(at(start).preference); }
  // The starts at which the route time, plus the start if `as_end`, is at least `limit`.
  Interval reaching(Seconds limit, bool as_end = false) const {
    const double lack = limit - at_first.preference - as_end * first, rise = slope.preference + as_end;
    const double run = last - first;
    if (lack <= 0 && lack <= rise * run) return {first, last};
    if (lack > 0 && lack > rise * run) return {last + 1, last};
    return rise > 0 ? Interval{first + static_cast<Seconds>(std::ceil(lack / rise)), last}
                    : Interval{first, first + static_cast<Seconds>(lack / rise)};
  }
  CurvePiece part(Seconds from, Seconds to) const {
    return {std::max(first, from), std::min(last, to), at(std::max(first, from)), slope};
  }
};

// Pieces may overlap, and then the least counts. A start that lies in none is not allowed.
struct CostCurve {
  std::vector<CurvePiece> pieces;
  // The route evaluator fills in these too.
  double base_cost = 0;  // that no start changes, and that the pieces leave out
  TimingCost least = {};
  Seconds loading = 0, compact = 0;

  double cost_of(const TimingCost& timing) const { return base_cost + timing.money / kMoneyScale; }
  double least_cost() const { return cost_of(least); }
  // Adds the starts s of a route that ends at max(s + duration, earliest_end), as yet without a cost.
  void add(Interval starts, Seconds duration, Seconds earliest_end) {
    const Seconds ideal = std::clamp(earliest_end - duration, starts.first, starts.last);
    const auto lasting = [](Seconds route_time) { return TimingCost{0, 0, static_cast<double>(route_time)}; };
    if (starts.first < ideal)
      pieces.push_back({starts.first, ideal, lasting(earliest_end - starts.first), lasting(-1)});
    if (ideal < starts.last || starts.first == ideal)
      pieces.push_back({ideal, starts.last, lasting(std::max(duration, earliest_end - ideal)), {}});
  }
  // Adds the cost of route time to the pieces, and finds `least`. Until then the pieces hold the
  // cost of lateness apart, as their `violation`.
  void charge(double per_route_hour) {
    least = kUnlimited;
    for (CurvePiece& piece : pieces) {
      for (TimingCost* cost : {&piece.at_first, &piece.slope})
        *cost = {0, cost->violation + cost->money + per_route_hour * cost->preference, cost->preference};
      least = std::min(least, piece.least());
    }
  }
  void add_overtime(const Overtime& tier) {
    for (std::size_t index = pieces.size(); index-- > 0;) {
      const CurvePiece piece = pieces[index];
      const auto [first, last] = piece.reaching(tier.after + 1);
      if (first > last) continue;
      CurvePiece& over = pieces[index] = piece.part(first, last);
      over.at_first.money += tier.per_hour * (over.at_first.preference - tier.after);
      over.slope.money += tier.per_hour * over.slope.preference;
      if (piece.first < first) pieces.insert(pieces.begin() + index, piece.part(0, first - 1));
      if (last < piece.last) pieces.insert(pieces.begin() + index + 1, piece.part(last + 1, kNever));
    }
  }

  std::optional<TimingCost> at(Seconds start) const {
    std::optional<TimingCost> best;
    for (const CurvePiece& piece : pieces)
      if (piece.first <= start && start <= piece.last && (!best || piece.at(start) < *best))
        best = piece.at(start);
    return best;
  }
  Interval hull() const {
    Interval starts = kNoStarts;
    for (const CurvePiece& piece : pieces)
      starts = {std::min(starts.first, piece.first), std::max(starts.last, piece.last)};
    return starts;
  }
  // The curve must not be empty.
  CurvePiece best_piece() const { return std::ranges::min(pieces, {}, &CurvePiece::least); }
  // The part with starts in these windows, which are in order.
  CostCurve within(std::span<const Window> windows) const {
    CostCurve part;
    for (const CurvePiece& piece : pieces) {
      auto window = std::ranges::lower_bound(windows, piece.first * kSecond, {}, &Window::closes);
      for (; window != windows.end() && window->opens / kSecond <= piece.last; ++window)
        part.pieces.push_back(piece.part(window->opens / kSecond, window->closes / kSecond));
    }
    return part;
  }
};

}  // namespace dockvrp
