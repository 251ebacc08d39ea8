#include "trip_moves.hpp"

#include "ruin.hpp"

namespace dockvrp {
namespace {

// One route's trips before a boundary, and another's from a boundary on.
void join_days(const SearchRoute& head, std::size_t end, const SearchRoute& tail, std::size_t begin,
               std::vector<int>& stops) {
  stops.assign(head.stops.begin(), head.stops.begin() + head.leg_at(end));
  stops.push_back(kReload);
  stops.insert(stops.end(), tail.stops.begin() + tail.leg_at(begin), tail.stops.end());
  drop_empty_trips(stops);
}

// What the time of that day costs, with the vehicle's fixed cost. Infinite if it cannot be done.
double joined_cost(const SearchRoute& head, std::size_t end, const SearchRoute& tail, std::size_t begin) {
  const VehicleType& type = *head.type;
  const std::int64_t trips = end + tail.trips.size() - begin;
  if (trips == 0) return 0;
  DurationSegment day = head.boundaries[end].before;
  if (trips > type.max_trips || !day.extend(0, tail.boundaries[begin].after)) return HUGE_VAL;
  return CostBound(type, day, {}).cost;
}

}  // namespace

void TripMoves::apply(int task) {
  const int vehicle = solution_->vehicle_of(task);
  if (vehicle == kNone) return;
  const SearchRoute& route = solution_->route(vehicle);
  const std::size_t trip = &route.trip_at(solution_->index_of(task)) - route.trips.data();
  if (random_->chance(0.5)) return exchange_days(route, trip + random_->below(2));
  random_->chance(kSometimes) ? empty(vehicle) : relocate(route, trip, 1, random_->below(kFew));
}

// Hands all of the vehicle's trips to other vehicles that are in use.
void TripMoves::empty(int vehicle) {
  const SearchRoute& route = solution_->route(vehicle);
  const std::int64_t others = std::ssize(solution_->used()) - 1;
  const std::int64_t limit = std::exchange(inserter_->fleet_limit, std::min(inserter_->fleet_limit, others));
  relocate(route, 0, route.trips.size(), 0);
  inserter_->fleet_limit = limit;
}

// Takes the trips out and inserts them again, with the trips of so many other vehicles at that time.
void TripMoves::relocate(const SearchRoute& route, std::size_t first, std::size_t count, int others) {
  if (count == 0) return;
  const Position time = route.positions[route.trips[first].first];
  taken_.clear();
  take_trips(route, first, count);
  for (int taken = 0; taken < others && !solution_->used().empty(); ++taken) {
    const SearchRoute& other = solution_->route(random_->pick(solution_->used()));
    if (other.trips.empty()) continue;
    const auto nearest = std::ranges::min_element(other.trips, {}, [&](const TripSpan& trip) {
      const Position& own = other.positions[trip.first];
      return std::abs(own.ready() - time.ready()) + std::abs(own.due() - time.due());
    });
    take_trips(other, nearest - other.trips.begin(), 1);
  }
  insert_taken(others > 0 ? kNone : route.vehicle);
}

void TripMoves::take_trips(const SearchRoute& route, std::size_t first, std::size_t count) {
  const auto begin = route.stops.begin() + route.trips[first].first;
  const std::size_t before = taken_.size();
  taken_.insert(taken_.end(), begin, route.stops.begin() + route.trips[first + count - 1].last);
  taken_.push_back(kReload);
  join_days(route, first, route, first + count, stops_);
  if (!solution_->assign(route.vehicle, stops_)) taken_.resize(before);
}

void TripMoves::insert_taken(int except) {
  trips_.clear();
  for (auto first = taken_.begin(); first != taken_.end();) {
    const auto last = std::find(first, taken_.end(), kReload);
    trips_.emplace_back(first, last);
    first = last + 1;
  }
  random_->shuffle(trips_);
  for (const Sequence trip : trips_) inserter_->insert_trip(trip, kNone, except);
}

// Trades the trips after the boundary with those of the vehicle of the same depot that this suits best.
void TripMoves::exchange_days(const SearchRoute& route, std::size_t boundary) {
  const std::vector<int>& used = solution_->used();
  std::tuple<double, int, std::size_t> best{HUGE_VAL, kNone, 0};
  const std::size_t offset = random_->below(used.size());
  for (std::size_t step = 0; step < std::min(used.size(), kMostCompared); ++step) {
    const SearchRoute& other = solution_->route(used[(offset + step) % used.size()]);
    if (&other == &route || other.type->start != route.type->start) continue;
    const double present = joined_cost(other, 0, other, 0);
    solution_->charge(effort::kArc * std::ssize(other.boundaries));
    for (std::size_t cut = 0; cut < other.boundaries.size(); ++cut) {
      const bool trades_nothing = boundary == route.trips.size() && cut == other.trips.size();
      const bool trades_all = boundary == 0 && cut == 0 && other.type == route.type;
      const double cost =
          joined_cost(route, boundary, other, cut) + joined_cost(other, cut, route, boundary) - present;
      if (cost < std::get<0>(best) + kCostNoise && cost < HUGE_VAL && !trades_nothing && !trades_all &&
          !random_->chance(kSometimes))
        best = {cost, other.vehicle, cut};
    }
  }
  const auto [cost, partner, cut] = best;
  if (partner == kNone) return;
  join_days(route, boundary, solution_->route(partner), cut, stops_);
  join_days(solution_->route(partner), cut, route, boundary, other_stops_);
  exchange(*solution_, route.vehicle, stops_, partner, other_stops_);
}

}  // namespace dockvrp
