#include "walk.hpp"

#include "duration_segment.hpp"

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerMove = 90;
constexpr double kGrace = 1 - 3 * kRoundoff;  // a window is open for as long as the clock shows its last tick

Ticks whole(double time) { return static_cast<Ticks>(time + kRoundoff); }

}  // namespace

Interval TrafficWalk::take(const RouteLegs& route, Window window, bool keeps_caps) {
  route_ = &route;
  type_ = route.type;
  keeps_caps_ = keeps_caps;
  rules_ = rules_of(*type_);
  work_ += kWorkPerMove / 2 * std::ssize(route.legs);
  latest_begins_.resize(route.legs.size());
  Ticks latest = kNever, earliest = window.opens + route.first_loading();
  for (int index = std::ssize(route.legs); index-- > 0;) {
    const Leg& leg = route.legs[index];
    if (leg.windows.empty()) return kNoStarts;
    latest_begins_[index] = std::min<double>(leg.windows.back().closes + kGrace, latest - leg.stay);
    latest = type_->travel.latest_departure(origin(index), leg.place, std::ceil(latest_begins_[index]));
  }
  for (int index = 0; const Leg& leg : route.legs) {
    earliest = type_->travel.arrival(origin(index++), leg.place, earliest);
    earliest = std::max(earliest, windows_from(leg.windows, earliest).opens) + leg.stay;
  }
  return {std::max((window.opens + kSecond - 1) / kSecond,
                   keeps_caps ? earliest / kSecond - type_->max_route_time : 0),
          std::min(window.closes, latest - route.first_loading()) / kSecond};
}

Driver TrafficWalk::depart(Seconds start) {
  const DayBegun& begun = type_->driver();
  start_ = {static_cast<double>(start * kSecond), -kSecond};
  horizon_ = relief_ = start + 1;
  Driver driver;
  driver.clock = start_ + route_->first_loading();
  driver.period = type_->travel.period_at(driver.clock.value);
  driver.driven = std::min(begun.driven, rules_.max_driving);
  driver.rested = start_ - std::min(begun.worked, rules_.max_working);
  driver.worked = driver.clock - driver.rested;
  driver.halted = driver.clock - begun.standing;
  driver.first_part_taken = begun.first_part_taken;
  return driver;
}

inline bool TrafficWalk::keeps(Linear value, Linear limit) {
  if (at_most(value, limit)) return true;
  if (const Linear excess = value - limit - kRoundoff; excess.gain < 0)
    relief_ = std::min(relief_, excess.value / -excess.gain);
  return false;
}

// Where stops count as breaks, a long one restarts the count of driving.
Linear TrafficWalk::driven_on_leaving(const Driver& driver) {
  return rules_.stops_count && at_most(driver.halted + rules_.rest, driver.clock) ? 0 : driver.driven;
}

// To the end of the leg, or until `limit`.
inline void TrafficWalk::drive(Driver& driver, Linear limit) {
  const int from = origin(driver.leg), to = route_->legs[driver.leg].place;
  const Period*& period = driver.period;
  while (period[1].begins <= driver.clock.value + kRoundoff) ++period;
  Linear clock = driver.clock;
  for (at_most(period->begins, clock);; ++period) {
    const double time = period->time(from, to);
    const bool halts = at_most(limit, period[1].begins);
    const Linear end = halts ? limit : period[1].begins, arrival = clock + driver.left * time;
    const bool arrives = at_most(arrival, end);
    driver.left = arrives ? 0 : driver.left - (end - clock) * (1 / time);
    clock = arrives ? arrival : end;
    if (arrives || halts) break;
  }
  if (halts_on_seconds_ && limit.value < kNever)
    clock = std::ceil((clock.value - kRoundoff) / kSecond) * kSecond;
  driver.arrival = clock.value;
  if (at_most(clock, driver.clock)) return;
  driver.driving = driver.driving + (clock - driver.clock);
  driver.driven = driven_on_leaving(driver) + (clock - driver.clock);
  driver.halted = driver.clock = clock;
}

bool TrafficWalk::step(Driver& driver, const Move& move) {
  work_ += kWorkPerMove;
  driver.has_rested = false;
  return move.kind == Move::Kind::stop ? serve(driver) : take_break(driver, move);
}

