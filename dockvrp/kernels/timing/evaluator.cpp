#include "evaluator.hpp"

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerLeg = 18;

// Loading starts on a whole second, and the end is reported as the floor of the exact clock.
void collect_ranges(const std::vector<Label>& labels, Seconds max_route_time,
                    std::vector<StartRange>& ranges) {
  ranges.clear();
  for (const Label& label : labels) {
    StartRange range{(label.first + kSecond - 1) / kSecond, label.last / kSecond, label.busy / kSecond,
                     label.earliest / kSecond};
    range.first = std::max(range.first, range.earliest_end - max_route_time);
    if (range.first <= range.last && range.duration <= max_route_time) ranges.push_back(range);
  }
}

// Drops the starts from which the route is too long for night work and overlaps a night.
void keep_off_nights(const VehicleType& type, std::vector<StartRange>& ranges) {
  for (std::size_t index = ranges.size(); index-- > 0;) {
    StartRange range = ranges[index];
    const Seconds too_long_before =
        range.duration > type.max_night_duty ? kNever : range.earliest_end - type.max_night_duty;
    for (const Window night : type.night) {
      const Seconds dusk = night.opens / kSecond;
      const Seconds first = std::max(range.first, range.earliest_end > dusk ? 0 : dusk - range.duration + 1);
      const Seconds end = std::min({night.closes / kSecond, too_long_before, range.last + 1});
      if (first >= end) continue;
      ranges.push_back({range.first, first - 1, range.duration, range.earliest_end});
      range.first = end;
    }
    ranges[index] = range;
  }
  std::erase_if(ranges, [](const StartRange& range) { return range.first > range.last; });
}

Seconds compact_start(const std::vector<StartRange>& ranges) {
  std::pair<Seconds, Seconds> best{kNever, 0};  // the earliest end, then the latest start
  for (const StartRange& range : ranges) {
    const Seconds start = range.ideal();
    best = std::min(best, {start + range.route_time(start), -start});
  }
  return -best.second;
}

void keep_from(Seconds earliest, Starts& starts) {
  std::erase_if(starts.ranges, [&](const StartRange& range) { return range.last < earliest; });
  starts.shortest = kNever;
  for (StartRange& range : starts.ranges) {
    range.first = std::max(range.first, earliest);
    starts.shortest = std::min(starts.shortest, range.route_time(range.last));
  }
}

}  // namespace

Seconds Starts::route_time(Seconds start) const {
  Seconds least = kNever;
  for (const StartRange& range : ranges)
    if (range.first <= start && start <= range.last) least = std::min(least, range.route_time(start));
  return least;
}

bool RouteEvaluator::take(const VehicleType& type, Sequence stops) {
  work_ += kWorkPerLeg * (std::ssize(stops) + 4);
  return route_.build(type, stops);
}

bool RouteEvaluator::evaluate(Starts& starts) {
  const VehicleType& type = *route_.type;
  const bool returns = route_.operations.size() > 1;
  const bool limited = data_->max_avoidable_wait != kNever && !type.begun;
  Window window = route_.operations[0].window;
  if (limited && returns)
    window.opens =
        std::max(window.opens, (first_trip_compact(starts.ranges) - data_->max_avoidable_wait) * kSecond);
  if (window.opens > window.closes || !labels_.time(route_, route_.legs.size(), window, type.max_route_time))
    return false;
  collect_ranges(labels_.labels(), type.max_route_time, starts.ranges);
  if (type.features.has(Feature::night_duty)) keep_off_nights(type, starts.ranges);
  if (starts.ranges.empty()) return false;
  starts.loading = route_.operations[0].length;
  starts.base_cost = route_.base_cost;
  starts.per_second = type.costs.per_route_second();
  starts.compact = compact_start(starts.ranges);
  keep_from(limited && !returns ? starts.compact - data_->max_avoidable_wait : 0, starts);
  return true;
}

// The limit on avoidable waiting concerns the first trip alone, up to its return to the depot.
Seconds RouteEvaluator::first_trip_compact(std::vector<StartRange>& ranges) {
  if (!labels_.time(route_, route_.operations[1].leg + 1, route_.operations[0].window, kNever)) return 0;
  collect_ranges(labels_.labels(), kNever, ranges);
  return compact_start(ranges);
}

double RouteEvaluator::estimate(const VehicleType& type, Sequence stops, BreakTable& table,
                                bool for_insertions) {
  table.clear();
  if (!take(type, stops)) return HUGE_VAL;
  const Ticks route_time = table.build(route_, for_insertions);
  work_ += table.work();
  if (route_time == kNever || route_time / kSecond > type.max_route_time) return HUGE_VAL;
  return route_.base_cost + type.costs.per_route_second() * (route_time / kSecond);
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
