#include "fixed_route.hpp"

#include <utility>

namespace dockvrp {
namespace {

constexpr Ticks kHorizon = 4 * kLastSecond * kSecond;  // a late route may end after any window
constexpr std::int64_t kWorkPerWindow = 30;

VehicleType without_limits(VehicleType type, bool is_empty) {
  std::ranges::fill(type.capacity, kNever);
  type.shift.closes = kHorizon;
  if (is_empty) type.loading.fixed = 0;
  return type;
}

}  // namespace

FixedRoute::FixedRoute(const ProblemData& data, const VehicleType& type, Sequence stops,
                       const std::optional<std::vector<ListedStep>>& steps)
    : type_(without_limits(type, stops.empty())), evaluator_(data) {
  find_earliest_start(data, type, stops);
  if (!evaluator_.route().lay_out(type_, stops) && !type_.locked_trips.empty()) {
    type_.locked_trips.clear();  // whose times may leave a loading no window
    evaluator_.route().lay_out(type_, stops);
  }
  operations_ = evaluator_.route().operations;
  activities_.may_lead = steps.has_value();
  starts_ = {steps ? 0 : operations_[0].window.opens / kSecond,
             std::min(operations_[0].window.closes / kSecond, kLastSecond - operations_[0].length)};
  list_stops();
  activities_.stops.back().windows = {{0, type.shift.closes}};
  steps ? follow(*steps) : place_breaks_freely();
  if (type.begun) starts_.last = starts_.first;  // its counts of driving and work are those of that time
  type_.breaks.clear();
  for (const Activity& own : activities_.breaks) type_.breaks.push_back({{}, own.length, {}});
  windows_.resize(activities_.stops.size());
  barred_.resize(activities_.stops.size() * activities_.breaks.size());
}

// A route that is not valid at any start has no compact start, and so no limit on avoidable waiting.
void FixedRoute::find_earliest_start(const ProblemData& data, const VehicleType& type, Sequence stops) {
  CostCurve starts;
  if (data.max_avoidable_wait == kNever || type.is_committed() || !evaluator_.evaluate(type, stops, starts))
    return;
  earliest_ = evaluator_.first_trip_compact(starts) - data.max_avoidable_wait;
}

void FixedRoute::list_stops() {
  activities_.loading = evaluator_.route().first_loading();
  for (const Leg& leg : evaluator_.route().legs)
    activities_.stops.push_back(
        {{leg.windows.begin(), leg.windows.end()}, {{0, kNever}}, leg.stay, leg.drive, {}});
  forced_.assign(activities_.stops.size(), {0, kNever});
}

Activity& FixedRoute::add_break(int index) {
  const Break& own = type_.breaks.at(index);
  own_breaks_.push_back(index);
  return activities_.breaks.emplace_back(
      Activity{own.windows, {{0, kNever}}, own.service, 0, std::vector<char>(activities_.stops.size())});
}

// A break that no leg is light enough for may go on any leg after the breaks before it.
void FixedRoute::place_breaks_freely() {
  const std::vector<Leg>& legs = evaluator_.route().legs;
  std::size_t first = 0;
  for (int index = 0; index < std::ssize(type_.breaks); ++index) {
    std::vector<char>& on_leg = add_break(index).on_leg;
    for (std::size_t leg = 0; leg < legs.size(); ++leg) on_leg[leg] = legs[leg].allows(index);
    if (std::find(on_leg.begin() + first, on_leg.end(), true) == on_leg.end())
      std::ranges::fill(on_leg, true);
    first = std::find(on_leg.begin() + first, on_leg.end(), true) - on_leg.begin();
  }
}

// An unloading need not be listed, and a break next to it may then be taken before or after it.
void FixedRoute::follow(const std::vector<ListedStep>& steps) {
  using enum ListedStep::Kind;
  const auto has_fraction = [](const Activity& stop) { return stop.drive % kSecond != 0; };
  const Ticks grace =
      type_.travel.has_traffic() || std::ranges::any_of(activities_.stops, has_fraction) ? kSecond - 1 : 0;
  const auto unloads = [&](int leg) {
    const auto operation = std::ranges::find(operations_, leg, &DockOperation::leg);
    return operation != operations_.end() && !operation->loads && operation->task == kNone;
  };
  int leg = 0;
  for (auto step = steps.begin(); step != steps.end(); ++step) {
    const Window forced{step->forced.opens,
                        step->forced.closes < kLastSecond * kSecond ? step->forced.closes + grace : kNever};
    const auto next =
        std::find_if(step, steps.end(), [](const auto& other) { return other.kind != own_break; });
    const int next_leg = leg + (unloads(leg) && (next == steps.end() || next->kind != unload));
    if (step->kind == start) {
      starts_ = {std::max<Seconds>(step->forced.opens / kSecond - operations_[0].length, 0),
                 step->forced.closes / kSecond - operations_[0].length};
    } else if (step->kind == own_break) {
      Activity& own = add_break(step->own_break);
      own.on_leg.at(leg) = own.on_leg.at(next_leg) = true;
      own.allowed = {forced};
    } else if (step->kind != unload || unloads(leg)) {
      activities_.stops.at(next_leg).allowed = {forced_.at(next_leg) = forced};
      leg = next_leg + 1;
    }
  }
}

void FixedRoute::restrict(std::size_t operation, std::span<const Window> windows, Seconds pause) {
  RouteLegs& route = evaluator_.route();
  const int leg = operations_[operation].leg;
  intersect(windows, {&forced_[leg], 1}, activities_.stops[leg].allowed);
  route.pause_before(operation, (pause - std::exchange(operations_[operation].pause, pause)) * kSecond);
  activities_.loading = route.first_loading();
  if (leg > 0) activities_.stops[leg - 1].length = route.legs[leg - 1].stay;
  table_is_stale_ = route.is_restricted = true;
}

bool FixedRoute::valid_starts(CostCurve& starts) {
  return prepare(Widening::none) && evaluator_.evaluate(starts);
}

std::optional<Timing> FixedRoute::keeping_rules(Seconds start, Widening widening,
                                                std::span<const Visit> unrested) {
  if (start < starts_.first || start > starts_.last || !prepare(widening, unrested)) return std::nullopt;
  evaluator_.route().operations[0].window.opens = 0;
  return assess(start, evaluator_.schedule(start, true), true);
}

std::optional<Timing> FixedRoute::valid_timing(Seconds start) {
  std::optional<Timing> in_time = keeping_rules(start, Widening::none);
  if (in_time && (in_time->miss > 0 || in_time->broken_rules() > 0)) in_time.reset();
  return in_time;
}

std::optional<Timing> FixedRoute::timing(Seconds start) {
  if (start < starts_.first || start > starts_.last) return std::nullopt;
  if (auto in_time = keeping_rules(start, Widening::none)) return in_time;
  std::optional<Timing> unrested = assess(start, table().schedule(start), !type_.rules);
  if (unrested && type_.travel.has_traffic()) return late_in_traffic(start, unrested->visits);
  if (!unrested || !type_.rules) return unrested;
  std::optional<Timing> rested = keeping_rules(start, Widening::to_unrested, unrested->visits);
  if (!rested && !activities_.may_lead) rested = resting_late(start, unrested->visits);
  return rested ? rested : unrested;
}

// Where windows never close, a break may come before stops that it need not delay. A running trip has only
// one start to time, so it also tries to keep its first stops as they are without rests.
std::optional<Timing> FixedRoute::resting_late(Seconds start, std::span<const Visit> unrested) {
  std::optional<Timing> best;
  for (undelayed_ = 0; undelayed_ < (type_.begun ? windows_.size() : 1); ++undelayed_) {
    std::optional<Timing> timing = keeping_rules(start, Widening::never_closing, unrested);
    if (!timing) break;
    if (!best || timing->miss <= best->miss) best = std::move(timing);
  }
  undelayed_ = 0;
  return best;
}

// The table knows only the least times, so it just says what has to be early and where the own breaks go.
std::optional<Timing> FixedRoute::late_in_traffic(Seconds start, std::span<const Visit> unrested) {
  std::optional<Timing> timing = resting_late(start, unrested);
  if (timing || !type_.rules) return timing;
  const auto rules = std::exchange(type_.rules, std::nullopt);
  if ((timing = keeping_rules(start, Widening::never_closing, unrested))) timing->skips_rests = true;
  type_.rules = rules;
  return timing;
}

std::vector<Seconds> FixedRoute::breakpoints() {
  std::vector<Seconds> starts{starts_.first, starts_.last, earliest_ - 1, earliest_,
                              operations_[0].window.opens / kSecond};
  for (const Ticks time : table().breakpoints())
    starts.insert(starts.end(), {time / kSecond, (time + kSecond - 1) / kSecond});
  if (CostCurve valid; valid_starts(valid))
    for (const CurvePiece& piece : valid.pieces)
      starts.insert(starts.end(), {piece.first - 1, piece.first, piece.last, piece.last + 1});
  std::erase_if(starts, [&](Seconds start) { return start < starts_.first || start > starts_.last; });
  std::ranges::sort(starts);
  starts.erase(std::ranges::unique(starts).begin(), starts.end());
  return starts;
}

MissTable& FixedRoute::table() {
  if (std::exchange(table_is_stale_, false)) table_.build(activities_);
  return table_;
}

// Calls `action` with each visit and its activity, which is null for a driving break.
void FixedRoute::match(std::span<const Visit> visits, auto action) const {
  const Activity *stop = activities_.stops.data(), *own = activities_.breaks.data();
  for (const Visit& visit : visits)
    action(visit, visit.kind == EventKind::stop        ? stop++
                  : visit.kind == EventKind::own_break ? own++
                                                       : nullptr);
}

// Hands the evaluator the windows to keep. With a timing that has no rests, each own break stays on its leg
// there. False if some activity is left without a window.
bool FixedRoute::prepare(Widening widening, std::span<const Visit> unrested) {
  RouteLegs& route = evaluator_.route();
  std::size_t leg = 0, taken = 0;
  const std::size_t breaks = activities_.breaks.size();
  bool possible = true;
  work_ += kWorkPerWindow * std::ssize(windows_);
  const auto add = [&](EventKind kind, Ticks begin) {
    if (kind == EventKind::stop) {
      possible &= set_windows(windows_[leg], activities_.stops[leg],
                              leg < undelayed_ ? Widening::to_unrested : widening, begin);
      route.legs[leg].windows = windows_[leg];
      route.legs[leg].barred = barred_.data() + leg * breaks;
      ++leg;
      return;
    }
    const Activity& own = activities_.breaks[taken];
    possible &= set_windows(type_.breaks[taken].windows, own, widening, begin);
    for (std::size_t other = 0; other < windows_.size(); ++other)
      barred_[other * breaks + taken] = unrested.empty() ? !own.on_leg[other] : other != leg;
    ++taken;
  };
  for (const Visit& visit : unrested) add(visit.kind, visit.begin);
  while (taken < breaks) add(EventKind::own_break, 0);
  while (leg < activities_.stops.size()) add(EventKind::stop, 0);
  if (!possible) return false;
  type_.shift = windows_.back().front();
  route.operations[0].window = {
      std::max(operations_[0].window.opens, std::max(starts_.first, earliest_) * kSecond),
      std::min(starts_.last * kSecond, type_.shift.closes)};
  return true;
}

bool FixedRoute::set_windows(std::vector<Window>& windows, const Activity& activity, Widening widening,
                             Ticks begin) {
  widened_ = activity.windows;
  if (widening != Widening::none) {
    Window& nearest = widened_[activities_.nearest(widened_, begin, begin).first];
    nearest = {std::min(nearest.opens, begin), std::max(nearest.closes, begin)};
  }
  if (widening == Widening::never_closing) widened_.back().closes = kHorizon;
  intersect(widened_, activity.allowed, windows);
  return !windows.empty();
}

// Empty without visits, or if breaks that were timed apart on one leg break a forced time together.
std::optional<Timing> FixedRoute::assess(Seconds start, std::vector<Visit> visits, bool keeps_rules) const {
  Timing timing{.visits = {}, .miss = std::max<Ticks>(operations_[0].window.opens - start * kSecond, 0)};
  bool is_allowed = !visits.empty();
  match(visits, [&](const Visit& visit, const Activity* activity) {
    if (!activity) return;
    is_allowed &= visit.begin <= activity->allowed.back().closes;
    timing.miss += std::abs(activities_.nearest(activity->windows, visit.begin, visit.begin).second);
  });
  if (!is_allowed) return std::nullopt;
  timing.cost = evaluator_.cost_of(start, visits);
  timing.skips_rests = !keeps_rules;
  timing.too_long = timing.cost.preference > type_.longest_route(start, start) ||
                    (type_.travel.has_traffic() && driving_of(visits) > type_.max_travel);
  timing.too_early = start < earliest_;
  timing.visits = std::move(visits);
  return timing;
}

std::vector<Seconds> FixedRoute::misses(Seconds start, std::span<const Visit> visits) const {
  std::vector<Seconds> misses{std::min<Seconds>(start - operations_[0].window.opens / kSecond, 0)};
  match(visits, [&](const Visit& visit, const Activity* activity) {
    const Ticks begin = visit.begin / kSecond * kSecond;
    misses.push_back(activity ? activities_.nearest(activity->windows, begin, begin).second / kSecond : 0);
  });
  return misses;
}

}  // namespace dockvrp
