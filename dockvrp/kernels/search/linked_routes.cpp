#include "linked_routes.hpp"

namespace dockvrp {
namespace {

constexpr Ticks kEndOfTime = Ticks{UINT32_MAX} * kSecond;  // when a window closes that was not given
constexpr std::int64_t kWorkPerChange = 50, kWorkPerStop = 3;

}  // namespace

bool LinkedRoutes::suits(const ProblemData& data) {
  using enum Feature;
  if (!data.features.within({speed_factor, depot_loop, avoidable_wait, first_trip_wait}) ||
      data.dimensions > kMostDimensions || data.types.empty())
    return false;
  const VehicleType& first = data.types.front();
  const Matrix* arc_costs = nullptr;
  for (const VehicleType& type : data.types) {
    if (type.travel.durations != first.travel.durations || type.travel.pace != first.travel.pace ||
        type.work != first.work || type.max_distance != kNever ||
        (type.travel.tolls && arc_costs && type.travel.tolls != arc_costs))
      return false;
    if (type.travel.tolls) arc_costs = type.travel.tolls;
  }
  return true;
}

LinkedRoutes::LinkedRoutes(Solution& solution)
    : solution_(&solution),
      tasks_(static_cast<int>(solution.data().tasks.size())),
      dimensions_(solution.data().dimensions),
      travel_(solution.data().types.front().travel),
      legs_(tasks_ + solution.data().type_of.size()),
      rings_(solution.data().type_of.size() + 1),
      outdated_(rings_.size()),
      is_touched_(rings_.size()) {
  const ProblemData& data = solution.data();
  const auto binds = [](Window window) { return window.opens > 0 || window.closes < kEndOfTime; };
  for (int index = 0; index < tasks_; ++index) {
    const Task& task = data.tasks[index];
    Stop& stop = stops_.emplace_back(Stop{task.hull, data.types.front().work[index].service, task.place, {}});
    std::ranges::copy(task.delivery, stop.amount.begin());
    legs_[index].from = task.place;
    has_windows_ |= binds(task.hull);
    has_ordering_windows_ |=
        task.hull.opens != stops_[0].window.opens || task.hull.closes != stops_[0].window.closes;
  }
  for (const VehicleType& type : data.types) {
    has_route_time_ |= type.costs.per_route_second() > 0 || type.max_route_time != kNever ||
                       type.max_travel != kNever || type.loading.takes_time();
    has_windows_ |= has_route_time_ || binds(type.shift);
    if (type.travel.tolls) travel_.tolls = type.travel.tolls;
    for (const int vehicle : type.vehicles) {
      legs_[start_of(vehicle)] = {vehicle, start_of(vehicle), start_of(vehicle), type.start};
      rings_[vehicle + 1].type = &type;
    }
  }
  kept_legs_ = legs_;
  kept_rings_ = rings_;
  outdate_all();
}

void LinkedRoutes::read_stops(int vehicle, std::vector<int>& stops) const {
  stops.resize(ring(vehicle).size);
  int node = start_of(vehicle);
  for (int& stop : stops) stop = node = legs_[node].next;
}

void LinkedRoutes::outdate_all() {
  for (int vehicle = 0; vehicle + 1 < std::ssize(rings_); ++vehicle) outdate(vehicle);
}

void LinkedRoutes::begin() {
  if (!outdated_.items().empty()) {
    for (const int vehicle : outdated_.items()) clear(vehicle);
    for (const int vehicle : touched_) {
      load(vehicle);
      outdated_.set(vehicle, false);
    }
    keep();
  }
  cost_ = solution_->objective().cost;
  used_ = std::ssize(solution_->used());
}

void LinkedRoutes::clear(int vehicle) {
  Ring& ring = touch(vehicle);
  const VehicleType& type = *ring.type;
  const int start = start_of(vehicle);
  for (int node = legs_[start].next; node != start; node = legs_[node].next) {
    legs_[node].vehicle = kNone;
    note_removed(node);
  }
  cost_ -= ring.cost;
  used_ -= ring.size > 0;
  ring = {{}, type.costs, &type, 0, {}, 0, 0, 0, {}};
  std::ranges::copy(type.capacity, ring.spare.begin());
  ring.totals.cost = -type.costs.use();
  legs_[start] = {vehicle, start, start, type.start, type.end, 0, 0, 0, 0, ring.totals.cost};
  update(vehicle, start, start);
}

// One that a ruin has put back before is listed already.
void LinkedRoutes::note_removed(int task) {
  if (std::ranges::find(inserted_, task) == inserted_.end()) removed_.push_back(task);
}

void LinkedRoutes::load(int vehicle) {
  const std::vector<int>& stops = solution_->route(vehicle).stops;
  if (stops.empty()) return;
  Ring& ring = rings_[vehicle + 1];
  int last = start_of(vehicle);
  for (const int task : stops) {
    count(ring, task, 1);
    legs_[task].vehicle = vehicle;
    link(ring, std::exchange(last, task), task);
  }
  link(ring, last, start_of(vehicle));
  update(vehicle, start_of(vehicle), last);
}

void LinkedRoutes::remove(int vehicle, std::span<const Sequence> strings) {
  Ring& ring = touch(vehicle);
  int first = kNone, last = kNone;
  for (const Sequence string : strings) {
    if (std::ssize(string) == ring.size) return clear(vehicle);
    if (string.empty()) continue;
    for (const int task : string) {
      count(ring, task, -1);
      note_removed(task);
    }
    link(ring, last = legs_[string.front()].previous, legs_[string.back()].next);
    if (first == kNone) first = last;
  }
  update(vehicle, first, last);
}

void LinkedRoutes::fill(int vehicle, Sequence stops) {
  Ring& ring = touch(vehicle);
  const VehicleType& type = *ring.type;
  int last = start_of(vehicle);
  Ticks time = legs_[last].ready;
  for (const int task : stops) {
    const Stop& stop = stops_[task];
    if (!type.skilled[task] || ring.size == type.max_tasks ||
        !std::ranges::equal(stop.amount, ring.spare, std::less_equal{}))
      continue;
    if (has_windows_) {
      const Ticks begin =
          std::max(time + type.travel.least_time(legs_[last].from, stop.place), stop.window.opens);
      if (begin > stop.window.closes ||
          begin + stop.service + type.travel.least_time(stop.place, type.end) > type.shift.closes)
        continue;
      time = begin + stop.service;
    }
    count(ring, task, 1);
    legs_[task].vehicle = vehicle;
    link(ring, std::exchange(last, task), task);
  }
  if (ring.size == 0) return;
  solution_->charge(4 * kWorkPerStop * ring.size);
  link(ring, last, start_of(vehicle));
  update(vehicle, start_of(vehicle), last);
  while (ring.size > 0 && breaks_a_limit(ring)) {
    const int task = legs_[start_of(vehicle)].previous;
    const Sequence string[] = {{&task, 1}};
    remove(vehicle, string);
  }
}

bool LinkedRoutes::breaks_a_limit(const Ring& ring) const {
  return has_route_time_ && (ring.day.latest_start < ring.type->shift.opens ||
                             CostBound(*ring.type, ring.day, ring.totals).cost == HUGE_VAL);
}

void LinkedRoutes::exchange(int vehicle, Sequence stops, int other, Sequence other_stops) {
  clear(vehicle);
  clear(other);
  fill(vehicle, stops);
  fill(other, other_stops);
}

void LinkedRoutes::insert(int task, int after) {
  const int vehicle = legs_[after].vehicle;
  Ring& ring = touch(vehicle);
  count(ring, task, 1);
  legs_[task].vehicle = vehicle;
  link(ring, task, legs_[after].next);
  link(ring, after, task);
  update(vehicle, after, task);
}

// Adds a task to the route's totals, or with a negative sign takes it out, and its leg with it.
void LinkedRoutes::count(Ring& ring, int task, int sign) {
  const Stop& stop = stops_[task];
  Leg& leg = legs_[task];
  for (std::size_t d = 0; d < kMostDimensions; ++d) ring.spare[d] -= sign * stop.amount[d];
  ring.totals.cost += sign * ring.costs.work(stop.service);
  if (sign > 0) {
    used_ += ring.size == 0;
    inserted_.push_back(task);
  } else {
    ring.totals.driving -= leg.drive;
    ring.totals.cost -= leg.cost;
  }
  ring.size += sign;
  leg.vehicle = kNone;
  leg.drive = 0;
  leg.cost = 0;
}

void LinkedRoutes::link(Ring& ring, int node, int next) {
  Leg& leg = legs_[node];
  leg.next = next;
  legs_[next].previous = node;
  leg.to = is_task(next) ? legs_[next].from : ring.type->end;
  const Ticks drive = ring.type->travel.least_time(leg.from, leg.to);
  const double cost = ring.type->leg_cost(leg.from, leg.to);
  ring.totals.driving += drive - std::exchange(leg.drive, drive);
  ring.totals.cost += cost - std::exchange(leg.cost, cost);
}

// After a change to the legs from node `first` to node `last`.
void LinkedRoutes::update(int vehicle, int first, int last) {
  Ring& ring = rings_[vehicle + 1];
  const VehicleType& type = *ring.type;
  const int start = start_of(vehicle);
  double cost = type.costs.use() + ring.totals.cost;
  solution_->charge(kWorkPerChange);
  if (has_windows_) {
    solution_->charge(kWorkPerStop * ring.size);
    const Ticks loading =
        type.loading([&](std::size_t d) { return type.capacity[d] - ring.spare[d]; }) * kSecond;
    trace_heads(ring, start, std::exchange(ring.loading, loading) == loading ? first : start);
    trace_tails(ring, start, last);
  }
  if (has_route_time_ && ring.size > 0) {
    const Leg& back = legs_[legs_[start].previous];
    ring.day = {back.busy + back.drive, back.ready + back.drive,
                legs_[start].due - legs_[start].drive - ring.loading};
    ring.idle = ring.day.shortest() - ring.day.busy;
    cost += type.costs.route_time(ring.day.shortest());
  }
  cost_ += cost - std::exchange(ring.cost, cost);
}

void LinkedRoutes::trace_heads(Ring& ring, int start, int node) {
  legs_[start].busy = ring.loading;
  legs_[start].ready = ring.type->shift.opens + ring.loading;
  Ticks ready = legs_[node].ready, busy = legs_[node].busy;
  for (const Leg* leg = &legs_[node]; leg->next != start; leg = &legs_[leg->next]) {
    const Stop& stop = stops_[leg->next];
    legs_[leg->next].ready = ready = std::max(ready + leg->drive, stop.window.opens) + stop.service;
    legs_[leg->next].busy = busy += leg->drive + stop.service;
  }
}

void LinkedRoutes::trace_tails(const Ring& ring, int start, int node) {
  const auto due_at = [&](int task, Ticks onward_due) {
    return std::min(stops_[task].window.closes, onward_due - legs_[task].drive - stops_[task].service);
  };
  const int next = legs_[node].next;
  Ticks due = legs_[node].due = next == start ? ring.type->shift.closes : due_at(next, legs_[next].due);
  for (; node != start; node = legs_[node].previous)
    legs_[legs_[node].previous].due = due = due_at(node, due);
}

std::span<const Tour> LinkedRoutes::changes() {
  std::size_t changed = 0;
  for (const int vehicle : touched_) {
    if (changes_.size() == changed) changes_.emplace_back();
    Tour& change = changes_[changed];
    read_stops(change.vehicle = vehicle, change.stops);
    changed += change.stops != solution_->route(vehicle).stops;
    solution_->charge(kWorkPerStop * std::ssize(change.stops));
  }
  return std::span(changes_).first(changed);
}

LinkedRoutes::Ring& LinkedRoutes::touch(int vehicle) {
  if (!std::exchange(is_touched_[vehicle], true)) {
    touched_.push_back(vehicle);
    if (solution_->has_docks()) cost_ -= solution_->scheduler().booking(vehicle).cost.money / kMoneyScale;
  }
  return rings_[vehicle + 1];
}

void LinkedRoutes::keep() {
  for (const int task : removed_) kept_legs_[task].vehicle = kNone;
  for (const int vehicle : touched_) {
    copy_ring(vehicle, legs_, kept_legs_);
    kept_rings_[vehicle + 1] = rings_[vehicle + 1];
  }
  end_trial();
}

void LinkedRoutes::undo() {
  for (const int task : inserted_) legs_[task].vehicle = kNone;
  for (const int vehicle : touched_) {
    copy_ring(vehicle, kept_legs_, legs_);
    rings_[vehicle + 1] = kept_rings_[vehicle + 1];
  }
  end_trial();
}

void LinkedRoutes::copy_ring(int vehicle, const std::vector<Leg>& from, std::vector<Leg>& to) {
  int node = start_of(vehicle);
  do to[node] = from[node];
  while ((node = from[node].next) != start_of(vehicle));
  solution_->charge(kWorkPerChange + kWorkPerStop * ring(vehicle).size);
}

void LinkedRoutes::end_trial() {
  for (const int vehicle : touched_) is_touched_[vehicle] = false;
  touched_.clear();
  removed_.clear();
  inserted_.clear();
}

}  // namespace dockvrp