// In the first window within reach.
inline bool TrafficWalk::serve(Driver& driver) {
  const Leg& leg = route_->legs[driver.leg];
  drive(driver, kNever);
  const Window* window = leg.windows.data();
  while (window != &leg.windows.back() && !keeps(driver.clock, window->closes + kGrace)) ++window;
  const Linear begin =
      (driver.has_waited = at_most(driver.clock, window->opens)) ? window->opens : driver.clock;
  if (!keeps(begin, latest_begins_[driver.leg])) return false;
  if (const Lateness* lateness = leg.lateness) {
    const Linear delay = max((lateness->on_arrival ? driver.clock : begin) - lateness->due, 0);
    driver.late_cost = driver.late_cost + delay * (lateness->per_hour / kSecond);
  }
  driver.begin = begin.value;
  driver.clock = begin + leg.stay;
  driver.worked = driver.clock - driver.rested;
  driver.left = 1;
  return ++driver.leg < std::ssize(route_->legs) || !keeps_caps_ || keeps_caps(driver.clock);
}

bool TrafficWalk::keeps_caps(Linear end) {
  const auto ends_by = [&](Linear limit) { return keeps(end, limit + (kSecond - 1)); };  // as its floor
  const auto keeps_off = [&](Window night) {
    return at_most(night.closes, start_) || ends_by(night.opens) ||
           ends_by(start_ + type_->max_night_duty * 1.0 * kSecond);
  };
  return ends_by(start_ + type_->max_route_time * 1.0 * kSecond) &&
         std::ranges::all_of(type_->night, keeps_off);
}

Ticks TrafficWalk::length_of(const Driver& driver, Move::Kind kind) const {
  using enum Move::Kind;
  if (kind == rest) return rules_.rest_due(driver.first_part_taken);
  return kind == own_break ? type_->breaks[driver.taken].service : kind == first_part ? rules_.first_part : 0;
}

// What the break counts as follows from its length, so no moves can make an invalid timing pass.
bool TrafficWalk::take_break(Driver& driver, const Move& move) {
  const Ticks length = length_of(driver, move.kind);
  const bool rests = type_->rules && length >= length_of(driver, Move::Kind::rest);
  Window window{0, kNever};
  if (move.kind == Move::Kind::own_break) {
    if (!route_->legs[driver.leg].allows(driver.taken)) return false;
    const std::vector<Window>& windows = type_->breaks[driver.taken++].windows;
    window = *std::ranges::lower_bound(windows.begin(), windows.end() - 1, move.release, {}, &Window::closes);
  }
  const Linear off_duty = driver.rested + (rules_.max_working - (rests ? 0 : length));
  Linear limit = min(min(off_duty, std::min(move.until, window.closes)),
                     driver.clock + (rules_.max_driving - driven_on_leaving(driver)));
  if (halts_on_seconds_) limit = whole(limit.value) / kSecond * kSecond;
  drive(driver, max(limit, driver.clock));
  const Linear release = move.kind == Move::Kind::top_up ? driver.halted + rules_.rest
                         : move.kind == Move::Kind::rest ? move.release
                                                         : max(min(move.release, off_duty), window.opens);
  const Linear begin = max(driver.clock, release);
  driver.worked = (move.kind == Move::Kind::rest ? driver.clock
                   : rests                       ? begin
                                                 : begin + length) -
                  driver.rested;
  driver.begin = begin.value;
  driver.clock = begin + length;
  if ((driver.has_rested = rests)) driver.rested = driver.clock, driver.driven = 0;
  driver.first_part_taken =
      !rests && (driver.first_part_taken || (length >= rules_.first_part && at_most(kSecond, driver.driven)));
  return keeps(begin, window.closes + kGrace) && keeps(driver.clock, latest_begins_[driver.leg]);
}

bool TrafficWalk::keeps_rules(const Driver& driver) {
  if (driver.taken < std::ssize(type_->breaks) &&
      (driver.leg == std::ssize(route_->legs)
           ? !route_->is_partial
           : !keeps(driver.clock, type_->breaks[driver.taken].windows.back().closes + kGrace)))
    return false;
  if (type_->rules && !(keeps(driver.driven, rules_.max_driving) && keeps(driver.worked, rules_.max_working)))
    return false;
  return !keeps_caps_ || type_->max_travel == kNever || keeps(driver.driving, type_->max_travel);
}

