// Which routes an insertion looks at, and which of their positions it takes. positions.cpp finds them.
#include "insertion.hpp"

#include <ranges>

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerRoute = 3;

}  // namespace

Inserter::Inserter(Solution& solution, Neighbours& neighbours, Random& random, const MoveParams& params)
    : solution_(&solution),
      data_(&solution.data()),
      neighbours_(&neighbours),
      random_(&random),
      params_(&params),
      direct_costs_(data_->tasks.size(), -1),
      seen_(data_->type_of.size()),
      seen_types_(data_->types.size()),
      shortlist_(seen_.size() + 2 * params.nearby_tasks + 1) {}

Sequence Inserter::tasks_of(int request) {
  request_[0] = request;
  request_[1] = data_->tasks[request].partner;
  return {request_, request_[1] == kNone ? 1u : 2u};
}

bool Inserter::insert(int request, double limit, Scope scope) {
  reset(tasks_of(request), limit, scope);
  const auto vehicles = shortlist();
  for (const int vehicle : vehicles) scan(vehicle);
  if (data_->has(Feature::trips))  // last, as a place on a present trip rules most new ones out
    for (const int vehicle : vehicles) scan_new_trips(solution_->route(vehicle));
  if (tasks_.size() > 1 || least_direct_cost(request) < best_.cost) scan_idle(kNone);
  return commit();
}

// A bound on the cost of any vehicle that serves this job alone.
double Inserter::least_direct_cost(int job) {
  double& least = direct_costs_[job];
  if (least >= 0) return least;
  least = HUGE_VAL;
  for (const std::vector<int>& group : data_->groups) {
    const VehicleType& type = data_->types[group.front()];
    const int place = data_->tasks[job].place;
    const Arc there = Arc::between(type, type.start, place), back = Arc::between(type, place, type.end);
    const Seconds time = (there.drive + type.work[job].service + back.drive) / kSecond;
    least = std::min(least, type.costs.use() + there.cost + back.cost + type.costs.per_route_second() * time);
  }
  return least;
}

bool Inserter::insert_trip(Sequence tasks, double limit, int group, int except) {
  reset(tasks, limit, {params_->blink});
  if (except != kNone) seen_[except] = insertions_;
  if (data_->has(Feature::trips))
    for (const int vehicle : shortlist())
      if (const Route& route = solution_->route(vehicle); group == kNone || route.type->group == group)
        scan_new_trips(route);
  scan_idle(group);
  return commit();
}

void Inserter::reset(Sequence tasks, double limit, Scope scope) {
  tasks_ = tasks;
  amount_ = data_->dimensions > 0 ? data_->tasks[tasks_[0]].loaded(0) : 0;
  scope_ = scope;
  best_ = {limit};
  new_trip_.group = kNone;
  candidates_.clear();
  ++insertions_;
}

// The used vehicles that may have room. Those just ruined come first: a good option rules most others out.
std::span<const int> Inserter::shortlist() {
  int* const first = shortlist_.data();
  int* end = first;
  const auto consider = [&,
                         amount = amount_](int vehicle) {  // without branches, which would be guessed wrong
    *end = vehicle;
    end += solution_->spare(vehicle) >= amount;
  };
  for (const int vehicle : solution_->touched() | std::views::take(params_->nearby_tasks))
    if (solution_->route(vehicle).is_used()) consider(vehicle);
  if (scope_.nearby) {
    for (const int task :
         neighbours_->of(tasks_[0], Nearness::space_and_time) | std::views::take(params_->nearby_tasks))
      consider(solution_->vehicle_of(task));
  } else {
    for (const int vehicle : solution_->used()) consider(vehicle);
  }
  solution_->charge(kWorkPerRoute * (scope_.nearby ? params_->nearby_tasks : solution_->used().size()));
  const std::int64_t insertion = insertions_;
  for (const int vehicle : std::span(first, std::exchange(end, first))) {
    *end = vehicle;
    end += std::exchange(seen_[vehicle], insertion) != insertion;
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
    const Route& route = solution_->route(idle.back());
    if (route.type->costs.use() >= best_.cost) continue;
    data_->groups[group].size() == 1 ? scan_new_trips(route) : scan_group(idle);
  }
  solution_->charge(kWorkPerRoute * std::ssize(data_->groups));
}

