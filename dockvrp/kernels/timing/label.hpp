// One timing of a partial route for a range of starts, and the ways in which time passes for it.
#pragma once

#include "convex.hpp"

namespace dockvrp {

constexpr Ticks kNoLimit = Ticks{1} << 45;  // beyond any time, yet safe to subtract again and again

// With limits that are never reached where the vehicle has none.
inline DrivingRules rules_of(const VehicleType& type) {
  DrivingRules rules = type.rules.value_or(DrivingRules{kNoLimit, kNoLimit, 0, kNever, kNever, false});
  rules.max_working = std::min(rules.max_working, kNoLimit);
  if (rules.first_part >= rules.rest) rules.first_part = rules.second_part = kNever;
  return rules;
}

// What the late stops so far cost, in 3600ths, as a function of the second in which the route starts.
struct LateCost {
  double at_zero = 0, slope = 0;

  double operator()(Seconds start) const { return at_zero + slope * start; }
  bool operator==(const LateCost&) const = default;
};

// One choice of windows and breaks, valid for the starts in [first, last]. A rest is a break that restarts
// the counts of driving and work.
struct Label : Interval {
  Ticks busy, earliest;  // the clock is max(start + busy, earliest)

  // Since the last rest, with that rest extended over as much waiting as the windows since then allow.
  Convex driven{}, worked{};
  // Minus the latest end of that rest: after waiting until t, the work is at least t + work_offset.
  Convex work_offset{};
  // Where stops count as breaks: the clock and the work once the present standstill is long enough.
  Convex pause_clock{}, pause_worked{};

  LateCost late{};

  int breaks_taken = 0;  // of the vehicle's own
  int event = kNone;     // the last entry of the log, if one is kept
  int added_parts = 0;   // first parts of split breaks that are not its own; counted only with a log
  bool first_part_taken = false;
  bool fresh = false;  // with a split break: no driving since the last rest, so no break is a first part yet
  bool regulated = false;  // false once no driving rule can bind; the counts are then not kept up

  Convex clock() const { return {earliest, -kNever, busy}; }
  void deregulate() { regulated = first_part_taken = fresh = false; }
};

inline void spend(Label& label, Ticks time) {
  label.busy += time;
  label.earliest += time;
  label.worked = label.worked + time;
}

inline void drive_on(Label& label, Ticks time) {
  spend(label, time);
  label.driven = label.driven + time;
}

inline void wait_until(Label& label, Ticks time) {
  label.earliest = std::max(label.earliest, time);
  if (label.regulated) label.worked.raise_to(label.work_offset + time);
}

// Begins a standstill, which restarts the count of driving once it has lasted for `rest`.
inline void halt(Label& label, Ticks rest) {
  label.pause_clock = label.clock() + rest;
  label.pause_worked = label.worked + rest;
}

// Keeps the starts whose clock is at most `time`.
inline bool be_done_by(Label& label, Ticks time) {
  label.last = std::min(label.last, time - label.busy);
  return label.earliest <= time && !label.empty();
}

// The starts whose clock is at least `time`.
inline Interval not_before(const Label& label, Ticks time) {
  return {label.earliest >= time ? label.first : std::max(label.first, time - label.busy), label.last};
}

inline Label restricted(Label label, Interval starts) {
  label.first = std::max(label.first, starts.first);
  label.last = std::min(label.last, starts.last);
  return label;
}

// A label holds one interval, so it keeps `starts` that lie in its middle.
inline void remove_starts(Label& label, Interval starts) {
  if (starts.first <= label.first)
    label.first = std::max(label.first, starts.last + 1);
  else if (starts.last >= label.last)
    label.last = std::min(label.last, starts.first - 1);
}

// Calls `action` with the parts of the label whose starts lie outside `starts`.
void for_other_starts(const Label& label, Interval starts, auto action) {
  if (starts.empty() || starts.last < label.first || label.last < starts.first) return action(label);
  if (label.first < starts.first) action(restricted(label, {label.first, starts.first - 1}));
  if (starts.last < label.last) action(restricted(label, {starts.last + 1, label.last}));
}

// Splits the label where a constant has to stand in for `value`, and calls `action` with each part and the
// highest value on it. That is exact where `value` is flat, and for a single start.
void in_steps(const Label& label, const Convex& value, auto action) {
  constexpr int kSteps = 8;
  Interval flat = label;
  if (narrow(flat, value, value.flat)) action(restricted(label, flat), value.flat);
  for_other_starts(label, flat, [&](const Label& sloping) {
    const Ticks step = ((sloping.last - sloping.first) / kSecond / kSteps + 1) * kSecond;
    for (Ticks first = sloping.first / kSecond * kSecond; first <= sloping.last; first += step) {
      const Label part = restricted(sloping, {first, first + step - kSecond});
      if (!part.empty()) action(part, highest(value, part));
    }
  });
}

}  // namespace dockvrp
