#include "forecast.hpp"

#include <ranges>

#include "route.hpp"

namespace dockvrp {
namespace {

// All that the vehicle does at the end of a leg, if it arrives at this time at the earliest.
DurationSegment stop_after(const ProblemData& data, const SearchRoute& route, int leg, Ticks arrival) {
  if (leg < route.size() && route.stops[leg] != kReload)
    return DurationSegment::visit(windows_from(data.tasks[route.stops[leg]].windows, arrival),
                                  route.positions[leg].stop.busy);
  const TripSpan& trip = route.trip_at(leg);
  const DurationSegment next =
      leg < route.size() ? (&trip)[1].depot.load() : DurationSegment::visit(route.type->shift, 0);
  return DurationSegment{trip.depot.unloading}.then(0, next);
}

}  // namespace

inline Forecast::Deadline Forecast::Deadline::sooner(const Deadline& other) const {
  return time == other.time ? Deadline{time, rate + other.rate} : time < other.time ? *this : other;
}

// Adds the task's least lateness to the cost.
inline Forecast::Deadline Forecast::serve(const Task& task, Ticks arrival, const DurationSegment& stop,
                                          double& late_cost) {
  const Lateness& lateness = task.lateness;
  if (lateness.due >= stop.latest_start) return {stop.latest_start};
  const double rate = lateness.per_hour / kHour;
  late_cost += rate * std::max<Ticks>(0, arrival - lateness.due);
  return {std::max(arrival, lateness.due), rate};
}

// A route that would wait in order to be punctual may instead start later, if that is cheaper.
inline CostBound Forecast::priced(const VehicleType& type, DurationSegment day, Totals totals, Ticks delay,
                                  Deadline start) {
  day.busy += delay;
  totals.driving += delay;
  totals.cost += type.costs.travel({delay, 0});
  if (start.rate == HUGE_VAL) day.latest_start = std::min(day.latest_start, start.time);
  CostBound bound(type, day, totals);
  const Ticks shortest = bound.busy + bound.idle, waiting = day.earliest_end - start.time - shortest;
  if (waiting <= 0) return bound;
  const double overtime = type.costs.overtime(shortest + waiting) - type.costs.overtime(shortest);
  bound.cost += std::min(start.rate * waiting, type.costs.route_time(waiting) + overtime);
  bound.idle += waiting;
  return bound;
}

bool Forecast::trace(const ProblemData& data, SearchRoute& route, const DurationSegment& day) {
  const VehicleType& type = *route.type;
  const DurationSegment loading = route.boundaries[0].before.then(0, route.trips[0].depot.load());
  if (!trace_earliest(data, route, loading.earliest_end)) return false;
  Deadline next{kNever};
  Ticks waiting = 0;
  for (int leg = route.size(); leg >= 0; --leg) {
    LegTimes& times = legs_[leg];
    const Arc& arc = route.positions[leg].arc;
    times.waiting = waiting += times.stop.end(times.arrival) - times.stop.busy - times.arrival;
    next = times.deadline = times.deadline.sooner({next.time - times.stop.busy, next.rate});
    next.time = type.travel.has_traffic() ? type.travel.latest_departure(arc.from, arc.to, next.time)
                                          : next.time - arc.drive;
  }
  start_ = Deadline{loading.latest_start}.sooner({next.time - loading.busy, next.rate});
  trace_drives(route, loading);
  const double plain = route.bound.cost;
  const CostBound bound = priced(type, {day.busy, end_, day.latest_start}, route.totals, delay_, start_);
  if (bound.cost < HUGE_VAL) route.bound = bound;  // else only exact timing knows whether it keeps its caps
  route.bound.cost += late_cost_;
  surcharge = route.bound.cost - plain;
  return true;
}

bool Forecast::trace_earliest(const ProblemData& data, const SearchRoute& route, Ticks ready) {
  const Travel& travel = route.type->travel;
  legs_.resize(route.positions.size());
  late_cost_ = 0;
  for (int leg = 0; leg <= route.size(); ++leg) {
    LegTimes& times = legs_[leg];
    const Arc& arc = route.positions[leg].arc;
    times.ready = ready;
    times.arrival = travel.has_traffic() ? travel.arrival(arc.from, arc.to, ready) : ready + arc.drive;
    times.stop = stop_after(data, route, leg, times.arrival);
    if (times.arrival > times.stop.latest_start) return false;
    times.deadline = leg < route.size() && route.stops[leg] != kReload
                         ? serve(data.tasks[route.stops[leg]], times.arrival, times.stop, late_cost_)
                         : Deadline{times.stop.latest_start};
    ready = times.stop.end(times.arrival);
  }
  end_ = ready;
  return true;
}

// The start that is priced is neither late nor so early that it only adds waiting.
void Forecast::trace_drives(const SearchRoute& route, const DurationSegment& loading) {
  const Travel& travel = route.type->travel;
  const Ticks compact = loading.earliest_end - loading.busy + legs_[0].waiting;
  Ticks clock = loading.end(std::min(std::max(preferred_, compact), start_.time)), busy = loading.busy;
  double stretch = 1;  // of a shift of the start, by the time that it reaches the leg
  delay_ = 0;
  for (int leg = 0; leg <= route.size(); ++leg) {
    LegTimes& times = legs_[leg];
    const Arc& arc = route.positions[leg].arc;
    double ratio = 1;
    times.departure = clock;
    times.drive = travel.has_traffic()
                      ? static_cast<Ticks>(travel.reach(arc.from, arc.to, clock, 1, &ratio)) - clock
                      : arc.drive;
    times.busy_before = busy;
    times.slope_before = stretch;
    times.slope_after = stretch *= ratio;
    delay_ += times.drive - arc.drive;
    busy += times.drive + times.stop.busy;
    clock = times.stop.end(clock + times.drive);
  }
  if (!travel.has_traffic()) return;
  for (LegTimes& times : legs_ | std::views::reverse) {
    const Ticks arrival = times.departure + times.drive;
    if (times.stop.end(arrival) > arrival + times.stop.busy)
      stretch = times.slope_after;  // a wait ends a shift
    times.slope_before = 1 / times.slope_before - 1;
    times.slope_after = stretch / times.slope_after - 1;
  }
}

std::optional<CostBound> Forecast::with_job(const ProblemData& data, const SearchRoute& route, int job,
                                            int leg, DurationSegment day, Totals totals) const {
  const VehicleType& type = *route.type;
  const Travel& travel = type.travel;
  const Task& task = data.tasks[job];
  const Arc& arc = route.positions[leg].arc;
  const LegTimes& times = legs_[leg];
  const Ticks arrival = travel.arrival(arc.from, task.place, times.ready);
  const auto stop =
      DurationSegment::visit(windows_from(task.windows, arrival), type.stay(job, arc.from != task.place));
  const bool saves_setup = arc.to == task.place && leg < route.size() && route.stops[leg] != kReload;
  const Ticks saved = saves_setup ? times.stop.busy - type.stay(route.stops[leg], false) : 0;
  const Ticks onward = travel.arrival(task.place, arc.to, stop.end(arrival)) - saved;
  if (arrival > stop.latest_start) return std::nullopt;
  totals.cost += late_cost_;
  if (onward > times.deadline.time) totals.cost += times.deadline.rate * (onward - times.deadline.time);
  if (totals.cost == HUGE_VAL) return std::nullopt;

  Deadline own = serve(task, arrival, stop, totals.cost);
  const Ticks departure = std::min(times.departure, times.ready + own.time - arrival);
  const Ticks in = travel.arrival(arc.from, task.place, departure) - departure,
              done = stop.end(departure + in);
  const Ticks out = travel.arrival(task.place, arc.to, done) - done;
  const Ticks least =
      travel.least_time(arc.from, task.place) + travel.least_time(task.place, arc.to) - arc.drive;
  own = own.sooner({std::max(times.deadline.time, onward) - out - stop.busy + saved, times.deadline.rate});
  own.time -= in + times.busy_before;
  day.earliest_end =
      std::max(day.earliest_end, end_ + std::max<Ticks>(0, onward - times.arrival - times.waiting));
  // The job moves the legs after it as far as their windows allow, and those before it by the rest.
  const Ticks planned = times.departure + times.drive,
              shift = done + out - saved + times.departure - departure - planned;
  const Ticks pushed = std::min(shift, std::min(times.deadline.time, done + out - saved) - planned);
  const auto moved = static_cast<Ticks>(
      travel.has_traffic() ? pushed * times.slope_after + (shift - pushed) * times.slope_before : 0);
  return priced(type, day, totals, delay_ + in + out - times.drive - least + moved,
                own.time < start_.time ? own : start_);
}

}  // namespace dockvrp
