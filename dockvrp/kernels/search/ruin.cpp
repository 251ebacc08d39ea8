#include "ruin.hpp"

#include <ranges>

namespace dockvrp {

void exchange(Solution& solution, int vehicle, Sequence stops, int other, Sequence other_stops) {
  solution.assign(vehicle, {});
  solution.assign(other, {});
  const auto are_free = [&](Sequence wanted) {  // a vehicle in use may have failed to give up its stops
    return std::ranges::all_of(
        wanted, [&](int stop) { return stop == kReload || solution.vehicle_of(stop) == kNone; });
  };
  if (are_free(stops)) solution.assign(vehicle, stops);
  if (are_free(other_stops)) solution.assign(other, other_stops);
}

void Ruin::apply(int seed, LinkedRoutes* linked) {
  remove_strings(seed, linked);
  if (!cuts_.empty()) linked ? reshape(*linked) : reshape();
}

void Ruin::reshape() {
  const ProblemData& data = solution_->data();
  if (cuts_.size() > 1 && random_->chance(params_->tail_swap_chance))
    swap_tails(on_route(cuts_[0]), cuts_[1 + random_->below(cuts_.size() - 1)].vehicle);
  if (data.has(Feature::trips) && random_->chance(params_->reload_chance))
    toggle_reload(on_route(random_->pick(cuts_)));
  if (data.types.size() > 1 && random_->chance(params_->vehicle_change_chance))
    change_vehicle(random_->pick(cuts_).vehicle);
}

// Short trips lose more strings than long ones, so that about as many stops go.
void Ruin::remove_strings(int seed, LinkedRoutes* linked) {
  cuts_.clear();
  ++ruins_;
  if (solution_->trips() == 0) return;
  const double served = std::ssize(solution_->data().tasks) - solution_->objective().lost_tasks;
  const RuinSize size = random_->chance(params_->large_chance) ? params_->large : params_->usual;
  const double longest = std::min(size.string, served / solution_->trips());
  const double most = 4 * size.stops / (1 + longest), fewest = std::min(params_->fewest_strings, most);
  const auto strings = static_cast<std::size_t>(fewest + random_->uniform() * (most - fewest));
  const Nearness nearness =
      random_->chance(params_->timed_chance) ? Nearness::space_and_time : Nearness::space;
  for (const int task : neighbours_->of(seed, nearness)) {
    const int vehicle = solution_->vehicle_of(task);
    if (vehicle == kNone || ruined_in_[task] == ruins_) continue;
    remove_string(task, static_cast<int>(longest + random_->uniform()), linked);
    if (cuts_.size() == strings) return;
  }
}

// Removes consecutive stops around the task, except that a run in their middle may stay.
void Ruin::remove_string(int task, int longest, LinkedRoutes* linked) {
  const Route& route = solution_->route(solution_->vehicle_of(task));
  const int position = static_cast<int>(std::ranges::find(route.stops, task) - route.stops.begin());
  const Trip& trip = route.trip_at(position);
  for (const int other : route.tasks_of(trip)) ruined_in_[other] = ruins_;
  const int size = trip.last - trip.first;
  const double shortness = std::min(1.0, params_->short_trip / size);
  const bool whole = cuts_.empty() && size <= 2 * params_->large.string &&
                     random_->chance(params_->whole_trip_chance * shortness * shortness);
  const int length = whole ? size : random_->between(1, std::min(size, longest));
  int spared = length > 1 && length < size && random_->chance(params_->split_string_chance);
  while (spared > 0 && length + spared < size && random_->chance(params_->split_string_growth)) ++spared;
  const int extent = length + spared;
  const int first =
      random_->between(std::max(trip.first, position - extent + 1), std::min(position, trip.last - extent));
  const int first_spared = first + (spared > 0 ? random_->between(1, length - 1) : 0);
  const Sequence stops = route.stops,
                 strings[] = {stops.subspan(first, first_spared - first),
                              stops.first(first + extent).subspan(first_spared + spared)};
  cuts_.push_back({route.vehicle, first});
  if (linked) return linked->remove(route.vehicle, strings);
  kept_ = route.stops;
  kept_.erase(kept_.begin() + first_spared + spared, kept_.begin() + first + extent);
  kept_.erase(kept_.begin() + first, kept_.begin() + first_spared);
  for (const Sequence string : strings)
    for (const int stop : string)
      if (const int partner = solution_->data().tasks[stop].partner; partner != kNone)
        std::erase(kept_, partner);
  if (route.trips.size() > 1) {
    drop_empty_trips(kept_);
    if (whole && route.size() <= params_->large.string && random_->chance(params_->whole_route_chance))
      kept_.clear();
  }
  // Fewer stops can break a rule: a shortcut may be slower, or a break may lose its place.
  if (!solution_->assign(route.vehicle, kept_)) solution_->assign(route.vehicle, {});
}

// The leg of `other` at which trading tails with `route` from leg `cut` on drives least and is least late.
int Ruin::matching_leg(const Route& route, int cut, const Route& other) const {
  const VehicleType& type = *route.type;
  const Arc& own = route.positions[cut].arc;
  const auto misfit = [&](int leg) {
    const Arc& arc = other.positions[leg].arc;
    const Ticks there = type.travel.least_time(own.from, arc.to),
                back = type.travel.least_time(arc.from, own.to);
    const Ticks late = std::max<Ticks>(0, route.positions[cut].ready + there - other.positions[leg].due) +
                       std::max<Ticks>(0, other.positions[leg].ready + back - route.positions[cut].due);
    return there + back - arc.drive + late;
  };
  return std::ranges::min(std::views::iota(0, other.size() + 1), {}, misfit);
}

// One route up to leg `end` and another from leg `begin`, less the stops at the join that do not fit. The
// later trips are those of `tail` if the `whole_day` is traded, and else those of `head`.
bool Ruin::splice(const Route& head, int end, const Route& tail, int begin, bool whole_day,
                  std::vector<int>& stops) {
  const Trip &own = head.trip_at(end), &other = tail.trip_at(begin);
  const Sequence later =
      whole_day ? Sequence(tail.stops).subspan(other.last) : Sequence(head.stops).subspan(own.last);
  for (int dropped = 0; dropped <= params_->most_dropped_at_join; ++dropped) {
    const Sequence front = Sequence(head.stops).first(end),
                   back = tail.tasks_of(other).subspan(begin - other.first);
    if (Segment joined = head.segments[end].head;
        joined.join(*head.type, tail.segments[begin].tail) && is_closed(front) && is_closed(back)) {
      stops.clear();
      for (const Sequence part : {front, back, later}) stops.insert(stops.end(), part.begin(), part.end());
      drop_empty_trips(stops);
      if (loads_.build(solution_->data(), *head.type, stops, solution_->data().has(Feature::pickups)))
        return true;
    }
    if (end == own.first && begin == other.last) break;
    if (begin == other.last || (end > own.first && random_->chance(0.5)))
      --end;
    else
      ++begin;
  }
  return false;
}

void Ruin::swap_tails(Cut cut, int partner) {
  const Route &route = solution_->route(cut.vehicle), &other = solution_->route(partner);
  if (&route == &other || route.stops.empty() || other.stops.empty()) return;
  const int other_leg = matching_leg(route, cut.leg, other);
  const bool whole_day = solution_->data().has(Feature::trips) && random_->chance(0.5);
  solution_->charge(20 * (route.size() + other.size()));
  if (splice(route, cut.leg, other, other_leg, whole_day, kept_) &&
      splice(other, other_leg, route, cut.leg, whole_day, other_kept_))
    exchange(*solution_, cut.vehicle, kept_, partner, other_kept_);
}

// Splits the trip at the cut, or merges it with the trip before or after it.
void Ruin::toggle_reload(Cut cut) {
  const Route& route = solution_->route(cut.vehicle);
  if (route.stops.empty()) return;
  const Trip& trip = route.trip_at(cut.leg);
  kept_ = route.stops;
  if (trip.first < cut.leg && cut.leg < trip.last && route.may_add_trip() && random_->chance(0.5)) {
    if (!is_closed(Sequence(kept_).first(cut.leg))) return;
    kept_.insert(kept_.begin() + cut.leg, kReload);
  } else if (route.trips.size() > 1) {
    const bool with_next = trip.first == 0 || (trip.last < route.size() && random_->chance(0.5));
    kept_.erase(kept_.begin() + (with_next ? trip.last : trip.first - 1));
  }
  solution_->assign(cut.vehicle, kept_);
}

// Of another type: an idle one if its group has any. Where hours differ, the best of a few by their
// estimates.
int Ruin::other_vehicle(const Route& route) {
  const ProblemData& data = solution_->data();
  std::pair<double, int> best{HUGE_VAL, kNone};
  for (int tried = 0; tried < params_->vehicles_compared; ++tried) {
    int index = random_->below(data.types.size() - 1);
    index += index >= data.type_of[route.vehicle];
    const VehicleType& type = data.types[index];
    const bool hours_differ = data.groups[type.group].size() > 1;
    const std::vector<int>& idle = solution_->idle(type.group);
    if (!hours_differ) return idle.empty() ? random_->pick(type.vehicles) : idle.back();
    const Route& other = solution_->route(random_->pick(type.vehicles));
    double cost = solution_->estimate(other.vehicle, route.stops) - other.estimate;
    if (cost < HUGE_VAL && other.is_used()) cost += solution_->estimate(route.vehicle, other.stops);
    if (cost < best.first) best = {cost, other.vehicle};
  }
  return best.second;
}

void Ruin::change_vehicle(int vehicle) {
  const int other =
      solution_->route(vehicle).stops.empty() ? kNone : other_vehicle(solution_->route(vehicle));
  if (other == kNone || other == vehicle) return;
  const auto skilled_part = [&](int from, int to, std::vector<int>& stops) {
    stops = solution_->route(from).stops;
    std::erase_if(stops,
                  [&](int stop) { return stop != kReload && !solution_->route(to).type->skilled[stop]; });
    drop_empty_trips(stops);
    return is_closed(stops);
  };
  if (skilled_part(other, vehicle, kept_) && skilled_part(vehicle, other, other_kept_))
    exchange(*solution_, vehicle, kept_, other, other_kept_);
}

// Whether no shipment is still on board after these stops.
bool Ruin::is_closed(Sequence stops) const {
  int open = 0;
  for (const int stop : stops) {
    const TaskKind kind = stop == kReload ? TaskKind::job : solution_->data().tasks[stop].kind;
    open += (kind == TaskKind::pickup) - (kind == TaskKind::delivery);
  }
  return open == 0;
}

}  // namespace dockvrp
