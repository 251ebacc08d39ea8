#include "break_table.hpp"

#include "rest_bound.hpp"

namespace dockvrp {
namespace {

constexpr int kMostPlacedRests = 4;        // a day with more is estimated by their number alone
constexpr int kTooSoon = 1, kTooLate = 2;  // for a rest, as bits
constexpr DurationSegment kImpossible{kNever, kNever, -kNever};

bool is_possible(const DurationSegment& segment) { return segment.busy < kNever; }

// Makes `kept` at least as good as `first` followed by `second`, if that can be done.
void relax(DurationSegment& kept, const DurationSegment& first, const DurationSegment& second) {
  if (!first.reaches(0, second)) return;
  const DurationSegment other = first.then(0, second);
  kept = {std::min(kept.busy, other.busy), std::min(kept.earliest_end, other.earliest_end),
          std::max(kept.latest_start, other.latest_start)};
}

// How much of a total may come before a rest, the one after `taken` others out of `rests`, and how much after
// it. The room that the rests leave is shared out among them, so that they cannot drift apart.
struct Spread {
  Ticks most_before = kNever, most_after = kNever;

  Spread(Ticks total, Ticks longest, int taken, int rests) {
    if (longest == kNever) return;
    const Ticks room = std::max<Ticks>(0, (rests + 1) * longest - total);
    most_before = (taken + 1) * longest - room * taken / rests;
    most_after = (rests - taken) * longest - room * (rests - taken - 1) / rests;
  }
  int misses(Ticks before, Ticks after) const {
    return (after > most_after) * kTooSoon | (before > most_before) * kTooLate;
  }
};

}  // namespace

Ticks BreakTable::build(const RouteLegs& route, bool for_insertions) {
  static thread_local std::vector<Sides> sides;
  const VehicleType& type = *(type_ = route.type);
  clear();
  rests_ = 0;
  RestBound needed;
  if (type.rules) {
    if (!measure(route, sides)) return kNever;
    const DurationSegment day = sides[0].before.then(route.legs[0].drive, sides[0].after);
    const Ticks busy = day.busy + type.break_time;
    needed = RestBound(type, std::max(day.shortest(), busy), busy, route.driving);
    rests_ = needed.time > 0 && needed.count <= kMostPlacedRests ? static_cast<int>(needed.count) : 0;
    rest_length_ = rests_ > 0 ? std::min(needed.time / rests_, type.rules->second_part) : 0;
    needed.time += busy;
  }
  for (const int last_try = rests_ + (rests_ > 0); rests_ <= last_try; ++rests_) {
    states_ = state(static_cast<int>(type.breaks.size()), rests_) + 1;
    if (rests_ > 0) place_rests(route, sides);
    const Ticks shortest = fill_heads(route);
    if (shortest == kNever) continue;
    if (for_insertions) fill_tails(route);
    return std::max(shortest, needed.time);
  }
  return kNever;
}

// False if the day is impossible even without breaks.
bool BreakTable::measure(const RouteLegs& route, std::vector<Sides>& sides) {
  sides.resize(route.legs.size());
  DurationSegment day = DurationSegment::visit(route.operations[0].window, route.first_loading());
  Ticks driving = 0;
  for (std::size_t index = 0; index < sides.size(); ++index) {
    const Leg& leg = route.legs[index];
    const Window window = windows_from(leg.windows, day.earliest_end + leg.drive);
    sides[index] = {day, DurationSegment::visit(window, leg.stay), driving,
                    route.driving - driving - leg.drive};
    driving += leg.drive;
    if (!day.extend(leg.drive, sides[index].after)) return false;
  }
  for (std::size_t index = sides.size() - 1; index-- > 0;)
    sides[index].after = sides[index].after.then(route.legs[index + 1].drive, sides[index + 1].after);
  return true;
}

// Waiting is work too, unless a rest stretches over it, which is certain only before the first and after the
// last.
void BreakTable::place_rests(const RouteLegs& route, const std::vector<Sides>& sides) {
  const VehicleType& type = *route.type;
  const DrivingRules& rules = *type.rules;
  const Ticks driven = type.driver().driven, worked = type.driver().worked;
  const bool breaks_are_work = rest_length_ == rules.rest;
  const Ticks break_time = breaks_are_work ? type.break_time : 0;
  const Ticks work = worked + sides[0].before.busy + route.legs[0].drive + sides[0].after.busy + break_time;
  rest_misses_.resize(sides.size() * states_);
  for (int rests = 0; rests < rests_; ++rests) {
    const Spread driving(driven + route.driving, rules.stops_count ? kNever : rules.max_driving, rests,
                         rests_);
    const Spread working(work, rules.max_working, rests, rests_);
    Ticks breaks_before = 0;
    for (int taken = 0; taken <= std::ssize(type.breaks); ++taken) {
      if (taken > 0 && breaks_are_work) breaks_before += type.breaks[taken - 1].service;
      int index = state(taken, rests);
      for (const auto& [before, after, driving_before, driving_after] : sides) {
        const Ticks work_before = std::max(before.busy + breaks_before, rests == 0 ? before.shortest() : 0);
        const Ticks work_after =
            std::max(after.busy + break_time - breaks_before, rests + 1 == rests_ ? after.shortest() : 0);
        rest_misses_[index] = driving.misses(driven + driving_before, driving_after) |
                              working.misses(worked + work_before, work_after);
        index += states_;
      }
    }
  }
}

// 0 if the next rest may be taken on this leg.
inline int BreakTable::rest_misses(int leg, int taken, int rests) const {
  return rests < rests_ ? rest_misses_[leg * states_ + state(taken, rests)] : kTooSoon;
}

// A break anywhere on a leg ends the leg as one at its start would, if its window opened that much sooner.
Ticks BreakTable::fill_heads(const RouteLegs& route) {
  const std::vector<Break>& breaks = route.type->breaks;
  heads_.assign((route.legs.size() + 1) * states_, kImpossible);
  heads_[0] = DurationSegment::visit(route.operations[0].window, route.first_loading());
  for (int index = 0; index < std::ssize(route.legs); ++index) {
    const Leg& leg = route.legs[index];
    DurationSegment* head = &heads_[index * states_];
    bool goes_on = false;
    for (int taken = 0; taken <= std::ssize(breaks); ++taken) {
      const Break* own = taken < std::ssize(breaks) ? &breaks[taken] : nullptr;
      const Ticks latest = own ? own->windows.back().closes : kNever - 1;
      for (int rests = 0; rests <= rests_; ++rests, ++head) {
        const int misses = rest_misses(index, taken, rests);
        if (head->earliest_end > latest || misses & kTooLate) continue;
        if (!misses) relax(head[1], *head, {rest_length_});
        if (own && leg.allows(taken)) {
          const auto [opens, closes] = windows_from(own->windows, head->earliest_end);
          relax(head[rests_ + 1], *head, DurationSegment::visit({opens - leg.drive, closes}, own->service));
        }
        const Window window = windows_from(leg.windows, head->earliest_end + leg.drive);
        if (DurationSegment next = *head; next.extend(leg.drive, DurationSegment::visit(window, leg.stay)))
          head[states_] = next, goes_on = true;
      }
    }
    if (!goes_on) return kNever;
  }
  return is_possible(heads_.back()) ? route_time(heads_.back()) : kNever;
}

void BreakTable::fill_tails(const RouteLegs& route) {
  const std::vector<Break>& breaks = route.type->breaks;
  const int last = static_cast<int>(route.legs.size()) - 1;
  first_legs_ = route.first_legs;
  tails_.assign(route.legs.size() * states_, kImpossible);
  for (int index = last; index >= 0; --index) {
    const Leg& leg = route.legs[index];
    const auto stop = DurationSegment::visit(windows_from(leg.windows, 0), leg.stay);
    DurationSegment* tail = &tails_[index * states_ + states_ - 1];
    if (index == last) *tail = stop;
    for (int taken = static_cast<int>(breaks.size()); taken >= 0; --taken) {
      for (int rests = rests_; rests >= 0; --rests, --tail) {
        if (index < last && is_possible(tail[states_]))
          relax(*tail, stop.then(route.legs[index + 1].drive, {}), tail[states_]);
        if (!rest_misses(index, taken, rests) && is_possible(tail[1])) relax(*tail, {rest_length_}, tail[1]);
        if (taken == std::ssize(breaks) || !leg.allows(taken) || !is_possible(tail[rests_ + 1])) continue;
        const Window window = windows_from(breaks[taken].windows, 0);
        relax(*tail, DurationSegment::visit({window.opens, window.closes + leg.drive}, breaks[taken].service),
              tail[rests_ + 1]);
      }
    }
  }
}

// kNever for a day that is too long for night work and cannot avoid it.
inline Ticks BreakTable::route_time(const DurationSegment& day) const {
  const Seconds length = day.shortest() / kSecond;
  const bool fits = length <= type_->max_night_duty ||
                    length <= type_->longest_route(type_->shift.opens / kSecond, day.latest_start / kSecond);
  return fits ? day.shortest() : kNever;
}

Ticks BreakTable::with_stop(std::size_t trip, int leg, Ticks drive_in, const DurationSegment& stop,
                            Ticks drive_out) const {
  Ticks least = kNever;
  const int first = (first_legs_[trip] + leg) * states_;
  for (int index = first; index < first + states_; ++index)
    if (DurationSegment day = heads_[index];
        is_possible(day) && day.extend(drive_in, stop) && day.reaches(drive_out, tails_[index]))
      least = std::min(least, route_time(day.then(drive_out, tails_[index])));
  return least;
}

}  // namespace dockvrp
