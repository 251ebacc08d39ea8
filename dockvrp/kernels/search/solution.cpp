#include "solution.hpp"

#include <stdexcept>

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerUpdate = 150, kWorkPerStop = 18, kWorkPerCopiedStop = 8;

}  // namespace

Solution::Solution(const ProblemData& data, const MoveParams& params)
    : data_(&data),
      params_(&params),
      timings_(data),
      scheduler_(data),
      routes_(data.type_of.size()),
      vehicle_of_(data.tasks.size(), 0),
      original_vehicle_(data.tasks.size(), kNone),
      spare_(routes_.size() + 1, -1),
      used_(routes_.size()),
      idle_(routes_.size(), data.groups.size()),
      unserved_(data.tasks.size()),
      is_touched_(routes_.size()) {
  for (int task = 0; task < std::ssize(data.tasks); ++task) serve(task, kNone);
  for (int vehicle = static_cast<int>(routes_.size()) - 1; vehicle >= 0; --vehicle) {
    Route& route = routes_[vehicle];
    route.type = &data.types[data.type_of[vehicle]];
    route.vehicle = vehicle;
    if (!update(route, {})) throw std::invalid_argument("a vehicle in use cannot end its day");
    enter(route);
  }
}

void Solution::penalise_moves(const std::vector<Tour>& tours, double penalty) {
  for (const Route& route : routes_) leave(route);
  move_penalty_ = penalty;
  for (const Tour& tour : tours)
    for (const int stop : tour.stops)
      if (stop != kReload) original_vehicle_[stop] = tour.vehicle;
  dropped_ = std::ssize(original_vehicle_) - std::ranges::count(original_vehicle_, kNone);
  for (const Route& route : routes_) enter(route);
}

void Solution::begin(Precision precision, TieBreak tie, bool keep_gaps) {
  precision_ = precision == Precision::booked && !has_docks() ? Precision::exact : precision;
  tie_ = tie;
  keep_gaps_ = keep_gaps;
  cost_before_ = totals_.cost;
}

bool Solution::assign(int vehicle, Sequence stops) {
  Route& route = touch(vehicle);
  const Overlap same(route.stops, stops);
  const auto old_costs = std::tuple(route.estimate, route.cost, route.cost_is_exact, route.idle);
  leave(route, same);
  old_stops_.assign(stops.begin(), stops.end());
  old_stops_.swap(route.stops);
  const bool legal = update(route, same) && (!booked() || book(route));
  if (!legal) {
    old_stops_.swap(route.stops);
    update(route, {});
    std::tie(route.estimate, route.cost, route.cost_is_exact, route.idle) = old_costs;
  }
  enter(route, same);
  return legal;
}

bool Solution::assign_all(std::span<const Tour> tours) {
  overlaps_.clear();
  for (const Tour& tour : tours) {
    const Route& route = touch(tour.vehicle);
    leave(route, overlaps_.emplace_back(route.stops, tour.stops));
  }
  bool legal = true;
  for (std::size_t index = 0; index < tours.size(); ++index) {
    Route& route = routes_[tours[index].vehicle];
    route.stops = tours[index].stops;
    legal = legal && update(route, overlaps_[index]);
    enter(route, overlaps_[index]);
  }
  return legal;
}

bool Solution::update(Route& route, Overlap same) {
  const VehicleType& type = *route.type;
  const double gap = keep_gaps_ ? route.cost - route.estimate : 0;
  work_ += kWorkPerUpdate + kWorkPerStop * route.size();
  if (!route.update(*data_, same)) return false;
  route.breaks.clear();
  route.estimate = route.is_used() ? route.bound.cost : 0;
  if (!route.is_used() || (!route.stops.empty() && is_exact(type, route.bound))) {
    set_cost(route, route.estimate, true);
    return true;
  }
  const bool is_long = route.size() >= params_->always_exact_below;
  route.estimate = is_long ? timings_.estimate(type, route.stops, &route.breaks) : HUGE_VAL;
  if (is_estimated(route) && route.estimate < HUGE_VAL) {
    set_cost(route, route.estimate + gap, false);
    return true;
  }
  set_cost(route, timings_.cost(type, route.stops), true);
  if (route.estimate == HUGE_VAL) route.estimate = route.cost;
  return route.cost < HUGE_VAL;
}

// What the cost exceeds the bound by is route time, which an insertion may be able to use.
void Solution::set_cost(Route& route, double cost, bool exact) {
  route.cost = cost;
  route.cost_is_exact = exact;
  route.idle = route.bound.idle;
  const double rate = route.type->costs.per_route_second(), excess = cost - route.bound.cost;
  if (rate > 0 && excess > 0 && cost < HUGE_VAL) route.idle += static_cast<Ticks>(excess / rate * kSecond);
}

