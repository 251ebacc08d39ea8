#include "walk.hpp"

namespace dockvrp {
namespace {

// In ticks. A single start is judged less strictly, so that it keeps whatever was promised for a range.
constexpr double kRoundoff = 0.01, kSingleRoundoff = 0.4;
constexpr std::int64_t kWorkPerCorner = 30;

Ticks whole(double time) { return static_cast<Ticks>(time + kRoundoff); }

// Without rounding errors where it is a whole number, so that level pieces are level.
double slope_of(double rise, double run) {
  const double nearest = run > 0 ? std::round(rise / run) : 0;
  return run == 0 || std::abs(rise - nearest * run) < kRoundoff ? nearest : rise / run;
}

}  // namespace

TrafficWalk::Corner TrafficWalk::Corner::toward(const Corner& next, double share) const {
  Corner between = next;
  for (const auto field : {&Corner::start, &Corner::clock, &Corner::driving, &Corner::driven, &Corner::rested,
                           &Corner::halted, &Corner::late_cost, &Corner::left, &Corner::goal})
    between.*field = this->*field + share * (next.*field - this->*field);
  return between;
}

// Adds a corner wherever `level`, which is linear between corners, passes zero.
void TrafficWalk::split(auto level) {
  for (std::size_t index = 1; index < corners_.size(); ++index) {
    const double before = level(corners_[index - 1]), after = level(corners_[index]);
    if (std::min(before, after) < -kRoundoff && std::max(before, after) > kRoundoff && corners_[index].joined)
      corners_.insert(corners_.begin() + index,
                      corners_[index - 1].toward(corners_[index], before / (before - after)));
  }
}

// Keeps the starts at which `level` is not positive.
void TrafficWalk::keep(auto level) {
  const auto fails = [&](const Corner& corner) { return level(corner) > tolerance_; };
  if (std::ranges::none_of(corners_, fails)) return;
  has_dropped_ = true;
  if (visits_) return;
  split(level);
  for (std::size_t index = 1; index < corners_.size(); ++index)
    corners_[index].joined &= !fails(corners_[index - 1]);
  std::erase_if(corners_, fails);
}

// Adds a corner wherever this time passes the beginning of a period. `level` is linear, and zero there.
void TrafficWalk::cut_at_periods(double Corner::*time, auto level) {
  if (corners_.size() < 2) return;
  scratch_.clear();
  const Period* period = type_->travel.period_at(corners_[0].*time);
  for (const Corner& next : corners_) {
    const auto pass = [&](Ticks edge) {
      if (!next.joined) return;
      const Corner& last = (&next)[-1];
      const double before = level(last, edge), after = level(next, edge);
      if (before * after < 0)
        scratch_.emplace_back(last.toward(next, before / (before - after))).*time = edge;
    };
    while (period[1].begins <= next.*time) pass((++period)->begins);
    while (period->begins > next.*time) pass((period--)->begins);
    scratch_.push_back(next);
  }
  std::swap(corners_, scratch_);
}

// Ends the next stretch of driving by this time, or at once if that has passed.
void TrafficWalk::stop_by(auto limit) {
  split([&](const Corner& corner) { return corner.goal - limit(corner); });
  split([&](const Corner& corner) { return corner.clock - limit(corner); });
  for (Corner& corner : corners_)
    corner.goal = std::max(corner.clock, std::min<double>(corner.goal, limit(corner)));
}

void TrafficWalk::wait_until(Ticks time) {
  split([&](const Corner& corner) { return corner.clock - time; });
  for (Corner& corner : corners_) corner.clock = std::max<double>(corner.clock, time);
}

bool TrafficWalk::follow(const RouteLegs& route, std::size_t count, const BreakPlan& plan, Window starts) {
  route_ = &route;
  type_ = route.type;
  rules_ = type_->rules.value_or(DrivingRules{kNever, kNever, kNever, kNever, kNever, false});
  is_partial_ = count < route.legs.size();
  depart(starts);
  auto planned = plan.begin();
  for (std::size_t index = 0; index < count && !corners_.empty(); ++index) {
    const Leg& leg = route.legs[index];
    from_ = std::exchange(to_, leg.place);
    least_driving_ += leg.drive;
    for (Corner& corner : corners_) corner.left = 1;
    for (; planned != plan.end() && std::cmp_equal(planned->leg, index); ++planned) take_break(*planned, leg);
    aim();
    drive();
    serve(leg, index + 1 == count);
  }
  return !corners_.empty();
}

void TrafficWalk::depart(Window starts) {
  static const DayBegun rested{};
  const DayBegun& begun = type_->begun ? *type_->begun : rested;
  const double driven = std::min(begun.driven, rules_.max_driving);
  const double worked = std::min(begun.worked, rules_.max_working);
  corners_.clear();
  for (const double start : {starts.opens, starts.closes}) {
    const double clock = start + route_->first_loading();
    if (corners_.empty() || start > starts.opens)
      corners_.push_back(
          {start, clock, 0, driven, start - worked, clock - begun.standing, 0, 1, 0, !corners_.empty()});
  }
  to_ = type_->start;
  taken_ = least_driving_ = 0;
  first_part_taken_ = begun.first_part_taken;
  has_dropped_ = false;
  tolerance_ = visits_ ? kSingleRoundoff : kRoundoff;
}

// Makes the end of the leg the goal.
void TrafficWalk::aim() {
  const Travel& travel = type_->travel;
  cut_at_periods(&Corner::clock, [](const Corner& corner, Ticks edge) { return corner.clock - edge; });
  for (Corner& corner : corners_) corner.goal = travel.reach(from_, to_, corner.clock, corner.left);
  cut_at_periods(&Corner::goal, [&](const Corner& corner, Ticks edge) {
    return corner.left - travel.share(from_, to_, corner.clock, edge);
  });
  work_ += kWorkPerCorner * (1 + std::ssize(corners_));
}

void TrafficWalk::drive() {
  if (std::ranges::none_of(corners_,
                           [](const Corner& corner) { return corner.goal > corner.clock + kRoundoff; }))
    return;
  split_at_restarts();
  for (Corner& corner : corners_) {
    corner.driving += corner.goal - corner.clock;
    corner.driven = driven_on_leaving(corner) + corner.goal - corner.clock;
    corner.halted = corner.clock = corner.goal;
  }
}

// Where stops count as breaks, a long one restarts a count of driving that has kept its limit.
double TrafficWalk::driven_on_leaving(const Corner& corner) const {
  const bool restarts = rules_.stops_count && rules_.rest - (corner.clock - corner.halted) <= tolerance_ &&
                        corner.driven - rules_.max_driving <= tolerance_;
  return restarts ? 0 : corner.driven;
}

void TrafficWalk::split_at_restarts() {
  if (!rules_.stops_count) return;
  for (const double edge : {0.0, 2 * kSingleRoundoff}) {
    split([&](const Corner& corner) { return rules_.rest - (corner.clock - corner.halted) - edge; });
    split([&](const Corner& corner) { return corner.driven - rules_.max_driving - edge; });
  }
  for (std::size_t index = 1; index < corners_.size(); ++index) {
    const Corner &before = corners_[index - 1], &after = corners_[index];
    if (before.driven > 0 && after.driven > 0 &&
        (driven_on_leaving(before) > 0) != (driven_on_leaving(after) > 0))
      corners_[index].joined = false;
  }
}

// What the break counts as follows from its length, so no plan can make an invalid timing pass.
void TrafficWalk::take_break(const PlannedBreak& planned, const Leg& leg) {
  const Ticks rest = first_part_taken_ ? std::min(rules_.rest, rules_.second_part) : rules_.rest;
  const bool is_possible =
      planned.is_own ? taken_ < type_->breaks.size() && leg.allows(taken_) : type_->rules.has_value();
  if (!is_possible) return keep([](const Corner&) { return HUGE_VAL; });
  Window window{0, kNever};
  Ticks length = planned.rests ? rest : planned.length;
  if (planned.is_own) {
    const Break& own = type_->breaks[taken_++];
    window = *std::ranges::lower_bound(own.windows.begin(), own.windows.end() - 1, planned.release, {},
                                       &Window::closes);
    length = own.service;
  }
  const bool rests = length >= rest;
  aim();
  stop_by([&](const Corner&) { return std::min(planned.until, window.closes); });
  stop_by([&](const Corner& corner) { return corner.rested + (rules_.max_working - (rests ? 0 : length)); });
  split_at_restarts();
  stop_by(
      [&](const Corner& corner) { return corner.clock + (rules_.max_driving - driven_on_leaving(corner)); });
  if (stops_on_seconds_) stop_by([](const Corner& corner) { return whole(corner.goal) / kSecond * kSecond; });
  cut_at_periods(&Corner::goal, [](const Corner& corner, Ticks edge) { return corner.goal - edge; });
  for (Corner& corner : corners_)
    corner.left = std::max(0.0, corner.left - type_->travel.share(from_, to_, corner.clock, corner.goal));
  drive();
  const double arrival = corners_.empty() ? 0 : corners_[0].clock;
  const bool extends = rests && !planned.is_own;
  if (extends) keep_counts();
  wait_until(std::max(std::min(planned.release, window.closes), window.opens));
  keep([&](const Corner& corner) { return corner.clock - window.closes; });
  if (rests && !extends) keep_counts();
  const auto lacks_driving = [](const Corner& corner) { return kSecond - corner.driven; };
  if (!rests && !first_part_taken_ && length >= rules_.first_part) {
    first_part_taken_ = std::ranges::any_of(
        corners_, [&](const Corner& corner) { return lacks_driving(corner) <= tolerance_; });
    if (first_part_taken_) keep(lacks_driving);
  }
  record(planned.is_own ? EventKind::own_break : EventKind::driving_break, arrival, length);
  if (visits_ && extends) visits_->back().begin = visits_->back().arrival;
  if (!rests) return;
  first_part_taken_ = false;
  for (Corner& corner : corners_) corner.rested = corner.clock, corner.driven = 0;
}

// Each start waits for the first window that it reaches.
void TrafficWalk::enter_windows(std::span<const Window> windows) {
  if (windows.size() == 1) return wait_until(windows[0].opens);
  if (corners_.empty()) return;
  const auto [first, last] = std::ranges::minmax(corners_, {}, &Corner::clock);
  for (const Window window : windows)
    for (const double edge : {1.0 * window.opens, 1.0 * window.closes, window.closes + 2 * kSingleRoundoff})
      if (first.clock < edge && edge < last.clock)
        split([&](const Corner& corner) { return corner.clock - edge; });
  for (Ticks before = kNone; Corner & corner : corners_) {
    const Ticks opens = windows_from(windows, std::ceil(corner.clock - tolerance_)).opens;
    corner.joined &= std::exchange(before, opens) == opens;
    corner.clock = std::max<double>(corner.clock, opens);
  }
}

void TrafficWalk::serve(const Leg& leg, bool is_end) {
  const std::span windows = is_end && is_partial_ ? std::span(&type_->shift, 1) : leg.windows;
  const auto charge_lateness = [&](bool on_arrival) {
    if (!leg.lateness || leg.lateness->on_arrival != on_arrival) return;
    const auto late = [&](const Corner& corner) { return corner.clock - leg.lateness->due; };
    split(late);
    for (Corner& corner : corners_)
      corner.late_cost += leg.lateness->per_hour * std::max(0.0, late(corner)) / kSecond;
  };
  keep([&](const Corner& corner) {
    return windows.empty() ? HUGE_VAL : corner.clock - windows.back().closes;
  });
  const double arrival = corners_.empty() ? 0 : corners_[0].clock;
  charge_lateness(true);
  if (!windows.empty()) enter_windows(windows);
  charge_lateness(false);
  record(EventKind::stop, arrival, is_end ? 0 : leg.stay);
}

// Spends the time of a stop or break that begins now.
void TrafficWalk::record(EventKind kind, double arrival, Ticks length) {
  if (visits_) {
    const Ticks begin = whole(corners_[0].clock);
    const Ticks left =
        visits_->empty() ? whole(corners_[0].start) + route_->first_loading() : visits_->back().end;
    visits_->push_back({kind, whole(arrival) - left, whole(arrival), begin, begin + length});
  }
  for (Corner& corner : corners_) corner.clock += length;
}

// The counts only rise until they restart, so that is when they are checked.
void TrafficWalk::keep_counts() {
  keep([&](const Corner& corner) { return corner.driven - rules_.max_driving; });
  keep([&](const Corner& corner) { return corner.clock - corner.rested - rules_.max_working; });
}

bool TrafficWalk::finish(bool keeps_caps, CostCurve& curve) {
  if (!has_all_breaks()) return false;
  has_dropped_ = false;
  keep_counts();
  const bool has_rests_enough = !has_dropped_;
  if (keeps_caps) {
    const double longest = (type_->max_route_time + 1.0) * kSecond - 1;  // the end is reported as its floor
    keep([&](const Corner& corner) { return corner.clock - corner.start - longest; });
    keep([&](const Corner& corner) { return corner.driving - type_->max_travel; });
  }
  trace(curve);
  return has_rests_enough;
}

void TrafficWalk::trace(CostCurve& curve) const {
  const double per_tick = type_->costs.travel({1, 0}) * kMoneyScale;
  const auto cost = [&](const Corner& corner) {
    return TimingCost{corner.late_cost, per_tick * (corner.driving - least_driving_),
                      (corner.clock - corner.start + kRoundoff) / kSecond};
  };
  const std::size_t known = curve.pieces.size();
  for (const Corner& to : corners_) {
    if (!to.joined && &to != &corners_.back() && (&to)[1].joined) continue;
    const Corner& from = (&to)[-to.joined];
    const Seconds first = std::ceil((from.start - kRoundoff) / kSecond), last = whole(to.start) / kSecond;
    if (first > last) continue;
    const TimingCost rise = cost(to) - cost(from);
    const double run = first < last ? (to.start - from.start) / kSecond : 0;
    const TimingCost slope{slope_of(rise.violation, run), slope_of(rise.money, run),
                           slope_of(rise.preference, run)};
    const double skipped = (first * kSecond - from.start) / std::max(to.start - from.start, kRoundoff);
    const CurvePiece piece{first, last, cost(from) + rise * std::clamp(skipped, 0.0, 1.0), slope};
    CurvePiece* before = curve.pieces.size() > known && from.joined ? &curve.pieces.back() : nullptr;
    if (before && before->slope == slope && before->first < before->last && first <= before->last + 1 &&
        std::abs(before->at(first).preference - piece.at_first.preference) < kRoundoff)
      before->last = last;
    else
      curve.pieces.push_back(piece);
  }
}

bool TrafficWalk::time(const RouteLegs& route, std::size_t count, const BreakPlan& plan, Seconds start,
                       std::vector<Visit>& visits) {
  const auto walk = [&](bool stops_on_seconds) {
    visits.clear();
    visits_ = &visits;
    stops_on_seconds_ = stops_on_seconds;
    follow(route, count, plan, {start * kSecond, start * kSecond});
    keep_counts();
    visits_ = nullptr;
    stops_on_seconds_ = false;
    return !has_dropped_ && has_all_breaks();
  };
  if (!walk(false)) return false;
  if (!trim_arrivals(visits) && !(walk(true) && trim_arrivals(visits))) walk(false), trim_arrivals(visits);
  return true;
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