// Vehicles whose hours differ: the one freed last, then others from a random one on. A few are enough once
// the request has any place, since a later change of vehicle can find the route a better driver.
void Inserter::scan_group(const std::vector<int>& idle) {
  const std::size_t offset = random_->below(idle.size());
  int tried = 0;
  for (std::size_t step = 0; step <= idle.size(); ++step) {
    const int vehicle = step == 0 ? idle.back() : idle[(offset + step) % idle.size()];
    solution_->charge(kWorkPerRoute);
    if (std::exchange(seen_types_[data_->type_of[vehicle]], insertions_) == insertions_) continue;
    scan_new_trips(solution_->route(vehicle));
    if (!new_trip_.feasible) return;
    if (++tried < params_->idle_vehicles_tried) continue;
    evaluate_candidates();
    if (best_.cost < HUGE_VAL) return;
  }
}

void Inserter::offer(const Route& route, const CostBound& bound, Option option) {
  option.cost = bound.cost - solution_->base_cost(route) + move_cost(route.vehicle);
  if (option.cost >= cutoff_ || random_->chance(scope_.blink)) return;
  if (solution_->booked()) return add_candidate(route, option);
  if (!is_exact(*route.type, bound)) {
    const bool is_in_table = route.breaks.is_built() && tasks_.size() == 1 && option.last_leg != kNone;
    if (!is_in_table || !solution_->is_estimated(route)) return add_candidate(route, option);
    if ((option.cost += cost_of_breaks(route, bound, option.leg)) >= cutoff_) return;
    if (data_->has(Feature::several_windows)) return add_candidate(route, option);
  }
  if (data_->has(Feature::setups)) {  // among equal costs, the shorter day
    option.cost += kCostNoise * 1e-8 * (bound.busy - route.bound.busy);
    if (option.cost >= cutoff_) return;
  }
  best_ = option;
  cutoff_ = option.cost;
}

double Inserter::move_cost(int vehicle) const {
  double cost = 0;
  for (const int task : tasks_) cost += solution_->move_cost(task, vehicle);
  return cost;
}

// An evaluation takes as long as its route, so a long route keeps only its few best candidates.
void Inserter::add_candidate(const Route& route, const Option& option) {
  if (!in_route_.empty() && in_route_[0].vehicle != route.vehicle) {
    candidates_.insert(candidates_.end(), in_route_.begin(), in_route_.end());
    in_route_.clear();
  }
  const int most = std::max(params_->fewest_candidates, params_->candidate_stops / (route.size() + 1));
  in_route_.push_back(option);
  std::ranges::push_heap(in_route_, {}, &Option::cost);
  if (std::ssize(in_route_) <= most) return;
  std::ranges::pop_heap(in_route_, {}, &Option::cost);
  in_route_.pop_back();
  cutoff_ = std::min(cutoff_, in_route_.front().cost);
}

void Inserter::evaluate_candidates() {
  candidates_.insert(candidates_.end(), in_route_.begin(), in_route_.end());
  in_route_.clear();
  std::ranges::make_heap(candidates_, std::greater{}, &Option::cost);
  for (int feasible = 0; !candidates_.empty() && feasible < params_->most_evaluated;) {
    std::ranges::pop_heap(candidates_, std::greater{}, &Option::cost);
    Option option = candidates_.back();
    candidates_.pop_back();
    if (option.cost >= best_.cost - kCostNoise / 2) break;
    option.cost = solution_->price(option.vehicle, stops_with(option)) + move_cost(option.vehicle);
    feasible += option.cost < HUGE_VAL;
    if (option.cost < best_.cost) best_ = option;
  }
  candidates_.clear();
}

bool Inserter::commit() {
  evaluate_candidates();
  return best_.vehicle != kNone && solution_->assign(best_.vehicle, stops_with(best_));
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
