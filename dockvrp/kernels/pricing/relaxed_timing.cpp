#include "relaxed_timing.hpp"

namespace dockvrp::pricing {
namespace {

bool unloads(const VehicleType& type) { return type.unloading.takes_time() && type.end == type.start; }

}  // namespace

bool relaxed_starts(const VehicleType& type, Departure departure, const DurationSegment& segment,
                    CostCurve& starts) {
  const Window opening{std::max(type.shift.opens, departure.release), type.shift.closes};
  const DurationSegment head = DurationSegment::visit(opening, departure.loading * kSecond);
  if (!head.reaches(0, segment)) return false;
  DurationSegment whole = head.then(0, segment);
  whole.busy += type.break_time;
  const Seconds duration = whole.busy / kSecond, end = whole.earliest_end / kSecond;
  const Interval allowed{std::max(opening.opens / kSecond, end - type.max_route_time),
                         whole.latest_start / kSecond};
  if (allowed.empty() || duration > type.max_route_time) return false;
  starts.loading = departure.loading;
  starts.compact = std::clamp(end - duration, allowed.first, allowed.last);
  starts.pieces.clear();
  starts.add({std::max(allowed.first, starts.compact - departure.most_wait), allowed.last}, duration, end);
  starts.charge(type.costs.per_route_hour());
  return true;
}

bool relaxed_route(const ProblemData& data, const VehicleType& type, Sequence tasks, CostCurve& starts) {
  DurationSegment segment;
  starts.base_cost = type.costs.use();
  Ticks release = 0, end = 0, unloading = least_fixed_unloading(data, type);
  int from = type.start;
  for (std::size_t leg = 0; leg <= tasks.size(); ++leg) {
    const Task* task = leg < tasks.size() ? &data.tasks[tasks[leg]] : nullptr;
    const int to = task ? task->place : type.end;
    const Ticks stay = task ? type.stay(tasks[leg], from != to) : 0;
    const DurationSegment stop = DurationSegment::visit(task ? task->hull : type.shift, stay);
    if (!segment.reaches(type.travel.least_time(from, to), stop)) return false;
    segment = segment.then(type.travel.least_time(from, to), stop);
    starts.base_cost += type.leg_cost(from, to) + type.costs.work(stay);
    end += type.travel.least_time(from, to) + stay;
    from = to;
    if (!task) break;
    end = std::max(end, opening_with_breaks(type, *task) + type.stay(tasks[leg], false));
    release = std::max(release, task->release);
    unloading += least_unloading(type, *task);
  }
  segment.earliest_end = std::max(segment.earliest_end, end);
  const Seconds loading = type.loading([&](std::size_t dimension) {
    Load load = 0;
    for (const int task : tasks) load += data.tasks[task].loaded(dimension);
    return load;
  });
  return relaxed_starts(type, {loading, release}, prolonged(segment, unloading), starts);
}

Ticks opening_with_breaks(const VehicleType& type, const Task& task) {
  Ticks time = task.hull.opens;
  for (const Break& own : type.breaks)
    time += std::clamp<Ticks>(own.windows[0].opens + own.service - task.hull.opens, 0, own.service);
  return time;
}

// A route that brings nothing back does not unload, so the fixed time is only sure if every task does.
Ticks least_fixed_unloading(const ProblemData& data, const VehicleType& type) {
  const auto brings_back = [](const Task& task) {
    return task.kind == TaskKind::job && std::ranges::any_of(task.pickup, [](Load load) { return load > 0; });
  };
  return unloads(type) && std::ranges::all_of(data.tasks, brings_back) ? type.unloading.fixed * kSecond : 0;
}

Ticks least_unloading(const VehicleType& type, const Task& task) {
  if (!unloads(type) || task.kind != TaskKind::job) return 0;
  double seconds = 0;
  for (std::size_t d = 0; d < type.unloading.per_unit.size(); ++d)
    seconds += type.unloading.per_unit[d] * task.pickup[d];
  return static_cast<Seconds>(std::min(seconds, 1e12)) * kSecond;
}

DelayCost::DelayCost(const VehicleType& type, double least_use, double most_use)
    : lowest_rate_(type.costs.route_time(1) + least_use / kSecond),
      highest_rate_(type.max_route_time == kNever ? type.costs.route_time(1) + most_use / kSecond
                                                  : kInfinity),
      has_breaks_(type.break_time > 0) {}

}  // namespace dockvrp::pricing
