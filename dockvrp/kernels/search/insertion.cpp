// Which routes an insertion looks at, and which of their positions it takes. positions.cpp finds them.
#include "insertion.hpp"

#include <ranges>

namespace dockvrp {
namespace {

// Whether a break table sees all that an insertion changes. It does not follow the load on board.
bool table_suffices(const VehicleType& type) {
  using enum Feature;
  constexpr Features kSupported{setups,     releases,       pickups,         shipments,
                                trips,      own_breaks,     driving_rules,   speed_factor,
                                depot_loop, avoidable_wait, first_trip_wait, overtime};
  return type.features.within(kSupported) &&
         std::ranges::none_of(type.breaks, [](const Break& own) { return own.max_load.has_value(); });
}

}  // namespace

Inserter::Inserter(const MoveContext& context)
    : MoveContext(context),
      radii_(data_->tasks.size()),
      seen_(data_->type_of.size()),
      seen_types_(data_->types.size()),
      seen_legs_(2 * data_->tasks.size()),
      shortlist_(seen_.size() + 2 * kShortlisted + 1) {
  for (const VehicleType& type : data_->types) {
    travel_differs_ |= type.travel != data_->types[0].travel;
    costs_differ_ |= type.costs != data_->types[0].costs || type.work != data_->types[0].work;
  }
  for (const std::vector<Work>& table : data_->work_tables)
    for (const Work& task : table) longest_setup_ = std::max(longest_setup_, task.setup);
}

Sequence Inserter::tasks_of(int request) {
  request_[0] = request;
  request_[1] = data_->tasks[request].partner;
  return {request_, request_[1] == kNone ? 1u : 2u};
}

bool Inserter::insert(int request, double limit, Scope scope) {
  reset(tasks_of(request), limit, scope);
  const bool is_job = tasks_.size() == 1;
  if (is_job && scan_job()) return commit();
  if (!is_job || data_->has(Feature::trips)) {
    const auto vehicles = shortlist();
    if (!is_job)
      for (const int vehicle : vehicles)
        for (const TripSpan& trip : solution_->route(vehicle).trips)
          scan_shipment(solution_->route(vehicle), trip);
    if (data_->has(Feature::trips))  // last, as a place on a present trip rules most new ones out
      for (const int vehicle : vehicles) scan_new_trips(solution_->route(vehicle));
  }
  if (!is_job || radii().alone < best_.cost) scan_idle(kNone);
  return commit();
}

bool Inserter::insert_trip(Sequence tasks, int group, int except) {
  reset(tasks, HUGE_VAL, {.per_route = kShortlisted});
  if (data_->has(Feature::trips))
    for (const int vehicle : shortlist())
      if (const SearchRoute& route = solution_->route(vehicle);
          vehicle != except && (group == kNone || route.type->group == group))
        scan_new_trips(route);
  scan_idle(group);
  return commit();
}

void Inserter::reset(Sequence tasks, double limit, Scope scope) {
  tasks_ = tasks;
  amount_ = data_->dimensions > 0 ? data_->tasks[tasks_[0]].loaded(0) : 0;
  scope_ = scope;
  scope_.blink = std::max(scope.blink, least_blink);
  best_ = {limit};
  candidates_.clear();
  evaluated_.clear();
  feasible_ = 0;
  new_trip_.group = kNone;
  legs_with_room_.trip = nullptr;
  ++insertions_;
  solution_->charge(effort::kInsertion);
}

const Inserter::Radii& Inserter::radii() {
  const int job = tasks_[0];
  Radii& radii = radii_[job];
  if (radii.inner >= 0) return radii;
  const int place = data_->tasks[job].place;
  const std::vector<int>& near = neighbours_->of(job, Nearness::space);
  radii = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
  for (const std::vector<int>& group : data_->groups) {
    const VehicleType& type = data_->types[group.front()];
    const auto way = [&](int from, int to) { return type.costs.driving(type.travel.least_way(from, to)); };
    const auto way_to = [&](std::size_t rank) {
      return way(place, data_->tasks[near[std::min(rank, near.size() - 1)]].place);
    };
    const double stay = type.costs.staying(type.work[job].service);
    const double own_trip = stay + way(type.start, place) + way(place, type.end);
    const double alone =
        own_trip + type.costs.use() - type.costs.route_time(kSecond);  // which is rounded down
    radii.inner = std::min(radii.inner, stay + way_to(kNearestTasks) / 2);
    radii.outer = std::min({radii.outer, stay + way_to(kShortlisted), type.max_trips > 1 ? own_trip : alone});
    radii.alone = std::min(radii.alone, alone);
  }
  radii.inner = std::clamp(radii.inner, 0.0, std::max(radii.outer, 0.0));
  return radii;
}

bool Inserter::has_option_within(double cost) {
  evaluate_candidates(cost);
  return best_.cost <= cost;
}

// The used vehicles that may have room: all, or if the scope is `nearby` those of the near tasks. Those just
// ruined come first in any case, as a good option rules most others out.
std::span<const int> Inserter::shortlist() {
  int* const first = shortlist_.data();
  int* end = first;
  // Without branches, which would be guessed wrong.
  const auto consider = [&, amount = amount_](int vehicle) {
    *end = vehicle;
    end += solution_->spare(vehicle) >= amount;
  };
  for (const int vehicle : solution_->touched() | std::views::take(kShortlisted))
    if (solution_->route(vehicle).is_used()) consider(vehicle);
  if (!scope_.nearby) {
    for (const int vehicle : solution_->used()) consider(vehicle);
  } else {
    for (const int task :
         neighbours_->of(tasks_[0], Nearness::space_and_time) | std::views::take(kShortlisted))
      consider(solution_->vehicle_of(task));
  }
  solution_->charge(effort::kStep * (scope_.nearby ? kShortlisted : solution_->used().size()));
  const std::int64_t listing = ++listings_;
  for (const int vehicle : std::span(first, std::exchange(end, first))) {
    *end = vehicle;
    end += std::exchange(seen_[vehicle], listing) != listing;
  }
  return {first, end};
}

void Inserter::scan_idle(int only_group) {
  if (std::ssize(solution_->used()) >= fleet_limit) return;
  const int original = solution_->original_vehicle(tasks_[0]);
  if (original != kNone && !solution_->route(original).is_used()) scan_new_trips(solution_->route(original));
  for (int group = 0; group < std::ssize(data_->groups); ++group) {
    const std::vector<int>& idle = solution_->idle(group);
    if (idle.empty() || (only_group != kNone && group != only_group)) continue;
    const SearchRoute& route = solution_->route(idle.back());
    if (route.type->costs.use() >= best_.cost) continue;
    data_->groups[group].size() == 1 ? scan_new_trips(route) : scan_group(idle);
  }
  solution_->charge(effort::kLeg * std::ssize(data_->groups));
}

// Vehicles whose hours differ: the one freed last, then others from a random one on. A few are enough once
// the request has any place, since a later change of vehicle can find the route a better driver.
void Inserter::scan_group(const std::vector<int>& idle) {
  const std::size_t offset = random_->below(idle.size());
  std::size_t tried = 0;
  for (std::size_t step = 0; step <= idle.size(); ++step) {
    const int vehicle = step == 0 ? idle.back() : idle[(offset + step) % idle.size()];
    solution_->charge(effort::kLeg);
    if (std::exchange(seen_types_[data_->type_of[vehicle]], insertions_) == insertions_) continue;
    scan_new_trips(solution_->route(vehicle));
    if (!new_trip_.feasible) return;
    if (++tried < kFew) continue;
    evaluate_candidates();
    if (best_.cost < HUGE_VAL) return;
  }
}

void Inserter::offer(const SearchRoute& route, const CostBound& bound, Option option) {
  option.cost = bound.cost - solution_->base_cost(route) + extra_cost(route.vehicle);
  if (option.cost >= best_.cost || random_->chance(scope_.blink)) return;
  if (Forecast::is_needed(route.type->features) && !route.stops.empty())
    option.cost += route.forecast.surcharge;
  if (solution_->booked() || Forecast::is_needed(route.type->features)) return candidates_.push_back(option);
  if (!solution_->is_bounded() && !is_exact(*route.type, bound)) {
    const bool is_in_table = tasks_.size() == 1 && option.last_leg != kNone &&
                             solution_->is_estimated(route) &&
                             solution_->break_table(route.vehicle).is_built();
    if (is_in_table && (option.cost += cost_of_breaks(route, bound, option.leg)) >= best_.cost) return;
    if (!is_in_table || !table_suffices(*route.type)) return candidates_.push_back(option);
  }
  if (data_->has(Feature::setups))  // among equal costs, the shorter day
    option.cost += kCostNoise * 1e-8 * (bound.busy - route.bound.busy);
  if (option.cost < best_.cost) best_ = option;
}

// For a job on a present trip. Only a `bounded` trial trusts a forecast that a cap is exceeded.
void Inserter::offer_forecast(const SearchRoute& route, const DurationSegment& day, const Totals& totals,
                              int leg) {
  solution_->charge(effort::kBound);
  const auto bound = route.forecast.with_job(*data_, route, tasks_[0], leg, day, totals);
  if (!bound) return;
  if (bound->cost == HUGE_VAL && !solution_->is_bounded())
    return offer(route, {*route.type, day, totals}, {0, route.vehicle, leg, leg});
  const Option option{bound->cost - solution_->base_cost(route) + extra_cost(route.vehicle), route.vehicle,
                      leg, leg};
  if (option.cost >= best_.cost || random_->chance(scope_.blink)) return;
  if (scope_.per_route != SIZE_MAX && solution_->is_screened(route, *bound) &&
      solution_->break_table(route.vehicle).is_built() && cost_of_breaks(route, *bound, leg) == HUGE_VAL)
    return;
  solution_->is_bounded() ? void(best_ = option) : candidates_.push_back(option);
}

// What the places of the breaks add to the bound of a job's insertion, by the route's table.
double Inserter::cost_of_breaks(const SearchRoute& route, const CostBound& bound, int leg) {
  solution_->charge(effort::kBound);
  const VehicleType& type = *route.type;
  const Task& job = data_->tasks[tasks_[0]];
  const Arc& arc = route.positions[leg].arc;
  const TripSpan& trip = route.trip_at(leg);
  const auto stop = DurationSegment::visit(job.hull, type.stay(tasks_[0], arc.from != job.place));
  const Ticks departure = type.travel.has_traffic() ? route.forecast.departure(leg) : 0;
  const Ticks arrival = type.travel.arrival(arc.from, job.place, departure), done = stop.end(arrival);
  const Ticks route_time = solution_->break_table(route.vehicle)
                               .with_stop(&trip - route.trips.data(), leg - trip.first, arrival - departure,
                                          stop, type.travel.arrival(job.place, arc.to, done) - done);
  if (route_time == kNever || route_time / kSecond > type.max_route_time) return HUGE_VAL;
  const Ticks least = bound.busy + bound.idle;
  if (route_time <= least) return 0;
  return type.costs.route_time(route_time - least) + type.costs.overtime(route_time) -
         type.costs.overtime(least);
}

// The surcharge, and the penalties for moved tasks.
double Inserter::extra_cost(int vehicle) const {
  const SearchRoute& route = solution_->route(vehicle);
  const Surcharge& surcharge = solution_->surcharge;
  double cost = surcharge.of(*route.type, route.tasks() + std::ssize(tasks_)) -
                surcharge.of(*route.type, route.tasks());
  for (const int task : tasks_) cost += solution_->move_cost(task, vehicle);
  return cost;
}

// The cheapest first, as far as their bounds are at most `up_to`, and until a few have proved feasible.
void Inserter::evaluate_candidates(double up_to) {
  if (candidates_.empty()) return;
  std::ranges::make_heap(candidates_, std::greater{}, &Option::cost);
  while (!candidates_.empty() && feasible_ < kFew) {
    Option option = candidates_.front();
    if (option.cost > up_to || option.cost >= best_.cost - kCostNoise / 2) return;
    std::ranges::pop_heap(candidates_, std::greater{}, &Option::cost);
    candidates_.pop_back();
    if (evaluated_.size() >= scope_.per_route &&
        std::cmp_greater_equal(std::ranges::count(evaluated_, option.vehicle), scope_.per_route))
      continue;
    evaluated_.push_back(option.vehicle);
    option.cost = solution_->price(option.vehicle, stops_with(option)) + extra_cost(option.vehicle);
    feasible_ += option.cost < HUGE_VAL;
    if (option.cost < best_.cost) best_ = option;
  }
}

bool Inserter::commit() {
  evaluate_candidates();
  if (best_.vehicle == kNone) return false;
  if (tasks_.size() == 1 && best_.last_leg != kNone)
    return solution_->edit(best_.vehicle, {best_.leg, 0, tasks_});
  return solution_->assign(best_.vehicle, stops_with(best_));
}

Sequence Inserter::stops_with(const Option& option) {
  stops_ = solution_->route(option.vehicle).stops;
  if (option.last_leg != kNone) {
    if (tasks_.size() > 1) stops_.insert(stops_.begin() + option.last_leg, tasks_[1]);
    stops_.insert(stops_.begin() + option.leg, tasks_[0]);
    return stops_;
  }
  const bool is_last = option.leg == std::ssize(stops_);
  if (!stops_.empty()) stops_.insert(stops_.begin() + option.leg, kReload);
  stops_.insert(is_last ? stops_.end() : stops_.begin() + option.leg, tasks_.begin(), tasks_.end());
  return stops_;
}

}  // namespace dockvrp
