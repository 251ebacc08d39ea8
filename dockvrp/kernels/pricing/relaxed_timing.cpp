#include "relaxed_timing.hpp"

namespace dockvrp::pricing {
namespace {

// The least time in breaks that restarts the count of working time. 0 if there is no such count.
Ticks least_rest(const VehicleType& type) {
  if (!type.rules || type.rules->max_working == kNever) return 0;
  return std::min(type.rules->rest, type.rules->first_part + type.rules->second_part);
}

// Work between two rests is shorter than this, even if it is reported in whole seconds.
Ticks stint(const VehicleType& type) { return type.rules ? type.rules->max_working + kSecond : kNever; }

bool unloads(const VehicleType& type) { return type.unloading.takes_time() && type.end == type.start; }

}  // namespace

bool relaxed_starts(const VehicleType& type, Departure departure, const DurationSegment& segment,
                    CostCurve& starts) {
  const Window opening{std::max(type.shift.opens, departure.release), type.shift.closes};
  const DurationSegment head = DurationSegment::visit(opening, departure.loading * kSecond);
  if (!head.reaches(0, segment)) return false;
  DurationSegment whole = head.then(0, segment);
  if (departure.with_breaks)
    whole.busy += std::max(type.break_time, whole.busy / stint(type) * least_rest(type));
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

bool relaxed_route(const ProblemData& data, const VehicleType& type, Sequence tasks, bool with_breaks,
                   CostCurve& starts) {
  DurationSegment segment;
  starts.base_cost = cost_of_use(type);
  Ticks release = 0, unloading = least_fixed_unloading(data, type);
  int from = type.start;
  for (std::size_t leg = 0; leg <= tasks.size(); ++leg) {
    const Task* task = leg < tasks.size() ? &data.tasks[tasks[leg]] : nullptr;
    const int to = task ? task->place : type.end;
    const Ticks stay = task ? type.stay(tasks[leg], from != to) : 0;
    const DurationSegment stop = DurationSegment::visit(task ? task->hull : type.shift, stay);
    if (!segment.reaches(type.travel.least_time(from, to), stop)) return false;
    segment = segment.then(type.travel.least_time(from, to), stop);
    starts.base_cost += type.leg_cost(from, to) + type.costs.work(stay);
    from = to;
    if (task) release = std::max(release, task->release), unloading += least_unloading(type, *task);
  }
  const Seconds loading = type.loading([&](std::size_t dimension) {
    Load load = 0;
    for (const int task : tasks) load += data.tasks[task].loaded(dimension);
    return load;
  });
  return relaxed_starts(type, {loading, release, with_breaks}, prolonged(segment, unloading), starts);
}

double cost_of_use(const VehicleType& type) { return type.costs.use() + type.costs.work(type.break_time); }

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

DelayCost::DelayCost(const VehicleType& type, double least_use, double most_use, bool with_breaks)
    : lowest_rate_(type.costs.route_time(1) + least_use / kSecond),
      highest_rate_(type.max_route_time == kNever ? type.costs.route_time(1) + most_use / kSecond : kInfinity),
      rest_(least_rest(type)),
      stint_(stint(type)),
      has_breaks_(with_breaks && rest_ + type.break_time > 0) {}

}  // namespace dockvrp::pricing
