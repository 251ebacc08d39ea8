#include "ruin.hpp"

#include <functional>

namespace dockvrp {
namespace {

constexpr double kLargeRuin = 3;  // times the usual strings, for the rare ruin that leads out of a rut

// Whether no shipment is still on board after these stops.
bool is_closed(const ProblemData& data, Sequence stops) {
  if (!data.has(Feature::shipments)) return true;
  int open = 0;
  for (const int stop : stops) {
    const TaskKind kind = stop == kReload ? TaskKind::job : data.tasks[stop].kind;
    open += (kind == TaskKind::pickup) - (kind == TaskKind::delivery);
  }
  return open == 0;
}

// Drops the tasks for which the vehicle lacks the skills, and the jobs for which it plainly lacks room or
// time. False if there are none.
bool drop_misfits(const ProblemData& data, const VehicleType& type, std::vector<int>& stops) {
  Segment day{{0, type.shift.opens}, {}, type.start};
  Load loaded = 0;
  const auto fits = [&](int stop) {
    if (stop == kReload) {
      day.join(type, {{}, {}, type.start});
      day.place = type.start;
      loaded = 0;
      return true;
    }
    const Task& task = data.tasks[stop];
    const Load amount = data.dimensions > 0 ? task.loaded(0) : 0;
    if (!type.skilled[stop] || (amount > 0 && loaded + amount > type.capacity[0])) return false;
    Segment longer = day;
    if (!longer.append(data, type, stop) ||
        longer.time.earliest_end + type.travel.least_time(task.place, type.end) > type.shift.closes)
      return task.kind != TaskKind::job;
    day = longer;
    loaded += amount;
    return true;
  };
  const bool dropped = std::erase_if(stops, std::not_fn(fits)) > 0;
  drop_empty_trips(stops);
  return dropped && is_closed(data, stops);
}

}  // namespace

void exchange(Solution& solution, int vehicle, std::vector<int>& stops, int other,
              std::vector<int>& other_stops) {
  // Each keeps the stops with which its new route begins, if those can stand alone.
  const auto cut_back = [&](const SearchRoute& route, Sequence wanted) {
    const Sequence kept = wanted.first(Edit::between(route.stops, wanted).first);
    if (kept.empty() || kept.back() == kReload || !is_closed(solution.data(), kept) ||
        !solution.assign(route.vehicle, kept))
      solution.assign(route.vehicle, {});
  };
  cut_back(solution.route(vehicle), stops);
  cut_back(solution.route(other), other_stops);
  const auto give = [&](int taker, std::vector<int>& wanted) {
    // A vehicle in use may have failed to give up its stops.
    const auto is_free = [&](int stop) {
      return stop == kReload || solution.vehicle_of(stop) == kNone || solution.vehicle_of(stop) == taker;
    };
    if (!std::ranges::all_of(wanted, is_free) || solution.assign(taker, wanted)) return;
    solution.charge(2 * effort::kArc * std::ssize(wanted));
    if (drop_misfits(solution.data(), *solution.route(taker).type, wanted)) solution.assign(taker, wanted);
  };
  give(vehicle, stops);
  give(other, other_stops);
}

Ruin::Ruin(const MoveContext& context) : MoveContext(context), ruined_in_(data_->tasks.size()) {
  const std::vector<Task>& tasks = data_->tasks;
  for (const VehicleType& type : data_->types)
    for (const int stop : type.locked)
      if (stop != kReload) ruined_in_[stop] = kNever;
  order_is_free_ = std::ranges::all_of(tasks, [&](const Task& task) {
    return task.kind == TaskKind::job && task.hull.opens == tasks[0].hull.opens &&
           task.hull.closes == tasks[0].hull.closes;
  });
}

void Ruin::apply(int seed) {
  remove_strings(seed);
  if (cuts_.empty()) return;
  if (cuts_.size() > 1 && random_->chance(params_->tail_swap_chance)) {
    const Cut partner = on_route(cuts_[1 + random_->below(cuts_.size() - 1)]);
    if (order_is_free_ && random_->chance(0.5)) reverse(partner, true, true);
    swap_tails(on_route(cuts_[0]), partner.vehicle);
  } else if (order_is_free_ && random_->chance(params_->reshape_chance)) {
    const int part = random_->below(3);
    reverse(on_route(random_->pick(cuts_)), part != 0, part != 1);
  }
  if (data_->types.size() > 1 && random_->chance(params_->reshape_chance))
    change_vehicle(random_->pick(cuts_).vehicle);
}

// Two strings pay best for their time, and a single one rarely does. Short trips more often lose further
// ones.
void Ruin::remove_strings(int seed) {
  cuts_.clear();
  ++ruins_;
  if (solution_->trips() == 0) return;
  const double size = random_->chance(kRarely) ? kLargeRuin : 1;
  const double longest =
      std::min(size * params_->longest_string, 1.0 * solution_->served() / solution_->trips());
  const auto strings = static_cast<std::size_t>(
      params_->least_strings - std::log(random_->uniform()) * params_->further_stops / (1 + longest));
  for (const int task :
       neighbours_->of(seed, random_->chance(0.5) ? Nearness::space_and_time : Nearness::space)) {
    if (solution_->vehicle_of(task) == kNone || ruined_in_[task] >= ruins_) continue;
    if (!cuts_.empty() && random_->chance(params_->skip_chance)) continue;
    remove_string(task, static_cast<int>(longest + random_->uniform()));
    if (cuts_.size() == strings) return;
  }
}

// Removes consecutive stops around the task, except that a run in their middle may stay. The first string may
// be a whole trip, more often if that is short, and may then take the vehicle's other trips with it.
void Ruin::remove_string(int task, int longest) {
  const SearchRoute& route = solution_->route(solution_->vehicle_of(task));
  const int index = solution_->index_of(task);
  const TripSpan& trip = route.trip_at(index);
  for (const int other : route.tasks_of(trip)) ruined_in_[other] = ruins_;
  const int size = trip.last - trip.first;
  const double shortness = std::min(1.0, 1.0 * kLongRoute / size);
  const bool whole = cuts_.empty() && random_->chance(params_->whole_trip_chance * shortness * shortness);
  const int length = whole ? size : random_->between(1, std::min(size, longest));
  const bool is_split = length > 1 && length < size && random_->chance(0.5);
  const int spared = is_split ? std::min(size - length, random_->between(1, kShortlisted)) : 0;
  const int extent = length + spared, before = is_split ? random_->between(1, length - 1) : length;
  const int first =
      random_->between(std::max(trip.first, index - extent + 1), std::min(index, trip.last - extent));
  cuts_.push_back({route.vehicle, first});
  const bool whole_route =
      whole && std::cmp_less_equal(route.size(), kShortlisted) && random_->chance(kSometimes);
  // Fewer stops can break a rule: a shortcut may be slower, or a break may lose its place.
  if (whole_route || !remove(route, {first + before + spared, length - before}, {first, before}))
    solution_->assign(route.vehicle, {});
}

// The other halves of shipments go too, and so does the reload of a trip that is left empty.
bool Ruin::remove(const SearchRoute& route, Edit later, Edit earlier) {
  if (!data_->has(Feature::shipments) &&
      (route.trips.size() == 1 ||
       later.count + earlier.count < std::ssize(route.tasks_of(route.trip_at(earlier.first)))))
    return (later.count == 0 || solution_->edit(route.vehicle, later)) &&
           solution_->edit(route.vehicle, earlier);
  kept_ = route.stops;
  for (const Edit& string : {later, earlier})
    for (const int stop : Sequence(route.stops).subspan(string.first, string.count))
      std::erase_if(kept_, [&](int other) { return other == stop || other == data_->tasks[stop].partner; });
  drop_empty_trips(kept_);
  return solution_->assign(route.vehicle, kept_);
}

// Reverses the trip's stops before the cut, those after it, or all as one.
void Ruin::reverse(Cut cut, bool before, bool after) {
  const SearchRoute& route = solution_->route(cut.vehicle);
  if (route.stops.empty()) return;
  const TripSpan& trip = route.trip_at(cut.leg);
  kept_ = route.stops;
  std::reverse(kept_.begin() + (before ? trip.first : cut.leg),
               kept_.begin() + (after ? trip.last : cut.leg));
  solution_->assign(cut.vehicle, kept_);
}

// The leg of `other` at which trading tails with `route` from leg `cut` on drives least and is least late.
int Ruin::matching_leg(const SearchRoute& route, int cut, const SearchRoute& other) const {
  const Travel& travel = route.type->travel;
  const Position& own = route.positions[cut];
  std::pair<Ticks, int> best{kNever, 0};
  for (int leg = 0; leg <= other.size(); ++leg) {
    const Position& theirs = other.positions[leg];
    const Ticks there = travel.least_time(own.arc.from, theirs.arc.to),
                back = travel.least_time(theirs.arc.from, own.arc.to);
    const Ticks late = std::max<Ticks>(0, own.ready() + there - theirs.due()) +
                       std::max<Ticks>(0, theirs.ready() + back - own.due());
    best = std::min(best, {there + back - theirs.arc.drive + late, leg});
  }
  return best.second;
}

// One route up to leg `end` and another from leg `begin`, less the stops at the join that do not fit. The
// later trips are those of `tail` if the `whole_day` is traded, and else those of `head`.
bool Ruin::splice(const SearchRoute& head, int end, const SearchRoute& tail, int begin, bool whole_day,
                  std::vector<int>& stops) {
  const VehicleType& type = *head.type;
  const TripSpan &own = head.trip_at(end), &other = tail.trip_at(begin);
  const Sequence later =
      whole_day ? Sequence(tail.stops).subspan(other.last) : Sequence(head.stops).subspan(own.last);
  const auto amount = [&](int task) { return data_->dimensions > 0 ? data_->tasks[task].loaded(0) : 0; };
  Load excess = data_->dimensions > 0 ? -type.capacity[0] : 0;
  for (int stop = own.first; stop < end; ++stop) excess += amount(head.stops[stop]);
  for (int stop = begin; stop < other.last; ++stop) excess += amount(tail.stops[stop]);
  for (int dropped = 0; dropped <= params_->longest_string; ++dropped) {
    const Sequence front = Sequence(head.stops).first(end),
                   back = tail.tasks_of(other).subspan(begin - other.first);
    const Position &last = head.positions[end], &next = tail.positions[begin];
    if (excess <= 0 && last.ready() + type.travel.least_time(last.arc.from, next.arc.to) <= next.due() &&
        is_closed(*data_, front) && is_closed(*data_, back)) {
      stops.clear();
      for (const Sequence part : {front, back, later}) stops.insert(stops.end(), part.begin(), part.end());
      drop_empty_trips(stops);
      if (loads_.build(*data_, type, stops, data_->has(Feature::pickups))) return true;
    }
    if (end == own.first && begin == other.last) break;
    const bool from_head = begin == other.last || (end > own.first && random_->chance(0.5));
    excess -= amount(from_head ? head.stops[--end] : tail.stops[begin++]);
  }
  return false;
}

void Ruin::swap_tails(Cut cut, int partner) {
  const SearchRoute &route = solution_->route(cut.vehicle), &other = solution_->route(partner);
  if (&route == &other || route.stops.empty() || other.stops.empty()) return;
  const int other_leg = matching_leg(route, cut.leg, other);
  const bool whole_day = data_->has(Feature::trips) && random_->chance(0.5);
  solution_->charge(effort::kArc * (route.size() + other.size()));
  if (splice(route, cut.leg, other, other_leg, whole_day, kept_) &&
      splice(other, other_leg, route, cut.leg, whole_day, other_kept_))
    exchange(*solution_, cut.vehicle, kept_, partner, other_kept_);
}

// Of another type: an idle one if its group has any. Where hours differ, the best of a few by their
// estimates.
int Ruin::other_vehicle(const SearchRoute& route) {
  std::pair<double, int> best{HUGE_VAL, kNone};
  for (std::size_t tried = 0; tried < kFew; ++tried) {
    int index = random_->below(data_->types.size() - 1);
    index += index >= data_->type_of[route.vehicle];
    const VehicleType& type = data_->types[index];
    const bool hours_differ = data_->groups[type.group].size() > 1;
    const std::vector<int>& idle = solution_->idle(type.group);
    if (!hours_differ) return idle.empty() ? random_->pick(type.vehicles) : idle.back();
    const SearchRoute& other = solution_->route(random_->pick(type.vehicles));
    double cost = solution_->estimate(other.vehicle, route.stops) - other.price.estimate;
    if (cost < HUGE_VAL && other.is_used()) cost += solution_->estimate(route.vehicle, other.stops);
    if (cost < best.first) best = {cost, other.vehicle};
  }
  return best.second;
}

void Ruin::change_vehicle(int vehicle) {
  const int other =
      solution_->route(vehicle).stops.empty() ? kNone : other_vehicle(solution_->route(vehicle));
  if (other == kNone || other == vehicle) return;
  kept_ = solution_->route(other).stops;
  other_kept_ = solution_->route(vehicle).stops;
  exchange(*solution_, vehicle, kept_, other, other_kept_);
}

}  // namespace dockvrp