// A route that finds no room leaves the old booking in place.
bool Solution::book(const Route& route) {
  if (!route.is_used()) return scheduler_.set_route(route.vehicle, nullptr), true;
  const Demand* wanted = demand(*route.type, route.stops);
  return wanted && scheduler_.replace(route.vehicle, *wanted, tie_);
}

double Solution::price(int vehicle, Sequence stops) {
  const Route& route = routes_[vehicle];
  const VehicleType& type = *route.type;
  if (is_estimated(route)) return timings_.estimate(type, stops) - route.estimate;
  const double added = timings_.cost(type, stops) - route.cost;
  if (!booked() || added == HUGE_VAL) return added;
  const auto waiting = scheduler_.price(vehicle, *demand(type, stops), tie_);
  return waiting ? added + (waiting->money - scheduler_.booking(vehicle).cost.money) / kMoneyScale : HUGE_VAL;
}

bool Solution::make_exact() {
  for (const int vehicle : touched_) {
    Route& route = routes_[vehicle];
    if (route.cost_is_exact) continue;
    const double cost = timings_.cost(*route.type, route.stops);
    if (cost == HUGE_VAL) return false;
    totals_.cost += cost - route.cost;
    set_cost(route, cost, true);
  }
  return true;
}

void Solution::post_routes() {
  outdated_money_ = 0;
  for (const int vehicle : touched_) {
    const Route& route = routes_[vehicle];
    scheduler_.set_route(vehicle, route.is_used() ? demand(*route.type, route.stops) : nullptr);
  }
}

void Solution::keep() {
  for (const int vehicle : touched_) is_touched_[vehicle] = false;
  touched_.clear();
  outdated_money_ = 0;
  scheduler_.keep();
}

void Solution::undo() {
  overlaps_.clear();
  for (std::size_t index = 0; index < touched_.size(); ++index) {
    const Route& route = routes_[touched_[index]];
    leave(route, overlaps_.emplace_back(route.stops, saved_[index].stops));
  }
  for (std::size_t index = 0; index < touched_.size(); ++index) {
    std::swap(routes_[touched_[index]], saved_[index]);
    enter(routes_[touched_[index]], overlaps_[index]);
  }
  totals_.cost = cost_before_;
  scheduler_.undo();
  keep();
}

Route& Solution::touch(int vehicle) {
  Route& route = routes_[vehicle];
  if (std::exchange(is_touched_[vehicle], true)) return route;
  if (saved_.size() == touched_.size()) saved_.emplace_back();
  saved_[touched_.size()] = route;
  touched_.push_back(vehicle);
  if (!booked()) outdated_money_ += scheduler_.booking(vehicle).cost.money;
  work_ += kWorkPerUpdate + kWorkPerCopiedStop * route.size();
  return route;
}

void Solution::enter(const Route& route, Overlap same) {
  totals_.cost += route.cost;
  trips_ += std::ssize(route.trips);
  if (data_->has(Feature::setups) && route.is_used()) totals_.busy += route.bound.busy;
  for (const int stop : same.middle(route.stops)) {
    if (stop == kReload) continue;
    serve(stop, route.vehicle);
    if (move_penalty_ > 0) totals_.cost += move_cost(stop, route.vehicle);
  }
  note_spare(route);
  used_.set(route.vehicle, route.is_used());
  idle_.set(route.vehicle, !route.is_used(), route.type->group);
}

void Solution::leave(const Route& route, Overlap same) {
  totals_.cost -= route.cost;
  trips_ -= std::ssize(route.trips);
  if (data_->has(Feature::setups) && route.is_used()) totals_.busy -= route.bound.busy;
  for (const int stop : same.middle(route.stops)) {
    if (stop == kReload) continue;
    serve(stop, kNone);
    if (move_penalty_ > 0) totals_.cost -= move_cost(stop, route.vehicle);
  }
}

void Solution::note_spare(const Route& route) {
  Load room = data_->dimensions > 0 && route.may_add_trip() ? route.type->capacity[0] : 0;
  for (const Trip& trip : route.trips) room = std::max(room, trip.spare);
  spare_[route.vehicle + 1] = room;
}

void Solution::serve(int task, int vehicle) {
  const int change = (vehicle == kNone) - (vehicle_of_[task] == kNone);
  vehicle_of_[task] = vehicle;
  totals_.lost_tasks += change;
  dropped_ += change * (original_vehicle_[task] != kNone);
  totals_.lost_priority += change * data_->tasks[task].priority;
  if (data_->strict_priority) totals_.lost_by_priority.counts[100 - data_->tasks[task].priority] += change;
  if (data_->tasks[task].kind != TaskKind::delivery) unserved_.set(task, vehicle == kNone);
}

}  // namespace dockvrp
