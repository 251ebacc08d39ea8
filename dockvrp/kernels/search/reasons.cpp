#include "reasons.hpp"

namespace dockvrp {
namespace {

// The vehicle type without one of its limits, to see whether that limit is what stands in the way.
VehicleType lifted(VehicleType type, std::int64_t VehicleType::*limit) {
  type.*limit = kNever;
  return type;
}

class Diagnosis {
 public:
  explicit Diagnosis(Solution& solution)
      : solution_(solution), data_(solution.data()), evaluator_(data_), empty_depot_(data_) {}

  Reason reason_for(int index) {
    const Task& task = data_.tasks[index];
    stops_ = {index};
    if (task.partner != kNone) stops_.insert(stops_.begin() + (task.kind == TaskKind::pickup), task.partner);
    Reason furthest = Reason::skills;
    for (const VehicleType& type : data_.types) {
      const bool is_used_up = furthest >= Reason::fleet && type.max_trips == 1 && idle_vehicle(type) == kNone;
      if (is_used_up && (furthest >= Reason::max_trips || !may_have_time(type))) continue;
      const Reason alone = reason_alone(type);
      furthest = std::max(furthest, alone == Reason::none ? reason_in_plan(type) : alone);
    }
    return furthest;
  }

 private:
  int idle_vehicle(const VehicleType& type) const {
    const auto idle =
        std::ranges::find_if(type.vehicles, [&](int one) { return solution_.route(one).stops.empty(); });
    return idle == type.vehicles.end() ? kNone : *idle;
  }

  Reason reason_alone(const VehicleType& type) {
    const Task& task = data_.tasks[stops_[0]];
    if (!type.skilled[stops_[0]]) return Reason::skills;
    for (std::size_t d = 0; d < data_.dimensions; ++d)
      if (std::max(task.delivery[d], task.pickup[d]) > type.capacity[d]) return Reason::capacity;
    if (evaluator_.evaluate(type, stops_, starts_)) {
      demand_.describe(evaluator_, stops_, starts_);
      return empty_depot_.find(demand_, TieBreak::late) ? Reason::none : Reason::opening_hours;
    }
    if (type.max_trips == 0) return Reason::fleet;
    VehicleType freed = type;
    for (const auto& [limit, reason] : {std::pair(&VehicleType::max_tasks, Reason::max_tasks),
                                        std::pair(&VehicleType::max_travel, Reason::max_travel_time),
                                        std::pair(&VehicleType::max_distance, Reason::max_distance),
                                        std::pair(&VehicleType::max_route_time, Reason::max_route_time)})
      if (type.*limit != kNever && evaluator_.evaluate(freed = lifted(freed, limit), stops_, starts_))
        return reason;
    return task.release > type.shift.opens && is_in_reach_without_release(type) ? Reason::release_time
                                                                                : Reason::time;
  }

  bool is_in_reach_without_release(const VehicleType& type) const {
    const Task& job = data_.tasks[stops_[0]];
    const Ticks loading = type.loading([&](std::size_t d) { return job.loaded(d); }) * kSecond;
    const auto in_reach = [&](Ticks start) {
      Segment trip{{0, start + loading}, {}, type.start};
      return trip.append(data_, type, stops_[0]) &&
             trip.join(type, {DurationSegment::visit(type.shift, 0), {}, type.end});
    };
    return in_reach(type.shift.opens) && !in_reach(job.release);
  }

  // Whether the trip passes the tests that take constant time, which spares most exact timings.
  // There are none for an open route, and one with a single trip is not worth the exact timing.
  bool may_have_time(const Route& route, std::size_t boundary) const {
    const VehicleType& type = *route.type;
    if (route.tasks() + std::ssize(stops_) > type.max_tasks) return false;
    if (type.start == kNone || type.end != type.start) return type.max_trips > 1 || type.begun;
    Segment day{route.boundaries[boundary].before, route.totals, type.start};
    return std::ranges::all_of(stops_, [&](int stop) { return day.append(data_, type, stop); }) &&
           day.join(type, {route.boundaries[boundary].after, {}, type.start}) &&
           CostBound(type, day.time, day.totals).cost < HUGE_VAL;
  }

  bool may_have_time(const VehicleType& type) const {
    return std::ranges::any_of(type.vehicles, [&](int vehicle) {
      const Route& route = solution_.route(vehicle);
      return may_have_time(route, 0) || may_have_time(route, route.trips.size());
    });
  }

  // The trip could be driven, so look for a vehicle that is free for it, and then for a door.
  Reason reason_in_plan(const VehicleType& type) {
    if (const int idle = idle_vehicle(type); idle != kNone)
      return solution_.scheduler().price(idle, demand_, TieBreak::late) ? Reason::none : Reason::queue;
    Reason furthest = Reason::fleet;
    const VehicleType tireless = lifted(type, &VehicleType::max_trips);
    for (const int vehicle : type.vehicles) {
      const Route& route = solution_.route(vehicle);
      for (std::size_t boundary = 0; boundary < route.boundaries.size(); ++boundary) {
        if (!route.may_add_trip() && (furthest >= Reason::max_trips || !may_have_time(route, boundary)))
          continue;
        std::vector<int> day = route.stops, trip = stops_;
        trip.insert(trip.begin(), kReload);
        trip.push_back(kReload);
        day.insert(day.begin() + route.leg_at(boundary), trip.begin(), trip.end());
        drop_empty_trips(day);
        if (!evaluator_.evaluate(tireless, day, starts_)) continue;
        if (!route.may_add_trip()) {
          furthest = std::max(furthest, Reason::max_trips);
          continue;
        }
        demand_.describe(evaluator_, day, starts_);
        furthest =
            std::max(furthest, solution_.scheduler().price(vehicle, demand_, TieBreak::late) ? Reason::none
                                                                                             : Reason::queue);
      }
    }
    return furthest;
  }

  Solution& solution_;
  const ProblemData& data_;
  RouteEvaluator evaluator_;
  DockScheduler empty_depot_;
  std::vector<int> stops_;
  Starts starts_;
  Demand demand_;
};

}  // namespace

std::vector<Reason> unassigned_reasons(Solution& solution, Sequence tasks) {
  Diagnosis diagnosis(solution);
  std::vector<Reason> reasons;
  for (const int task : tasks) reasons.push_back(diagnosis.reason_for(task));
  return reasons;
}

}  // namespace dockvrp
