#include "granular_insertion.hpp"

#include <ranges>

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerInsertion = 60, kWorkPerListed = 2, kWorkPerLeg = 4, kWorkPerOffer = 20;

}  // namespace

GranularInserter::GranularInserter(Solution& solution, LinkedRoutes& routes, Neighbours& neighbours,
                                   Random& random, const MoveParams& params)
    : solution_(&solution),
      routes_(&routes),
      neighbours_(&neighbours),
      random_(&random),
      params_(&params),
      listed_(2 * (solution.data().tasks.size() + solution.data().type_of.size()) + 1),
      listed_in_(listed_.size()) {}

bool GranularInserter::insert(int job, double limit, Scope scope, std::int64_t fleet_limit) {
  reset(job, limit, scope.blink);
  list_near_legs();
  scan();
  const VehicleType& type = solution_->data().types.front();
  const std::vector<int>& near = neighbours_->of(job, Nearness::space);
  const int far = routes_->stop(near[std::min(params_->radius_tasks, near.size() - 1)]).place;
  const int place = routes_->stop(job).place;
  const double radius = type.leg_cost(place, far) + type.per_route_second / kSecond * type.drive(place, far);
  if (best_cost_ <= params_->radius_share * radius) return commit();
  for (const int vehicle : routes_->touched())
    if (routes_->ring(vehicle).size > 0) list_route(vehicle);
  if (!scope.nearby) {
    for (const int vehicle : solution_->used())
      if (routes_->ring(vehicle).size > 0) list_route(vehicle);
    solution_->charge(kWorkPerListed * std::ssize(solution_->used()));
  }
  if (routes_->used() < fleet_limit) {
    for (const int vehicle : routes_->touched())
      if (routes_->ring(vehicle).size == 0) list_route(vehicle);
    for (int group = 0; group < std::ssize(solution_->data().groups); ++group) list_idle(group);
  }
  scan();
  return commit();
}

bool GranularInserter::open_route(int job, int group, std::int64_t fleet_limit) {
  reset(job, HUGE_VAL, 0);
  if (routes_->used() < fleet_limit) list_idle(group);
  scan();
  return commit();
}

void GranularInserter::reset(int job, double limit, double blink) {
  job_ = job;
  best_node_ = kNone;
  best_cost_ = limit;
  blink_ = blink;
  end_ = listed_.data();
  insertions_ = insertions_ % 1'000'000'000 + 1;
  solution_->charge(kWorkPerInsertion);
}

// Without branches, which would be guessed wrong.
void GranularInserter::list_near_legs() {
  const LinkedRoutes& routes = *routes_;
  const Load amount = routes.stop(job_).amount[0];
  const int insertion = insertions_;
  int *end = end_, *const listed_in = listed_in_.data();
  const auto list = [&](int node, bool has_room) {
    *end = node;
    end += has_room & (listed_in[node] != insertion);
    listed_in[node] = has_room ? insertion : listed_in[node];
  };
  const std::vector<int>& near = neighbours_->of(job_, Nearness::space_and_time);
  const std::size_t count = std::min(near.size() - 1, params_->granular_tasks);
  for (const int task : std::span(near).subspan(1, count)) {
    const LinkedRoutes::Leg& leg = routes.leg(task);
    const bool has_room = routes.ring(leg.vehicle).spare[0] >= amount;
    list(task, has_room);
    list(leg.previous, has_room);
  }
  for (const int vehicle : routes.touched()) {
    const LinkedRoutes::Ring& ring = routes.ring(vehicle);
    const bool has_room = (ring.spare[0] >= amount) & (ring.size > 0);
    list(routes.start_of(vehicle), has_room);
    list(routes.leg(routes.start_of(vehicle)).previous, has_room);
  }
  end_ = end;
  solution_->charge(2 * kWorkPerListed * count);
}

void GranularInserter::list_route(int vehicle) {
  const LinkedRoutes& routes = *routes_;
  const LinkedRoutes::Stop& job = routes.stop(job_);
  if (routes.ring(vehicle).spare[0] < job.amount[0]) return;
  const int start = routes.start_of(vehicle), insertion = insertions_;
  const Ticks earliest_end = routes.has_windows() ? job.window.opens + job.service : 0;
  int *end = end_, node = start;
  do {
    const LinkedRoutes::Leg& leg = routes.leg(node);
    *end = node;
    end += (std::exchange(listed_in_[node], insertion) != insertion) & (leg.due >= earliest_end) &
           (leg.ready <= job.window.closes);
    node = leg.next;
  } while (node != start);
  end_ = end;
  solution_->charge(kWorkPerOffer + kWorkPerListed * routes.ring(vehicle).size);
}

