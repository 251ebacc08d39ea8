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
  if (window.opens > window.closes || !label(route_.legs.size(), window, nullptr)) return false;
  collect_ranges(labels_.labels(), type.max_route_time, starts.ranges);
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
  const int back = route_.operations[1].leg;
  const Leg& leg = route_.legs[back];
  if (!label(back, route_.operations[0].window, nullptr) ||
      !labels_.visit({leg.drive, {&route_.type->shift, 1}, 0, leg.load}))
    return 0;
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

std::vector<Visit> RouteEvaluator::schedule(Seconds start) {
  const Ticks begin = start * kSecond;
  log_.clear();
  if (begin < route_.operations[0].window.opens || !label(route_.legs.size(), {begin, begin}, &log_))
    return {};
  work_ += kWorkPerLeg * std::ssize(log_);
  return visits_of(*route_.type, labels_.labels(), log_, begin + route_.first_loading());
}

// Extends the labels over so many of the route's legs.
bool RouteEvaluator::label(std::size_t legs, Window starts, std::vector<Event>* log) {
  labels_.depart(*route_.type, starts, route_.first_loading(), log);
  if (legs == route_.legs.size()) labels_.look_ahead(route_.legs);
  for (const Leg& leg : std::span(route_.legs).first(legs))
    if (!(&leg == &route_.legs.back() ? labels_.finish(leg.drive, leg.load) : labels_.visit(leg)))
      return false;
  return true;
}

}  // namespace dockvrp
