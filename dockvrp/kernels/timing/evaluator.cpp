#include "evaluator.hpp"

#include <tuple>

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerLeg = 18;

// Loading starts on a whole second, and the end is reported as the floor of the exact clock.
void add_starts(const std::vector<Label>& labels, Seconds longest, CostCurve& curve) {
  for (const Label& label : labels) {
    const Seconds duration = label.busy / kSecond, end = label.earliest / kSecond;
    const Interval starts{std::max((label.first + kSecond - 1) / kSecond, end - longest),
                          label.last / kSecond};
    if (starts.empty() || duration > longest) continue;
    const std::size_t known = curve.pieces.size();
    curve.add(starts, duration, end);
    for (CurvePiece& piece : std::span(curve.pieces).subspan(known)) {
      piece.at_first.violation = label.late(piece.first);
      piece.slope.violation = label.late.slope;
    }
  }
}

// Drops the starts from which the route is too long for night work and overlaps a night.
void keep_off_nights(const VehicleType& type, std::vector<CurvePiece>& pieces) {
  for (std::size_t index = pieces.size(); index-- > 0;) {
    CurvePiece piece = pieces[index];
    for (const Window night : type.night) {
      if (piece.first > piece.last) break;
      const Interval too_long = piece.reaching(type.max_night_duty + 1);
      const Interval after_dusk = piece.reaching(night.opens / kSecond + 1, true);
      const Seconds first = std::max(too_long.first, after_dusk.first);
      const Seconds after = std::min({too_long.last + 1, after_dusk.last + 1, night.closes / kSecond});
      if (first >= after) continue;
      pieces.push_back(piece.part(0, first - 1));
      piece = piece.part(after, kNever);
    }
    pieces[index] = piece;
  }
}

// Of the starts with the least lateness, the latest that gives the earliest end. For a curve not yet charged.
Seconds compact_start(const CostCurve& curve) {
  std::tuple<double, Seconds, Seconds> best{HUGE_VAL, 0, 0};
  for (const CurvePiece& piece : curve.pieces)
    for (const Seconds start : {piece.first, piece.last})
      if (piece.first <= piece.last)
        best = std::min(best, {piece.at(start).violation, start + piece.route_time(start), -start});
  return -std::get<2>(best);
}

}  // namespace

bool RouteEvaluator::take(const VehicleType& type, Sequence stops) {
  work_ += kWorkPerLeg * (std::ssize(stops) + 4);
  traffic_.forget();
  return route_.build(type, stops);
}

bool RouteEvaluator::evaluate(CostCurve& curve) {
  const VehicleType& type = *route_.type;
  const bool is_apart = route_.first_return() != kNone || type.features.has(Feature::lateness);
  const bool limited = data_->max_avoidable_wait != kNever && !type.is_committed() && !route_.is_restricted;
  Window window = route_.operations[0].window;
  if (limited && is_apart)
    window.opens = std::max(window.opens, (first_trip_compact(curve) - data_->max_avoidable_wait) * kSecond);
  trace(window, curve);
  if (curve.pieces.empty()) return false;
  curve.loading = route_.operations[0].length;
  curve.base_cost = route_.base_cost;
  curve.compact = compact_start(curve);
  if (limited && !is_apart)
    for (CurvePiece& piece : curve.pieces)
      piece = piece.part(curve.compact - data_->max_avoidable_wait, kNever);
  std::erase_if(curve.pieces, [](const CurvePiece& piece) { return piece.first > piece.last; });
  for (const Overtime& tier : type.costs.tiers()) curve.add_overtime(tier);
  curve.charge(type.costs.per_route_hour());
  return !curve.pieces.empty();
}

void RouteEvaluator::trace(Window window, CostCurve& curve) {
  const Seconds longest = route_.is_partial ? kNever : route_.type->max_route_time;
  curve.pieces.clear();
  if (window.opens > window.closes) return;
  if (route_.type->travel.has_traffic()) return traffic_.trace(route_, window, !route_.is_partial, curve);
  if (labels_.time(route_, window, longest)) add_starts(labels_.labels(), longest, curve);
  if (route_.type->features.has(Feature::night_duty) && !route_.is_partial)
    keep_off_nights(*route_.type, curve.pieces);
}

