// The positions of one route that an insertion could take, each with its cost bound.
#include "insertion.hpp"

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerScan = 25, kWorkPerLeg = 4, kWorkPerBound = 40;

}  // namespace

void Inserter::scan(int vehicle) {
  const Route& route = solution_->route(vehicle);
  solution_->charge(kWorkPerScan);
  if (!route.type->skilled[tasks_[0]]) return;
  cutoff_ = best_.cost;
  const Task& task = data_->tasks[tasks_[0]];
  const Ticks earliest_end = task.hull.opens + route.type->work[tasks_[0]].service;
  for (const Trip& trip : route.trips) {
    if (trip.spare < amount_) continue;
    int leg = trip.first;
    while (leg < trip.last && route.positions[leg].due < earliest_end) ++leg;
    const Position& first = route.positions[leg];
    if ((first.due < earliest_end) | (first.ready > task.hull.closes)) continue;
    if (route.tasks() + std::ssize(tasks_) > route.type->max_tasks) return;
    tasks_.size() == 1 ? scan_job(route, trip, leg) : scan_shipment(route, trip, leg);
  }
}

// Both scans begin at the first leg that ends late enough.
void Inserter::scan_job(const Route& route, const Trip& trip, int leg) {
  const VehicleType& type = *route.type;
  const Task& job = data_->tasks[tasks_[0]];
  const Ticks service = type.work[tasks_[0]].service, opens = job.hull.opens, closes = job.hull.closes;
  int end = trip.last + 1;
  if (data_->has(Feature::pickups))
    std::tie(leg, end) = legs_with_room(route, trip, leg);
  else if (data_->dimensions > 1 && !has_room(route, trip.first, job.delivery))
    return;
  if (job.release + trip.depot.loading > route.positions[trip.first].due) return;
  const Detours detours(type.travel, job.place);
  const CostEvaluator costs = type.costs;  // a local copy stays in registers
  const double work_cost = costs.work(service);
  const Ticks unpaid = route.idle - service;
  const Position* const positions = route.positions.data();
  const int first = leg;
  for (double most = cutoff_ - work_cost; leg < end && positions[leg].ready <= closes; ++leg) {
    const auto& [arc, ready, due] = positions[leg];
    const Ticks in = detours.least_time_from(arc.from), out = detours.least_time_to(arc.to);
    const double at_least = costs.travel({in + out, 0}) - arc.cost +
                            costs.route_time(std::max<Ticks>(0, in + out - arc.drive - unpaid));
    if (at_least >= most) continue;
    const Ticks begin = std::max(ready + in, opens);
    if ((begin > closes) | (begin + service + out > due)) continue;
    if (at_least + costs.travel({0, detours.toll(arc.from, arc.to)}) >= most) continue;
    if (Segment head = route.segments[leg].head; head.append(*data_, type, tasks_[0]))
      offer_position(route, trip, head, leg, leg);
    most = cutoff_ - work_cost;
  }
  solution_->charge(kWorkPerScan + kWorkPerLeg * (leg - first));
}

// Each place of the pickup takes a scan for the delivery, so a long trip tries only the cheapest.
void Inserter::scan_shipment(const Route& route, const Trip& trip, int leg) {
  const VehicleType& type = *route.type;
  const Task& pickup = data_->tasks[tasks_[0]];
  const Detours detours(type.travel, pickup.place);
  pickups_.clear();
  for (; leg <= trip.last && route.positions[leg].ready <= pickup.hull.closes; ++leg) {
    const auto& [arc, ready, due] = route.positions[leg];
    const Ticks in = detours.least_time_from(arc.from), out = detours.least_time_to(arc.to);
    if (ready + in <= pickup.hull.closes &&
        has_room(route, data_->has(Feature::pickups) ? leg : trip.first, pickup.pickup))
      pickups_.emplace_back(in + out - arc.drive, leg);
  }
  solution_->charge(3 * kWorkPerLeg * std::ssize(pickups_));
  const auto tried = pickups_.begin() + std::min(pickups_.size(), scope_.most_pickups);
  std::ranges::partial_sort(pickups_, tried);
  for (const auto& [detour, first_leg] : std::span(pickups_.begin(), tried))
    if (Segment head = route.segments[first_leg].head; head.append(*data_, type, tasks_[0]))
      scan_deliveries(route, trip, first_leg, head);
}

// `head` ends with the pickup. It grows by one stop for each later place of the delivery.
void Inserter::scan_deliveries(const Route& route, const Trip& trip, int first_leg, Segment head) {
  const Task &pickup = data_->tasks[tasks_[0]], &delivery = data_->tasks[tasks_[1]];
  for (int leg = first_leg;
       head.time.earliest_end <= std::min(delivery.hull.closes, route.positions[leg].due); ++leg) {
    const Position& position = route.positions[leg];
    solution_->charge(kWorkPerBound / 2);
    if (!has_room(route, data_->has(Feature::pickups) ? leg : trip.first, pickup.pickup) ||
        head.totals.cost - route.segments[leg].head.totals.cost - position.arc.cost >= cutoff_)
      return;
    if (route.positions[leg].due >= delivery.hull.opens)
      if (Segment both = head; both.append(*data_, *route.type, tasks_[1]))
        offer_position(route, trip, both, first_leg, leg);
    if (leg == trip.last || !head.append(*data_, *route.type, route.stops[leg])) return;
  }
}

