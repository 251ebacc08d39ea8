#include "evaluator.hpp"

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerLeg = 18;

// Loading starts on a whole second, and the end is reported as the floor of the exact clock.
void trace(const std::vector<Label>& labels, Seconds longest, CostCurve& curve) {
  curve.pieces.clear();
  for (const Label& label : labels) {
    const Seconds duration = label.busy / kSecond, end = label.earliest / kSecond;
    const Interval starts{std::max((label.first + kSecond - 1) / kSecond, end - longest),
                          label.last / kSecond};
    if (!starts.empty() && duration <= longest) curve.add(starts, duration, end);
  }
}

// Drops the starts from which the route is too long for night work and overlaps a night.
void keep_off_nights(const VehicleType& type, std::vector<CurvePiece>& pieces) {
  for (std::size_t index = pieces.size(); index-- > 0;) {
    CurvePiece piece = pieces[index];
    for (const Window night : type.night) {
      const Seconds route_time = piece.route_time(piece.first), dusk = night.opens / kSecond;
      const bool waits = piece.slope.preference < 0;
      const Seconds end = piece.first + route_time;
      if (route_time <= type.max_night_duty || (waits && end <= dusk)) continue;
      const Seconds first = std::max(piece.first, waits ? 0 : dusk - route_time + 1);
      const Seconds after =
          std::min({night.closes / kSecond, waits ? end - type.max_night_duty : kNever, piece.last + 1});
      if (first >= after) continue;
      pieces.push_back(piece.part(0, first - 1));
      piece = piece.part(after, kNever);
    }
    pieces[index] = piece;
  }
}

Seconds compact_start(const CostCurve& curve) {
  std::pair<Seconds, Seconds> best{kNever, 0};  // the earliest end, then the latest start
  for (const CurvePiece& piece : curve.pieces)
    if (const Seconds start = piece.best_start(); piece.first <= piece.last)
      best = std::min(best, {start + piece.route_time(start), -start});
  return -best.second;
}

}  // namespace

bool RouteEvaluator::take(const VehicleType& type, Sequence stops) {
  work_ += kWorkPerLeg * (std::ssize(stops) + 4);
  return route_.build(type, stops);
}

bool RouteEvaluator::evaluate(CostCurve& curve) {
  const VehicleType& type = *route_.type;
  const bool returns = route_.operations.size() > 1;
  const bool limited = data_->max_avoidable_wait != kNever && !type.begun;
  Window window = route_.operations[0].window;
  if (limited && returns)
    window.opens = std::max(window.opens, (first_trip_compact(curve) - data_->max_avoidable_wait) * kSecond);
  if (window.opens > window.closes || !labels_.time(route_, route_.legs.size(), window, type.max_route_time))
    return false;
  trace(labels_.labels(), type.max_route_time, curve);
  if (type.features.has(Feature::night_duty)) keep_off_nights(type, curve.pieces);
  curve.loading = route_.operations[0].length;
  curve.base_cost = route_.base_cost;
  curve.compact = compact_start(curve);
  if (limited && !returns)
    for (CurvePiece& piece : curve.pieces)
      piece = piece.part(curve.compact - data_->max_avoidable_wait, kNever);
  std::erase_if(curve.pieces, [](const CurvePiece& piece) { return piece.first > piece.last; });
  curve.charge(type.costs);
  return !curve.pieces.empty();
}

// The limit on avoidable waiting concerns the first trip alone, up to its return to the depot.
Seconds RouteEvaluator::first_trip_compact(CostCurve& curve) {
  if (!labels_.time(route_, route_.operations[1].leg + 1, route_.operations[0].window, kNever)) return 0;
  trace(labels_.labels(), kNever, curve);
  return compact_start(curve);
}

double RouteEvaluator::estimate(const VehicleType& type, Sequence stops, BreakTable& table,
                                bool for_insertions) {
  table.clear();
  if (!take(type, stops)) return HUGE_VAL;
  const Ticks route_time = table.build(route_, for_insertions);
  work_ += table.work();
  if (route_time == kNever || route_time / kSecond > type.max_route_time) return HUGE_VAL;
  return route_.base_cost + type.costs.route_time(route_time / kSecond * kSecond);
}

// One second of driving before a first part keeps the rule, but is no plan for a driver. So it gives way to a
// longer stint, if the route then ends no later.
std::vector<Visit> RouteEvaluator::schedule(Seconds start, bool at_any_length) {
  const VehicleType& type = *route_.type;
  const Ticks begin = start * kSecond;
  const auto visits_with = [&](Ticks first_stint) -> std::vector<Visit> {
    const Seconds longest = at_any_length ? kNever : type.max_route_time;
    log_.clear();
    if (!labels_.time(route_, route_.legs.size(), {begin, begin}, longest, &log_, first_stint)) return {};
    work_ += kWorkPerLeg * std::ssize(log_);
    return visits_of(type, labels_.labels(), log_, begin + route_.first_loading());
  };
  if (begin < route_.operations[0].window.opens) return {};
  const std::vector<Visit> best = visits_with(kSecond);
  if (!type.rules || type.rules->first_part == kNever || !std::ranges::count(best, kSecond, &Visit::drive))
    return best;
  for (Seconds stint = type.rules->rest / kSecond; stint > 1; stint /= 3)
    if (auto visits = visits_with(stint * kSecond); !visits.empty() && visits.back().end <= best.back().end)
      return visits;
  return best;
}

}  // namespace dockvrp
