// RouteEvaluator under traffic. The labels choose the breaks, and walk.hpp times them.
//
// Labels need a fixed time for each leg. They get the times of one start, and their choice is timed anew,
// which changes those times, until it is valid. That plan then serves all the starts that it suits. Every
// timing is exact and valid, but a cheaper place for a break may be missed.
#include "evaluator.hpp"

namespace dockvrp {
namespace {

constexpr int kMostRounds = 3;  // in which the labels and the walk correct each other

// An added rest goes as far along its leg as it may, as in the labels. Other breaks keep their times.
BreakPlan plan_of(std::span<const Visit> visits) {
  BreakPlan plan;
  for (int leg = 0; const Visit& visit : visits) {
    leg += visit.kind == EventKind::stop;
    if (visit.kind == EventKind::stop) continue;
    const Visit& next = (&visit)[1];
    const bool is_own = visit.kind == EventKind::own_break;
    const bool goes_far = next.kind != EventKind::own_break && (visit.rest || next.drive == 0);
    const Ticks length = visit.rest ? visit.rest : visit.end - visit.begin;
    const bool waits = visit.end - length > visit.arrival;
    plan.push_back({leg, is_own, visit.rest > 0, length, goes_far ? kNever : visit.arrival,
                    waits ? visit.end - length : is_own ? visit.release : 0});
  }
  return plan;
}

// The latest starts up to this one that the curve lacks.
Interval gap_up_to(const CostCurve& curve, Seconds start) {
  Interval gap{-kNever, start};
  for (Seconds before = kNever; std::exchange(before, gap.last) != gap.last;)
    for (const CurvePiece& piece : curve.pieces)
      if (piece.first <= gap.last && gap.last <= piece.last) gap.last = piece.first - 1;
  for (const CurvePiece& piece : curve.pieces)
    if (piece.last < gap.last) gap.first = std::max(gap.first, piece.last + 1);
  return gap;
}

}  // namespace

void RouteEvaluator::trace_in_traffic(std::size_t count, Window window, CostCurve& curve) {
  const bool keeps_caps = count == route_.legs.size();
  const auto add = [&](const BreakPlan& plan) {
    return walk_.follow(route_, count, plan, window) && walk_.finish(keeps_caps, curve);
  };
  curve.pieces.clear();
  if (!walk_.follow(route_, count, {}, window)) return;  // a break never makes anything earlier
  const bool may_break = route_.type->rules || !route_.type->breaks.empty();
  unbroken_.pieces.clear();
  if (may_break) walk_.trace(unbroken_);
  if (walk_.finish(keeps_caps, curve) || unbroken_.pieces.empty()) return;
  std::ranges::for_each(plans_, add);

  const auto [first, last] = unbroken_.hull();
  const auto probe = [&](Interval starts, Seconds wish) {
    const std::size_t known = plans_.size();
    const Seconds start = choose_breaks(count, starts, wish, keeps_caps, curve.pieces.empty());
    if (plans_.size() > known) add(plans_.back());
    return start;
  };
  const Seconds compact = compact_start(unbroken_);
  unbroken_.charge(route_.type->costs.per_route_hour());
  const Seconds best = probe({first, last}, unbroken_.best_piece().best_start());
  if (best == kNone) return;
  if (compact < best) probe({compact, compact}, compact);
  Interval gap = gap_up_to(curve, last);
  for (std::size_t tries = 0; tries <= count && gap.last >= first; ++tries) {
    gap.first = std::max(gap.first, first);
    const Seconds found = probe({gap.first, tries < count ? gap.last : gap.first}, kNever);
    gap = gap_up_to(curve, std::max(found, gap.first) - 1);
  }
}

// Finds a plan for one of these starts, and keeps it if it is the best there. That start is about the cheapest
// near to `wish`, or for kNever the latest. It is returned, or kNone if the labels allow none.
// It `insists` where the route has no other timing.
Seconds RouteEvaluator::choose_breaks(std::size_t count, Interval starts, Seconds wish, bool keeps_caps, bool insists) {
  Seconds start = std::min(wish, starts.last);
  std::optional<BreakPlan> best;
  double least = HUGE_VAL;
  walk_.time(route_, count, {}, start, visits_);
  for (int round = 0; round < kMostRounds && least == HUGE_VAL; ++round) {
    Seconds tried = wish == kNever ? kNever : start;
    const std::vector<Visit> proposed = propose(count, starts, tried, keeps_caps, insists);
    if (proposed.empty()) break;
    least = cost_in_traffic(count, best.emplace(plan_of(proposed)), start = tried, keeps_caps);
  }
  if (!best) return kNone;
  if (insists) shift_breaks(count, start, keeps_caps, *best, least);
  const auto is_as_good = [&](const BreakPlan& known) {
    return known == best || (least < HUGE_VAL && cost_in_traffic(count, known, start, keeps_caps) <= least);
  };
  if (!best->empty() && std::ranges::none_of(plans_, is_as_good)) plans_.push_back(*best);
  return start;
}

// The labels' timing if each leg takes as long as in `visits_`, for the `start` that it chooses as above.
// Those times hold only for other breaks. If they leave no start, the windows close a little later, and
// failing that the legs take their least times.
std::vector<Visit> RouteEvaluator::propose(std::size_t count, Interval starts, Seconds& start, bool keeps_caps, bool insists) {
  const VehicleType& type = *route_.type;
  const auto label = [&](Ticks leeway) -> std::vector<Visit> {
    const Seconds longest = keeps_caps ? type.max_route_time + leeway / kSecond : kNever;
    if (starts.first == starts.last) return place_breaks(count, start = starts.last, longest);
    if (!labels_.time(route_, count, {starts.first * kSecond, starts.last * kSecond}, longest)) return {};
    start = start == kNever ? std::ranges::max(labels_.labels(), {}, &Label::last).last / kSecond
                            : cheapest_near(start, longest);
    return place_breaks(count, start, longest);
  };
  least_legs_ = route_.legs;
  for (Leg& leg : route_.legs) leg.drive = 0;
  for (Leg* leg = route_.legs.data(); const Visit& visit : visits_) {
    leg->drive += visit.drive;
    leg += visit.kind == EventKind::stop;
  }
  std::vector<Visit> visits = label(0);
  if (visits.empty() && insists) {
    const Ticks leeway = (type.break_time + (type.rules ? type.rules->rest : 0)) / 2;
    widened_.resize(count);
    for (std::size_t index = 0; index < count; ++index) {
      widened_[index].assign(least_legs_[index].windows.begin(), least_legs_[index].windows.end());
      if (!widened_[index].empty()) widened_[index].back().closes += leeway;
      route_.legs[index].windows = widened_[index];
    }
    visits = label(leeway);
  }
  std::swap(route_.legs, least_legs_);
  return visits.empty() && insists ? label(0) : visits;
}

// The labels do not know that a break loses less in slow traffic. So each one also tries to begin and to end
// with a period, on its own leg or, to make the plan valid, a neighbouring one.
void RouteEvaluator::shift_breaks(std::size_t count, Seconds start, bool keeps_caps, BreakPlan& plan, double& least) {
  for (std::size_t index = 0; index < plan.size(); ++index) {
    walk_.time(route_, count, plan, start, visits_);
    const PlannedBreak given = plan[index];
    const int reach = least == HUGE_VAL;
    if (visits_.size() < count + plan.size()) return;
    const Visit &before = visits_[std::max<int>(given.leg + index, 1) - 1], &after = visits_[given.leg + index + 1];
    const Period *first = route_.type->travel.period_at(before.arrival - before.drive),
                 *last = route_.type->travel.period_at(after.end + given.length);
    for (const Period& period : std::span(first + 1, last + 1)) {
      for (const Ticks until : {period.begins, period.begins - given.length}) {
        for (int leg = given.leg - reach; leg <= given.leg + reach; ++leg) {
          if (leg < (index > 0 ? plan[index - 1].leg : 0) || leg > (index + 1 < plan.size() ? plan[index + 1].leg : static_cast<int>(count) - 1))
            continue;
          const PlannedBreak kept = std::exchange(plan[index], {leg, given.is_own, given.rests, given.length, until, given.release});
          const double cost = cost_in_traffic(count, plan, start, keeps_caps);
          cost < least ? void(least = cost) : void(plan[index] = kept);
        }
      }
    }
  }
}

// It leaves the timing in `visits_`. Infinite if that breaks a rule. Among equal costs the earlier end is less.
double RouteEvaluator::cost_in_traffic(std::size_t count, const BreakPlan& plan, Seconds start, bool keeps_caps) {
  if (!walk_.time(route_, count, plan, start, visits_)) return HUGE_VAL;
  const TimingCost cost = cost_of(start, visits_);
  const bool is_too_long =
      cost.preference > route_.type->longest_route(start, start) || driving_of(visits_) > route_.type->max_travel;
  return keeps_caps && is_too_long ? HUGE_VAL : cost.money + cost.preference / kMoneyScale;
}

// The plans that `evaluate` has found for the route take part, so a start keeps what it was promised.
std::vector<Visit> RouteEvaluator::schedule_in_traffic(Seconds start, bool at_any_length) {
  const std::size_t count = route_.legs.size();
  double least = cost_in_traffic(count, {}, start, true);
  std::vector<Visit> best = least < HUGE_VAL ? visits_ : std::vector<Visit>{};
  for (const bool keeps_caps : {true, false}) {
    if (least < HUGE_VAL || !(keeps_caps || at_any_length)) break;
    if (!keeps_caps && (least = cost_in_traffic(count, {}, start, false)) < HUGE_VAL) return visits_;
    if (route_.type->rules || !route_.type->breaks.empty()) choose_breaks(count, {start, start}, start, keeps_caps, true);
    for (const BreakPlan& plan : plans_)
      if (const double cost = cost_in_traffic(count, plan, start, keeps_caps); cost < least) least = cost, best = visits_;
  }
  return best;
}

}  // namespace dockvrp
