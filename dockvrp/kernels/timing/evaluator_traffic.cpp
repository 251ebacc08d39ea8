// RouteEvaluator under traffic. The labels choose the breaks, and walk.hpp times them.
//
// Labels need a fixed time for each leg. They get the times of one start, and their choice is timed anew,
// which changes those times, until it is valid. That plan then serves all the starts that it suits. Every
// timing is exact and valid, but a better place for a break may be missed.
#include "evaluator.hpp"

namespace dockvrp {
namespace {

constexpr int kMostRounds = 3;  // in which the labels and the walk correct each other

// A rest goes as far along its leg as it may, as in the labels. Other breaks keep their times.
BreakPlan plan_of(std::span<const Visit> visits) {
  BreakPlan plan;
  for (int leg = 0; const Visit& visit : visits) {
    leg += visit.kind == EventKind::stop;
    if (visit.kind == EventKind::stop) continue;
    const Visit& next = (&visit)[1];
    const bool goes_far = next.kind != EventKind::own_break && (visit.rest || next.drive == 0);
    const Ticks length = visit.rest ? visit.rest : visit.end - visit.begin, begin = visit.end - length;
    plan.push_back({leg, visit.kind == EventKind::own_break, visit.rest > 0, length,
                    goes_far ? kNever : visit.arrival, begin > visit.arrival ? begin : visit.release});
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

// It seeks plans for the cheapest start and for the compact one, and then for the starts that are left.
void RouteEvaluator::trace_in_traffic(Window window, CostCurve& curve) {
  const auto add = [&](const BreakPlan& plan) {
    if (walk_.follow(route_, count_, plan, window)) walk_.finish(keeps_caps_, curve);
  };
  if (!walk_.follow(route_, count_, {}, window)) return;  // a break never makes anything earlier
  scratch_.pieces.clear();
  if (route_.type->rules || !route_.type->breaks.empty()) walk_.trace(scratch_);
  if (walk_.finish(keeps_caps_, curve) || scratch_.pieces.empty()) return;
  std::ranges::for_each(plans_, add);

  const auto probe = [&](Interval starts, Seconds wish) {
    const std::size_t known = plans_.size();
    const Seconds start = choose_breaks(starts, wish, curve.pieces.empty());
    if (plans_.size() > known) add(plans_.back());
    return start;
  };
  const auto [first, last] = scratch_.hull();
  const Seconds compact = compact_start(scratch_);
  scratch_.charge(route_.type->costs.per_route_hour());
  const Seconds best = probe({first, last}, scratch_.best_piece().best_start());
  if (best == kNone) return;
  if (compact < best && !route_.type->breaks.empty()) probe({compact, compact}, compact);
  Interval gap = gap_up_to(curve, last);
  for (std::size_t tries = 0; tries <= count_ && gap.last >= first; ++tries) {
    gap.first = std::max(gap.first, first);
    const Seconds found = probe({gap.first, tries < count_ ? gap.last : gap.first}, kNever);
    gap = gap_up_to(curve, std::max(found, gap.first) - 1);
  }
}

// Adds a plan for one of these starts: about the cheapest near to `wish`, or for kNever the latest. Returns
// that start, or kNone if the labels allow none. It `insists` where the route has no other timing.
Seconds RouteEvaluator::choose_breaks(Interval starts, Seconds wish, bool insists) {
  Seconds start = std::min(wish, starts.last);
  std::optional<BreakPlan> plan;
  double cost = HUGE_VAL;
  walk_.time(route_, count_, {}, start, visits_);
  for (int round = 0; round < kMostRounds && cost == HUGE_VAL; ++round) {
    Seconds tried = wish == kNever ? kNever : start;
    const std::vector<Visit> proposed = propose(starts, tried, insists);
    if (proposed.empty()) break;
    cost = cost_in_traffic(plan.emplace(plan_of(proposed)), start = tried);
  }
  if (!plan) return kNone;
  if (insists) shift_breaks(start, *plan, cost);
  const bool may_serve = cost < HUGE_VAL || starts.first < starts.last;
  if (may_serve && !plan->empty() && std::ranges::count(plans_, *plan) == 0) plans_.push_back(*plan);
  return start;
}

// The labels' timing if each leg takes as long as in `visits_`, for the `start` that it chooses as above.
// Those times hold only for other breaks. If they leave no start, the windows close a little later, and
// failing that the legs take their least times.
std::vector<Visit> RouteEvaluator::propose(Interval starts, Seconds& start, bool insists) {
  const VehicleType& type = *route_.type;
  const auto label = [&](Ticks leeway) -> std::vector<Visit> {
    const Seconds longest = longest_route() + leeway / kSecond;
    if (starts.first == starts.last) return place_breaks(start = starts.last, longest);
    if (!labels_.time(route_, count_, {starts.first * kSecond, starts.last * kSecond}, longest)) return {};
    start = start == kNever ? std::ranges::max(labels_.labels(), {}, &Label::last).last / kSecond
                            : cheapest_near(start, longest);
    return place_breaks(start, longest);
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
    std::vector<std::vector<Window>> widened;
    for (Leg& leg : std::span(route_.legs).first(count_)) {
      if (leg.windows.empty()) continue;
      widened.emplace_back(leg.windows.begin(), leg.windows.end()).back().closes += leeway;
      leg.windows = widened.back();
    }
    visits = label(leeway);
  }
  std::swap(route_.legs, least_legs_);
  return visits.empty() && insists ? label(0) : visits;
}

// The labels do not know that a break loses less in slow traffic. So each one also tries to begin and to end
// with a period, on its own leg or a neighbouring one. `visits_` must be the plan's.
void RouteEvaluator::shift_breaks(Seconds start, BreakPlan& plan, double& least) {
  const Travel& travel = route_.type->travel;
  const std::vector<Visit> given = visits_;
  if (given.size() < count_ + plan.size()) return;
  for (std::size_t index = 0; index < plan.size(); ++index) {
    const int own = plan[index].leg, at = own + index;
    const int first = std::max(own - 1, index > 0 ? plan[index - 1].leg : 0);
    const int last = std::min<int>(own + 1, index + 1 < plan.size() ? plan[index + 1].leg : count_ - 1);
    const Visit& before = given[std::max(at - 1, 0)];
    for (const Period& period : std::span(travel.period_at(before.arrival - before.drive) + 1,
                                          travel.period_at(given[at + 1].end + plan[index].length) + 1)) {
      for (const Ticks until : {period.begins, period.begins - plan[index].length}) {
        for (int leg = first; leg <= last; ++leg) {
          const PlannedBreak kept = plan[index];
          plan[index].leg = leg;
          plan[index].until = until;
          const double cost = cost_in_traffic(plan, start);
          cost < least ? void(least = cost) : void(plan[index] = kept);
        }
      }
    }
  }
}

// Leaves the timing in `visits_`. Infinite if that breaks a rule. Among equal costs the earlier end is less.
double RouteEvaluator::cost_in_traffic(const BreakPlan& plan, Seconds start) {
  if (!walk_.time(route_, count_, plan, start, visits_)) return HUGE_VAL;
  const TimingCost cost = cost_of(start, visits_);
  const bool is_too_long = cost.preference > route_.type->longest_route(start, start) ||
                           driving_of(visits_) > route_.type->max_travel;
  return keeps_caps_ && is_too_long ? HUGE_VAL : cost.money + cost.preference / kMoneyScale;
}

// The plans that `evaluate` has found for the route come first, so a start keeps what it was promised.
std::vector<Visit> RouteEvaluator::schedule_in_traffic(Seconds start) {
  std::vector<Visit> best;
  double least = HUGE_VAL;
  const auto consider = [&](const BreakPlan& plan) {
    if (const double cost = cost_in_traffic(plan, start); cost < least) least = cost, best = visits_;
  };
  consider({});
  std::ranges::for_each(plans_, consider);
  const bool may_break = route_.type->rules || !route_.type->breaks.empty();
  if (best.empty() && may_break && choose_breaks({start, start}, start, true) != kNone && !plans_.empty())
    consider(plans_.back());
  return best;
}

}  // namespace dockvrp
