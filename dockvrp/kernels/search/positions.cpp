// The positions that an insertion could take, each with its cost bound.
#include <bit>

#include "insertion.hpp"

namespace dockvrp {

// Offers the legs at which a job may be in time and cheapest. Most fail here, on its copies of the job's
// figures, which stay in registers.
class Inserter::JobScan {
 public:
  explicit JobScan(Inserter& inserter)
      : inserter_(inserter),
        solution_(*inserter.solution_),
        job_(inserter.tasks_[0]),
        place_(solution_.data().tasks[job_].place),
        window_(solution_.data().tasks[job_].hull),
        detours_(solution_.data().types[0].travel, place_) {
    take(solution_.data().types[0]);
  }
  ~JobScan() { solution_.charge(work_); }

  // Up to 64 tasks. Those in trips with room are picked without branches, which would be guessed wrong.
  [[gnu::always_inline]] void beside(Sequence tasks) {
    std::uint64_t picked = 0;
    for (auto index = tasks.size(); index-- > 0;)
      picked = 2 * picked + (solution_.spare_beside(tasks[index]) >= inserter_.amount_);
    work_ += effort::kStep * tasks.size();
    for (; picked; picked &= picked - 1, work_ += 3 * effort::kLeg) {
      const int task = tasks[std::countr_zero(picked)];
      const SearchRoute& route = enter(solution_.vehicle_of(task));
      at(route, solution_.index_of(task));
      at(route, solution_.index_of(task) + 1);
    }
  }

  // The legs from and to the depot, which is nobody's neighbour.
  [[gnu::always_inline]] void at_ends(int vehicle) {
    work_ += effort::kStep;
    if (solution_.spare(vehicle) < inserter_.amount_) return;
    for (const TripSpan& trip : solution_.route(vehicle).trips) {
      if (trip.spare < inserter_.amount_) continue;
      work_ += 3 * effort::kLeg;
      const SearchRoute& route = enter(vehicle);
      at(route, trip.first);
      at(route, trip.last);
    }
  }

  [[gnu::always_inline]] void along(int vehicle) {
    work_ += effort::kStep;
    if (solution_.spare(vehicle) < inserter_.amount_) return;
    const SearchRoute& route = enter(vehicle);
    for (const TripSpan& trip : route.trips) {
      work_ += effort::kLeg;
      if (trip.spare < inserter_.amount_ || !trip.takes(solution_.data().tasks[job_])) continue;
      int leg = trip.first;
      while (leg < trip.last && route.positions[leg].due() < window_.opens + stay_) ++leg;
      work_ += effort::kBound + effort::kStep * (leg - trip.first);
      for (; leg <= trip.last && route.positions[leg].ready() <= window_.closes; ++leg, work_ += effort::kLeg)
        at(route, leg);
    }
  }

 private:
  [[gnu::always_inline]] const SearchRoute& enter(int vehicle) {
    const SearchRoute& route = solution_.route(vehicle);
    if (inserter_.travel_differs_) detours_ = Detours(route.type->travel, place_);
    if (inserter_.costs_differ_) take(*route.type);
    return route;
  }

  [[gnu::always_inline]] void take(const VehicleType& type) {
    costs_ = &type.costs;
    service_ = type.work[job_].service;
    work_cost_ = costs_->work(service_);
    stay_ = service_ - inserter_.longest_setup_;
    pays_route_time_ = costs_->route_time(1) > 0;
  }

  [[gnu::always_inline]] void at(const SearchRoute& route, int leg) {
    const Position& position = route.positions[leg];
    const Arc& arc = position.arc;
    const CostEvaluator& costs = *costs_;
    const Ticks in = detours_.least_time_from(arc.from), out = detours_.least_time_to(arc.to);
    double at_least = costs.travel({in + out, detours_.toll(arc.from, arc.to)}) - arc.cost + work_cost_;
    bool in_time = true;
    if (route.is_timed) {
      const Ticks begin = std::max(position.ready() + in, window_.opens);
      in_time = (begin <= window_.closes) & (begin + stay_ + out <= position.due());
      if (pays_route_time_)
        at_least += costs.route_time(std::max<Ticks>(0, in + service_ + out - arc.drive - route.price.idle));
    }
    if (in_time & (at_least < inserter_.best_.cost)) [[unlikely]]
      inserter_.offer_job(route, leg, detours_, at_least);
  }