// The limit on avoidable waiting concerns the first trip alone, up to its return to the depot. Margins
// do not move the compact start.
Seconds RouteEvaluator::first_trip_compact(CostCurve& curve) {
  const std::vector<Leg> legs = route_.legs;
  std::vector<Lateness> own(legs.size());
  for (std::size_t leg = 0; leg < legs.size(); ++leg)
    if (const Lateness* lateness = legs[leg].lateness)
      route_.legs[leg].lateness = &(own[leg] = {lateness->due + lateness->margin, lateness->per_hour});
  if ((route_.is_partial = route_.first_return() != kNone)) {
    route_.legs.resize(route_.first_return() + 1);
    route_.legs.back().windows = {&route_.type->shift, 1};
    route_.legs.back().stay = 0;
  }
  trace(route_.operations[0].window, curve);
  route_.legs = legs;
  route_.is_partial = false;
  traffic_.forget();
  return compact_start(curve);
}

void RouteEvaluator::fill(const VehicleType& type, Sequence stops, std::span<const Ticks> drives,
                          BreakTable& table) {
  table.clear();
  if (!take(type, stops)) return;
  for (std::size_t index = 0, trip = 0, leg = drives.empty() ? 0 : route_.first_legs[0];
       index < drives.size(); ++index) {
    route_.driving += drives[index] - std::exchange(route_.legs[leg++].drive, drives[index]);
    if (index < stops.size() && stops[index] == kReload) leg = route_.first_legs[++trip];
  }
  table.build(route_, true);
  work_ += table.work();
}

double RouteEvaluator::estimate(const VehicleType& type, Sequence stops, BreakTable& table) {
  if (!take(type, stops)) return HUGE_VAL;
  const Ticks route_time = table.build(route_, false);
  work_ += table.work();
  if (route_time == kNever || route_time / kSecond > type.max_route_time) return HUGE_VAL;
  return route_.base_cost + timing_cost(type.costs, route_time / kSecond).money / kMoneyScale;
}

TimingCost RouteEvaluator::cost_of(Seconds start, std::span<const Visit> visits) const {
  TimingCost cost = timing_cost(route_.type->costs, visits.back().end / kSecond - start);
  if (route_.type->travel.has_traffic())
    cost.money += route_.type->costs.travel({driving_of(visits) - route_.driving, 0}) * kMoneyScale;
  const Leg* leg = route_.legs.data();
  for (const Visit& visit : visits)
    if (const Lateness* lateness = visit.kind == EventKind::stop ? leg++->lateness : nullptr)
      cost.money +=
          lateness->per_hour *
          (std::max<Ticks>(0, (lateness->on_arrival ? visit.arrival : visit.begin) - lateness->due) /
           kSecond);
  return cost;
}

// One second of driving before a first part keeps the rule, but is no plan for a driver. So it gives way to a
// longer stint, if the route then costs no more and ends no later.
std::vector<Visit> RouteEvaluator::schedule(Seconds start, bool at_any_length) {
  const VehicleType& type = *route_.type;
  const Ticks begin = start * kSecond;
  if (begin < route_.operations[0].window.opens) return {};
  if (type.travel.has_traffic()) {
    const std::vector<Visit> visits = traffic_.schedule(route_, start, true);
    return visits.empty() && at_any_length ? traffic_.schedule(route_, start, false) : visits;
  }
  const Seconds longest = at_any_length ? kNever : type.max_route_time;
  const auto visits_with = [&](Ticks first_stint) -> std::vector<Visit> {
    log_.clear();
    if (!labels_.time(route_, {begin, begin}, longest, &log_, first_stint)) return {};
    work_ += kWorkPerLeg * std::ssize(log_);
    return visits_of(type, labels_.labels(), log_, begin + route_.first_loading());
  };
  const std::vector<Visit> best = visits_with(kSecond);
  if (!type.rules || type.rules->first_part == kNever || !std::ranges::count(best, kSecond, &Visit::drive))
    return best;
  for (Seconds stint = type.rules->rest / kSecond; stint > 1; stint /= 3)
    if (auto visits = visits_with(stint * kSecond); !visits.empty() && visits.back().end <= best.back().end &&
                                                    cost_of(start, visits) <= cost_of(start, best))
      return visits;
  return best;
}

}  // namespace dockvrp