// A job's delivery is on board on all legs up to it, and its pickup on all legs after it.
std::pair<int, int> Inserter::legs_with_room(const Route& route, const Trip& trip, int earliest) const {
  const Task& job = data_->tasks[tasks_[0]];
  int first = trip.last + 1, end = trip.first;
  while (end <= trip.last && has_room(route, end, job.delivery)) ++end;
  while (first > earliest && has_room(route, first - 1, job.pickup)) --first;
  return {first, end};
}

bool Inserter::has_room(const Route& route, int leg, const Amount& amount) const {
  const Load* load = route.loads.on(leg);
  for (std::size_t d = 0; d < amount.size(); ++d)
    if (load[d] + amount[d] > route.type->capacity[d]) return false;
  return true;
}

void Inserter::offer_position(const Route& route, const Trip& trip, Segment head, int leg, int last_leg) {
  solution_->charge(kWorkPerBound);
  if (!route.close(*data_, head, last_leg)) return;
  const VehicleType& type = *route.type;
  const Task& task = data_->tasks[tasks_[0]];
  DepotTimes depot = trip.depot;
  depot.release = std::max(depot.release, task.release);
  depot.loading =
      type.loading([&](std::size_t d) { return route.loads.on(trip.first)[d] + task.loaded(d); }) * kSecond;
  if (data_->has(Feature::pickups) && task.kind == TaskKind::job && route.unloads_after(trip))
    depot.unloading =
        unloading_time(type, [&](std::size_t d) { return route.loads.on(trip.last)[d] + task.pickup[d]; }) *
        kSecond;
  const Boundary* boundary = &route.boundaries[&trip - route.trips.data()];
  if (DurationSegment day = boundary->before;
      depot.add_trip(day, head.time) && day.extend(0, boundary[1].after))
    offer(route, {type, day, head.totals}, {0, route.vehicle, leg, last_leg});
}

// What the places of the breaks add to the bound of a job's insertion, by the route's table.
double Inserter::cost_of_breaks(const Route& route, const CostBound& bound, int leg) {
  solution_->charge(kWorkPerBound);
  const VehicleType& type = *route.type;
  const Task& job = data_->tasks[tasks_[0]];
  const Arc& arc = route.positions[leg].arc;
  const Trip& trip = route.trip_at(leg);
  const auto stop = DurationSegment::visit(job.hull, type.stay(tasks_[0], arc.from != job.place));
  const Ticks route_time = route.breaks.with_stop(&trip - route.trips.data(), leg - trip.first,
                                                  type.travel.least_time(arc.from, job.place), stop,
                                                  type.travel.least_time(job.place, arc.to));
  if (route_time == kNever || route_time / kSecond > type.max_route_time) return HUGE_VAL;
  return type.costs.route_time(std::max<Ticks>(0, route_time - bound.busy - bound.idle));
}

void Inserter::scan_new_trips(const Route& route) {
  const VehicleType& type = *route.type;
  if (new_trip_.group != type.group) prepare_new_trip(type);
  if (!new_trip_.feasible || !route.may_add_trip() || route.tasks() + std::ssize(tasks_) > type.max_tasks)
    return;
  cutoff_ = best_.cost;
  solution_->charge(kWorkPerLeg);
  const Ticks added_time = std::max<Ticks>(0, new_trip_.busy - route.idle);
  if (type.end == type.start && new_trip_.cost + type.costs.route_time(added_time) >= cutoff_) return;
  const Ticks latest = new_trip_.head.time.latest_start - new_trip_.depot.loading;
  for (std::size_t index = 0; index < route.boundaries.size(); ++index) {
    const auto& [before, after] = route.boundaries[index];
    const bool is_last = index == route.trips.size();
    const Option option{0, route.vehicle, route.leg_at(index), kNone};
    solution_->charge(kWorkPerLeg);
    if (is_last && index > 0 && type.end != type.start)
      return add_candidate(route, option);  // the trip before changes too
    if (before.earliest_end > latest || new_trip_.head.time.earliest_end > after.latest_start) continue;
    solution_->charge(kWorkPerBound);
    Segment trip = new_trip_.head;
    trip.join(type, {{}, route.totals, is_last ? type.end : type.start});
    DepotTimes depot = new_trip_.depot;
    if (is_last && type.end != type.start) depot.unloading = 0;
    if (DurationSegment day = before; depot.add_trip(day, trip.time) && day.extend(0, after))
      offer(route, {type, day, trip.totals}, option);
  }
}

// It is the same for all vehicles of a group, whatever their hours.
void Inserter::prepare_new_trip(const VehicleType& type) {
  NewTrip& trip = new_trip_ = {type.group, false, {{}, {}, type.start}, {}};
  solution_->charge(kWorkPerBound * std::ssize(tasks_));
  for (const int task : tasks_) {
    if (!type.skilled[task] || !trip.head.append(*data_, type, task)) return;
    trip.depot.release = std::max(trip.depot.release, data_->tasks[task].release);
  }
  if (!loads_.build(*data_, type, tasks_, data_->has(Feature::pickups))) return;
  trip.depot.loading = type.loading([&](std::size_t d) { return loads_.on(0)[d]; }) * kSecond;
  if (data_->has(Feature::pickups))
    trip.depot.unloading =
        unloading_time(type, [&](std::size_t d) { return loads_.on(tasks_.size())[d]; }) * kSecond;
  const Arc back = Arc::between(type, trip.head.place, type.start);
  trip.cost = trip.head.totals.cost + back.cost;
  trip.busy = trip.depot.loading + trip.head.time.busy + back.drive;
  trip.feasible = true;
}

}  // namespace dockvrp