// Where hours differ, a random one.
void GranularInserter::list_idle(int group) {
  const std::vector<int>& idle = solution_->idle(group);
  const bool hours_differ = solution_->data().groups[group].size() > 1;
  std::size_t index = hours_differ && !idle.empty() ? 1 + random_->below(idle.size()) : idle.size();
  while (index > 0 && routes_->ring(idle[index - 1]).size > 0) --index;
  if (index > 0 && routes_->ring(idle[index - 1]).type->fixed_cost < best_cost_) list_route(idle[index - 1]);
}

void GranularInserter::scan() {
  routes_->has_windows() ? scan_listed<true>() : scan_listed<false>();
  solution_->charge(kWorkPerLeg * (end_ - listed_.data()));
  end_ = listed_.data();
}

template <bool kHasWindows>
void GranularInserter::scan_listed() {
  const LinkedRoutes& routes = *routes_;
  const VehicleType& any_type = solution_->data().types.front();
  const auto [window, service, place, amount] = routes.stop(job_);
  const Matrix* const arc_costs = routes.arc_costs();
  const Detours times(*any_type.durations, place), costs(arc_costs ? *arc_costs : *any_type.durations, place);
  const Ticks pace = any_type.pace;
  const bool has_route_time = routes.has_route_time();
  for (const int node : std::span(listed_.data(), end_)) {
    const LinkedRoutes::Leg& leg = routes.leg(node);
    const LinkedRoutes::Ring& ring = routes.ring(leg.vehicle);
    const Ticks in = times.from(leg.from) * pace, out = times.to(leg.to) * pace;
    double cost = ring.per_driving_tick * (in + out) - leg.cost;
    if (arc_costs) cost += ring.per_arc_cost * (costs.from(leg.from) + costs.to(leg.to));
    double at_least = cost;
    bool in_time = true;
    if constexpr (kHasWindows) {
      const Ticks begin = std::max(leg.ready + in, window.opens);
      in_time = (begin <= window.closes) & (begin + service + out <= leg.due);
      if (has_route_time)
        at_least += ring.type->per_route_second * (1.0 / kSecond) *
                    std::max<Ticks>(0, in + service + out - leg.drive - ring.idle);
    }
    if (in_time & (at_least < best_cost_)) offer(node, in, out, cost);
  }
}

void GranularInserter::offer(int node, Ticks in, Ticks out, double legs_cost) {
  const LinkedRoutes::Leg& leg = routes_->leg(node);
  const LinkedRoutes::Ring& ring = routes_->ring(leg.vehicle);
  const LinkedRoutes::Stop& job = routes_->stop(job_);
  const VehicleType& type = *ring.type;
  solution_->charge(kWorkPerOffer);
  if (!type.skilled[job_] || ring.size == type.max_tasks ||
      !std::ranges::equal(job.amount, ring.spare, std::less_equal{}) || random_->chance(blink_))
    return;
  double cost = legs_cost + type.per_task_tick * job.service;
  if (routes_->has_route_time()) {
    // The route's own latest start and earliest end stand in for those of its head and tail.
    const auto load = [&](std::size_t d) { return type.capacity[d] - ring.spare[d] + job.amount[d]; };
    const Ticks longer = type.loading(load) * kSecond - ring.loading, busy = leg.busy + longer;
    DurationSegment day{busy, std::max(leg.ready, type.shift.opens + busy), ring.day.latest_start - longer};
    const DurationSegment tail{std::max<Ticks>(0, ring.day.busy - leg.busy - leg.drive), ring.day.earliest_end,
                               leg.due};
    if (!day.extend(in, DurationSegment::visit(job.window, job.service)) || !day.extend(out, tail) ||
        day.latest_start < type.shift.opens)
      return;
    const Totals totals{ring.totals.driving + in + out - leg.drive, 0, ring.totals.cost + cost};
    cost = CostBound(type, day, totals).cost - ring.cost;
  }
  if (cost >= best_cost_) return;
  best_cost_ = cost;
  best_node_ = node;
}

bool GranularInserter::commit() {
  if (best_node_ != kNone) routes_->insert(job_, best_node_);
  return best_node_ != kNone;
}

}  // namespace dockvrp