// A top-up appears only if it takes time. It is written too short to be the next part of a split break, and
// the rest of it as waiting.
bool TrafficWalk::finish(Driver& driver, std::span<const Move> moves, std::vector<Visit>* visits) {
  using enum Move::Kind;
  for (std::size_t index = 0; driver.leg < std::ssize(route_->legs); ++index) {
    const Move move = index < moves.size() ? moves[index] : Move{};
    const Ticks departure = whole(driver.clock.value);
    if (!step(driver, move) || !keeps_rules(driver)) return false;
    if (!visits) continue;
    const Ticks arrival = whole(driver.arrival), end = whole(driver.clock.value);
    Visit visit{EventKind::driving_break, arrival - departure, arrival, arrival, end};
    if (move.kind == stop || move.kind == own_break) {
      visit.kind = move.kind == stop ? EventKind::stop : EventKind::own_break;
      visit.begin = whole(driver.begin);
    } else if (move.kind == top_up && rules_.splits()) {
      visit.begin =
          std::max(arrival, end + kSecond - length_of(driver, driver.first_part_taken ? rest : first_part));
    }
    if (move.kind != top_up || end > arrival) visits->push_back(visit);
  }
  return true;
}

CurvePiece TrafficWalk::piece(const Driver& end, Seconds first) const {
  const auto exact = [](double gain) {
    return std::round(gain * 0x1p30) * 0x1p-30;
  };  // so that level is level
  const Linear money = (end.driving - route_->driving) * (type_->costs.travel({1, 0}) * kMoneyScale);
  const Linear route_time = (end.clock - start_ + kRoundoff) * (1.0 / kSecond);
  const TimingCost gain{exact(end.late_cost.gain), exact(money.gain), exact(route_time.gain)};
  const Seconds last = whole(start_.value) / kSecond;
  return {first, last, TimingCost{end.late_cost.value, money.value, route_time.value} + gain * (last - first),
          gain * -1};
}

std::vector<Visit> TrafficWalk::visits(Seconds start, const Moves& moves) {
  const auto walk = [&](bool halts_on_seconds) {
    std::vector<Visit> visits;
    Driver driver = depart(start);
    halts_on_seconds_ = halts_on_seconds;
    if (!finish(driver, moves, &visits)) visits.clear();
    halts_on_seconds_ = false;
    return visits;
  };
  std::vector<Visit> exact = walk(false);
  if (trim_arrivals(exact)) return exact;
  std::vector<Visit> rounded = walk(true);
  return !rounded.empty() && trim_arrivals(rounded) ? rounded : exact;
}

// Times are reported as their floors, and the second that a departure thus gains can be worth several in
// slower traffic. The vehicle then arrives that much sooner. False if it would arrive seconds later instead,
// because a break has begun too soon.
bool TrafficWalk::trim_arrivals(std::vector<Visit>& visits) const {
  const Travel& travel = type_->travel;
  const auto reported = [](Ticks time) { return time / kSecond * kSecond; };
  const Leg* leg = route_->legs.data();
  int from = type_->start;
  double left = 1;
  bool is_in_time = true;
  for (Visit& visit : visits) {
    const Ticks departure = reported(visit.arrival - visit.drive);
    // A second of driving stays, since the first part of a split break needs one.
    const Ticks soonest = visit.arrival - std::max<Ticks>(0, visit.drive - kSecond);
    const Ticks reached = std::max(whole(travel.reach(from, leg->place, departure, left)), soonest);
    if (reported(visit.arrival) > reached + kSecond) {
      if (&visit == &visits.back() && visit.begin == visit.arrival) visit.begin = visit.end = reached;
      visit.drive -= std::exchange(visit.arrival, reached) - reached;
    }
    left = std::max(0.0, left - travel.share(from, leg->place, departure, reported(visit.arrival)));
    if (visit.kind != EventKind::stop) continue;
    is_in_time &= reached < reported(visit.arrival) + 2 * kSecond;
    from = leg++->place;
    left = 1;
  }
  return is_in_time;
}

}  // namespace dockvrp