  Inserter& inserter_;
  Solution& solution_;
  const int job_, place_;
  const Window window_;
  Detours detours_;
  const CostEvaluator* costs_ = nullptr;
  bool pays_route_time_ = false;
  Ticks service_ = 0;
  double work_cost_ = 0;
  Ticks stay_ = 0;  // the least by which the job holds up the next stop, driving aside
  std::int64_t work_ = 0;
};

// Looks at the present trips. True if a position is so cheap that no other need be looked at.
bool Inserter::scan_job() {
  JobScan scan(*this);
  if (scope_.neighbours_first) {
    const Radii& cheap = radii();
    const Sequence near = Sequence(neighbours_->of(tasks_[0], Nearness::space_and_time)).subspan(1);
    const std::size_t nearest = std::min(near.size(), kNearestTasks);
    scan.beside(near.first(nearest));
    if (has_option_within(cheap.inner)) return true;
    for (const int vehicle : solution_->touched()) scan.at_ends(vehicle);
    scan.beside(near.first(std::min(near.size(), kShortlisted)).subspan(nearest));
    if (has_option_within(cheap.outer)) return true;
    for (const int vehicle : solution_->touched()) scan.along(vehicle);
    if (has_option_within(cheap.outer)) return true;
    if (scope_.nearby) return false;
    for (const int vehicle : solution_->used()) scan.at_ends(vehicle);
    scan.beside(
        near.first(std::min(near.size(), kMostCompared)).subspan(std::min(near.size(), kShortlisted)));
    if (best_.cost < HUGE_VAL) return false;  // else it is an unserved job, which may fit only far away
  }
  for (const int vehicle : shortlist()) scan.along(vehicle);
  return false;
}

// The job adds `at_least` to the cost there.
[[gnu::flatten]] void Inserter::offer_job(const SearchRoute& route, int leg, const Detours& detours,
                                          double at_least) {
  const VehicleType& type = *route.type;
  const TripSpan& trip = route.trip_at(leg);
  const int job = tasks_[0], place = data_->tasks[job].place;
  const int side = leg < trip.last ? 2 * route.stops[leg] : 2 * route.stops[leg - 1] + 1;
  solution_->charge(effort::kLeg);
  if (std::exchange(seen_legs_[side], insertions_) == insertions_ || !type.skilled[job] ||
      route.tasks() >= type.max_tasks || !route.has_stage_for(job, leg) || !trip.takes(data_->tasks[job]) ||
      !has_room_for_job(route, trip, leg))
    return;
  if (route.is_sum_of_legs && !solution_->booked()) {
    const Option option{at_least + extra_cost(route.vehicle), route.vehicle, leg, leg};
    if (option.cost < best_.cost && !random_->chance(scope_.blink)) best_ = option;
    return;
  }
  const Arc& arc = route.positions[leg].arc;
  const Way in{detours.least_time_from(arc.from), detours.toll(arc.from, kNone)};
  const Way out{detours.least_time_to(arc.to), detours.toll(kNone, arc.to)};
  if (Segment road = route.head_at(leg);
      road.append(*data_, type, job, Arc::along(type, arc.from, place, in)) &&
      route.close(road, leg, Arc::along(type, place, arc.to, out)))
    offer_trip(route, trip, road, leg, leg);
}

// A job's delivery is on board on all legs up to it, and its pickup on all legs after it.
bool Inserter::has_room_for_job(const SearchRoute& route, const TripSpan& trip, int leg) {
  const Task& job = data_->tasks[tasks_[0]];
  if (!data_->has(Feature::pickups))
    return data_->dimensions < 2 ? amount_ <= trip.spare : has_room(route, trip.first, job.delivery);
  auto& [known, first, end] = legs_with_room_;
  if (std::exchange(known, &trip) != &trip) {
    for (end = trip.first; end <= trip.last && has_room(route, end, job.delivery);) ++end;
    for (first = trip.last + 1; first > trip.first && has_room(route, first - 1, job.pickup);) --first;
    solution_->charge(effort::kLeg * (trip.last - trip.first));
  }
  return first <= leg && leg < end;
}

bool Inserter::has_room(const SearchRoute& route, int leg, const Amount& amount) const {
  const Load* load = route.loads.on(leg);
  for (std::size_t d = 0; d < amount.size(); ++d)
    if (load[d] + amount[d] > route.type->capacity[d]) return false;
  return true;
}

// Each place of the pickup takes a scan for the delivery, so the scope may allow only the cheapest. It then
// also trusts that a pickup that is too late or too dear by itself gets no better with the delivery.
void Inserter::scan_shipment(const SearchRoute& route, const TripSpan& trip) {
  const VehicleType& type = *route.type;
  const Task& pickup = data_->tasks[tasks_[0]];
  const bool tries_all = scope_.per_route == SIZE_MAX;
  const Position& back = route.positions[trip.last];
  const Ticks stay = type.work[tasks_[0]].service - longest_setup_;
  const Ticks slack = back.due() - route.positions[trip.first].ready() - back.head.busy - back.arc.drive -
                      stay - (type.work[tasks_[1]].service - longest_setup_);
  solution_->charge(effort::kArc);
  if ((slack < 0 && !tries_all) || !type.skilled[tasks_[0]] || route.tasks() + 2 > type.max_tasks ||
      !data_->in_order(tasks_))
    return;
  const Detours detours(type.travel, pickup.place);
  pickups_.clear();
  for (int leg = trip.first; leg <= trip.last && route.positions[leg].ready() <= pickup.hull.closes; ++leg) {
    const Position& position = route.positions[leg];
    if (position.due() < pickup.hull.opens + stay) continue;
    solution_->charge(effort::kLeg);
    const Arc& arc = position.arc;
    const Ticks in = detours.least_time_from(arc.from), out = detours.least_time_to(arc.to);
    const Ticks begin = std::max(position.ready() + in, pickup.hull.opens);
    const double cost = type.costs.travel({in + out, detours.toll(arc.from, arc.to)}) - arc.cost;
    const bool is_promising =
        (begin + stay + out <= position.due()) & (in + out - arc.drive <= slack) & (cost < best_.cost);
    if ((is_promising || tries_all) && begin <= pickup.hull.closes && route.has_stage_for(tasks_[0], leg) &&
        has_room(route, data_->has(Feature::pickups) ? leg : trip.first, pickup.pickup))
      pickups_.emplace_back(in + out - arc.drive, leg);
  }
  solution_->charge(effort::kStep * (trip.last - trip.first) + effort::kBound * std::ssize(pickups_));
  std::ranges::sort(pickups_);
  for (const auto& [detour, leg] : std::span(pickups_).first(std::min(pickups_.size(), scope_.per_route)))
    scan_deliveries(route, trip, leg);
}

// The head ends with the pickup at first. It grows by one stop for each later place of the delivery.
void Inserter::scan_deliveries(const SearchRoute& route, const TripSpan& trip, int first_leg) {
  const VehicleType& type = *route.type;
  const Task &pickup = data_->tasks[tasks_[0]], &delivery = data_->tasks[tasks_[1]];
  Segment head = route.head_at(first_leg);
  if (!head.append(*data_, type, tasks_[0])) return;
  for (int leg = first_leg;; ++leg) {
    const Position& position = route.positions[leg];
    const Ticks due = position.due() + longest_setup_;
    solution_->charge(effort::kArc + effort::kLeg);
    if (head.time.earliest_end > std::min(delivery.hull.closes, due) ||
        !has_room(route, data_->has(Feature::pickups) ? leg : trip.first, pickup.pickup) ||
        head.totals.cost - route.totals.cost >= best_.cost)
      return;
    if (Segment road = head; due >= delivery.hull.opens && route.has_stage_for(tasks_[1], leg) &&
                             road.append(*data_, type, tasks_[1]) &&
                             route.close(road, leg, Arc::between(type, delivery.place, position.arc.to)))
      offer_trip(route, trip, road, first_leg, leg);
    if (leg == trip.last || !route.pass(head, leg)) return;
  }
}

// `road` is the trip with the request in it, from its departure to its return.
void Inserter::offer_trip(const SearchRoute& route, const TripSpan& trip, const Segment& road, int leg,
                          int last_leg) {
  solution_->charge(effort::kBound);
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
  DurationSegment day = boundary->before;
  if (!depot.add_trip(day, road.time) || !day.extend(0, boundary[1].after)) return;
  if (task.kind == TaskKind::job && Forecast::is_needed(type.features))
    return offer_forecast(route, day, road.totals, leg);
  offer(route, {type, day, road.totals}, {0, route.vehicle, leg, last_leg});
}

void Inserter::scan_new_trips(const SearchRoute& route) {
  const VehicleType& type = *route.type;
  if (new_trip_.group != type.group) prepare_new_trip(type);
  if (!new_trip_.feasible || !route.may_add_trip() || route.tasks() + std::ssize(tasks_) > type.max_tasks)
    return;
  solution_->charge(effort::kLeg);
  const Ticks added_time = std::max<Ticks>(0, new_trip_.busy - route.price.idle);
  if (type.end == type.start && new_trip_.cost + type.costs.route_time(added_time) >= best_.cost) return;
  const Ticks latest = new_trip_.head.time.latest_start - new_trip_.depot.loading;
  for (std::size_t index = 0; index < route.boundaries.size(); ++index) {
    const auto& [before, after] = route.boundaries[index];
    const bool is_last = index == route.trips.size();
    const Option option{0, route.vehicle, route.leg_at(index), kNone};
    solution_->charge(effort::kLeg);
    if (is_last && index > 0 && type.end != type.start)
      return candidates_.push_back(option);  // the trip before changes too
    if (before.earliest_end > latest || new_trip_.head.time.earliest_end > after.latest_start) continue;
    solution_->charge(effort::kBound);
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
  solution_->charge(effort::kBound * std::ssize(tasks_));
  for (const int task : tasks_) {
    if (!type.skilled[task] || !trip.head.append(*data_, type, task)) return;
    trip.depot.release = std::max(trip.depot.release, data_->tasks[task].release);
  }
  if (!data_->in_order(tasks_) || !data_->goods_of(type, tasks_) ||
      !loads_.build(*data_, type, tasks_, data_->has(Feature::pickups)))
    return;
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
