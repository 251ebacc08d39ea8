#include "solution.hpp"

#include <ranges>
#include <stdexcept>

namespace dockvrp {

Solution::Solution(const ProblemData& data, const MoveParams& params)
    : data_(&data),
      params_(&params),
      timings_(data),
      scheduler_(data),
      break_tables_(data.type_of.size()),
      spare_(data.type_of.size() + 1, -1),
      trip_spare_(data.tasks.size() + 1, -1),
      where_(data.tasks.size()),
      original_vehicle_(data.tasks.size(), kNone),
      used_(data.type_of.size()),
      idle_(data.type_of.size(), data.groups.size()),
      unserved_(data.tasks.size(), 2),
      is_touched_(data.type_of.size()),
      removed_(data.tasks.size()) {
  for (int task = 0; task < std::ssize(data.tasks); ++task) {
    serve(task, kNone);
    note_unserved(task);
  }
  const bool windows_bind = std::ranges::any_of(data.tasks, binds, &Task::hull);
  for (int vehicle = 0; vehicle < std::ssize(data.type_of); ++vehicle)
    routes_.emplace_back(data, vehicle, windows_bind);
  for (SearchRoute& route :
       routes_ | std::views::reverse) {  // the first vehicle is the first to be put to use
    if (!apply(route, {0, 0})) throw std::invalid_argument("a vehicle in use cannot end its day");
    count(route, 1);
    index(route, 0);
  }
}

void Solution::penalise_moves(const std::vector<Tour>& tours, double penalty) {
  const auto count_moves = [this](int sign) {
    for (int task = 0; task < std::ssize(where_); ++task)
      if (vehicle_of(task) != kNone)
        tally_.objective.cost += sign * move_cost(task, vehicle_of(task));
      else
        tally_.dropped += sign * (original_vehicle_[task] != kNone);
  };
  count_moves(-1);
  move_penalty_ = penalty;
  for (const Tour& tour : tours)
    for (const int stop : tour.stops)
      if (stop != kReload) original_vehicle_[stop] = tour.vehicle;
  count_moves(1);
}

void Solution::begin(Precision precision, TieBreak tie, bool hopeful) {
  is_hopeful_ = hopeful;
  precision_ = precision == Precision::booked && !has_docks() ? Precision::exact : precision;
  if (precision == Precision::estimated && Forecast::is_needed(data_->features))
    precision_ = Precision::bounded;
  tie_ = tie;
  tally_.surcharge = 0;
}

bool Solution::edit(int vehicle, const Edit& edit) {
  SearchRoute& route = routes_[vehicle];
  const VehicleType& type = *route.type;
  for (const int stop : edit.added)
    if (stop == kReload ? type.max_trips < 2 : !type.skilled[stop]) return false;
  if (!type.locked.empty() &&
      (edit.count > 0 || route.stops.size() + edit.added.size() != type.locked.size()))
    return false;
  if (!std::exchange(is_touched_[vehicle], true)) save(route);
  const SearchRoute::Price old_price = route.price;
  taken_.clear();
  for (const int stop : Sequence(route.stops).subspan(edit.first, edit.count)) taken_.push_back(stop);
  count(route, -1);
  if (!apply(route, edit) || (booked() && !book(route))) {
    apply(route, {edit.first, static_cast<int>(edit.added.size()), taken_});
    route.price = old_price;
    count(route, 1);
    return false;
  }
  for (const int stop : taken_)
    if (stop != kReload) serve(stop, kNone), removed_.set(stop, true);
  for (const int stop : edit.added)
    if (stop != kReload) serve(stop, vehicle), added_.push_back(stop);
  count(route, 1);
  index(route, edit.first);
  return true;
}

inline bool Solution::apply(SearchRoute& route, const Edit& edit) {
  SearchRoute::Price& price = route.price;
  const double old_bound = route.bound.cost;
  const bool had_stops = !route.trips.empty();
  work_ += effort::kArc * (1 + std::ssize(edit.added));
  work_ += effort::kChange + (route.is_timed ? 2 : 1) * effort::kStep * route.size();
  if (data_->has(Feature::trips)) work_ += 2 * effort::kBound * std::ssize(route.trips);
  if (Forecast::is_needed(route.type->features)) work_ += effort::kForecast * route.size();
  break_tables_[route.vehicle].clear();
  if (!route.edit(edit)) return false;
  if (!is_bounded() || route.stops.empty() || is_exact(*route.type, route.bound))
    return reprice(route, price.cost - price.estimate);
  const double gap = had_stops && old_bound < HUGE_VAL ? price.cost - old_bound : 0;
  price = {route.bound.cost + gap, route.bound.cost + gap, false, route.bound.idle};
  return true;
}

// By the trial's precision. An estimate is raised by `gap`.
inline bool Solution::reprice(SearchRoute& route, double gap) {
  const VehicleType& type = *route.type;
  SearchRoute::Price& price = route.price;
  price.estimate = route.is_used() ? route.bound.cost : 0;
  if (!route.is_used() || (!route.stops.empty() && is_exact(type, route.bound))) {
    set_cost(route, price.estimate, true);
    return true;
  }
  price.estimate = has_table(route) ? timings_.estimate(type, route.stops) : HUGE_VAL;
  if (is_estimated(route) && price.estimate < HUGE_VAL) {
    set_cost(route, price.estimate + gap, false);
    return true;
  }
  const double cost = timings_.cost(type, route.stops);
  if (type.travel.has_traffic() && cost < HUGE_VAL) {
    route.forecast.prefer(timings_.best_start(type, route.stops) * kSecond);
    route.edit({0, 0});
  }
  set_cost(route, cost, true);
  if (price.estimate == HUGE_VAL) price.estimate = price.cost;
  return price.cost < HUGE_VAL;
}

// What the cost exceeds the bound by is route time, which an insertion may be able to use.
inline void Solution::set_cost(SearchRoute& route, double cost, bool exact) {
  route.price = {route.price.estimate, cost, exact, route.bound.idle};
  const double rate = route.type->costs.route_time(1), excess = cost - route.bound.cost;
  if (rate > 0 && excess > 0 && cost < HUGE_VAL) route.price.idle += static_cast<Ticks>(excess / rate);
}

// A route that finds no room leaves the old booking in place.
bool Solution::book(const SearchRoute& route) {
  if (!route.is_used()) return scheduler_.set_route(route.vehicle, nullptr), true;
  const Demand* wanted = demand(*route.type, route.stops);
  return wanted && scheduler_.replace(route.vehicle, *wanted, tie_);
}

double Solution::price(int vehicle, Sequence stops) {
  const SearchRoute& route = routes_[vehicle];
  const VehicleType& type = *route.type;
  if (is_estimated(route)) return timings_.estimate(type, stops) - route.price.estimate;
  if (is_bounded() && Forecast::is_needed(type.features)) {
    work_ += 2 * effort::kChange + (effort::kArc + effort::kForecast) * std::ssize(stops);
    tried_ = route;
    return tried_->edit(Edit::between(route.stops, stops)) ? tried_->bound.cost - base_cost(route) : HUGE_VAL;
  }
  const double added = timings_.cost(type, stops) - route.price.cost;
  if (!booked() || added == HUGE_VAL) return added;
  const auto waiting = scheduler_.price(vehicle, *demand(type, stops), tie_);
  return waiting ? added + (waiting->money - scheduler_.booking(vehicle).cost.money) / kMoneyScale : HUGE_VAL;
}

const BreakTable& Solution::break_table(int vehicle) {
  BreakTable& table = break_tables_[vehicle];
  if (table.is_built()) return table;
  const SearchRoute& route = routes_[vehicle];
  drives_.clear();
  for (int leg = 0; route.type->travel.has_traffic() && leg <= route.size(); ++leg)
    drives_.push_back(route.forecast.drive(leg));
  timings_.fill(*route.type, route.stops, drives_, table);
  return table;
}

bool Solution::make_estimated() {
  if (!is_bounded()) return true;
  precision_ = Precision::estimated;
  for (const int vehicle : touched_)
    if (const SearchRoute& route = routes_[vehicle];
        is_screened(route, route.bound) && !break_table(vehicle).is_built())
      return false;
  for (std::size_t saved = 0; saved < touched_.size(); ++saved) {
    SearchRoute& route = routes_[touched_[saved]];
    const SearchRoute::Price& old = before(saved).price;
    count(route, -1);
    if (!reprice(route, old.cost - old.estimate)) return false;
    count(route, 1);
  }
  return true;
}

bool Solution::make_exact() {
  for (const int vehicle : touched_) {
    SearchRoute& route = routes_[vehicle];
    if (route.price.is_exact) continue;
    const double cost = timings_.cost(*route.type, route.stops);
    if (cost == HUGE_VAL) return false;
    tally_.objective.cost += cost - route.price.cost;
    set_cost(route, cost, true);
  }
  return true;
}

void Solution::post_routes() {
  outdated_money_ = 0;
  for (const int vehicle : touched_) {
    const SearchRoute& route = routes_[vehicle];
    scheduler_.set_route(vehicle, route.is_used() ? demand(*route.type, route.stops) : nullptr);
  }
}

void Solution::keep() {
  for (const int task : added_) note_unserved(task);
  for (const int task : removed()) note_unserved(task);
  end_trial();
}

void Solution::end_trial() {
  for (const int vehicle : touched_) is_touched_[vehicle] = false;
  touched_.clear();
  removed_.clear();
  added_.clear();
  outdated_money_ = 0;
  scheduler_.keep();
}

void Solution::undo() {
  for (const int task : added_) where_[task] = {kNone};
  for (std::size_t saved = 0; saved < touched_.size(); ++saved) {
    std::swap(routes_[touched_[saved]], saved_[saved].route);
    std::swap(break_tables_[touched_[saved]], saved_[saved].break_table);
    index(routes_[touched_[saved]], 0);
  }
  if (!touched_.empty()) tally_ = tally_before_;
  scheduler_.undo();
  end_trial();
}

// The break table is set aside and not copied, since the change that follows builds a new one.
void Solution::save(const SearchRoute& route) {
  const int vehicle = route.vehicle;
  if (touched_.empty()) tally_before_ = tally_;
  if (saved_.size() == touched_.size()) saved_.push_back({route, {}});
  saved_[touched_.size()].route = route;
  std::swap(saved_[touched_.size()].break_table, break_tables_[vehicle]);
  touched_.push_back(vehicle);
  if (!booked() && is_hopeful_) outdated_money_ += scheduler_.booking(vehicle).cost.money;
  work_ += 2 * (effort::kChange + effort::kStep * route.size());
}

inline void Solution::count(const SearchRoute& route, int sign) {
  tally_.objective.cost += sign * route.price.cost;
  tally_.surcharge += sign * surcharge.of(*route.type, route.tasks());
  tally_.trips += sign * std::ssize(route.trips);
  if (data_->has(Feature::setups) && route.is_used()) tally_.objective.busy += sign * route.bound.busy;
}

void Solution::index(const SearchRoute& route, int first) {
  Whereabouts* const where = where_.data();  // a local copy stays in a register
  Load room = data_->dimensions > 0 && route.may_add_trip() ? route.type->capacity[0] : 0;
  for (const TripSpan& trip : route.trips) {
    const int name = route.stops[trip.first] + 1;
    for (int index = std::max(first, trip.first); index < trip.last; ++index)
      where[route.stops[index]] = {route.vehicle, index, name};
    room = std::max(room, trip_spare_[name] = trip.spare);
  }
  spare_[route.vehicle + 1] = room;
  used_.set(route.vehicle, route.is_used());
  idle_.set(route.vehicle, !route.is_used(), route.type->group);
}

// Either the task's vehicle so far or its new one is kNone.
inline void Solution::serve(int index, int vehicle) {
  const Task& task = data_->tasks[index];
  const int old_vehicle = std::exchange(where_[index], {vehicle}).vehicle, lost = vehicle == kNone ? 1 : -1;
  Objective& objective = tally_.objective;
  if (task.has_carrier()) {
    objective.outsourced += lost;
    if (task.kind != TaskKind::delivery) objective.cost += lost * task.outsourcing_cost;
  } else {
    objective.lost_tasks += lost;
    objective.lost_priority += lost * task.priority;
    if (data_->strict_priority) objective.lost_by_priority.counts[100 - task.priority] += lost;
  }
  if (original_vehicle_[index] != kNone) {
    tally_.dropped += lost;
    objective.cost -= lost * move_cost(index, std::max(vehicle, old_vehicle));
  }
}

}  // namespace dockvrp
