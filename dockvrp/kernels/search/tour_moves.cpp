#include "tour_moves.hpp"

#include <ranges>

namespace dockvrp {

bool TourMoves::maybe_apply(int task) {
  const int vehicle = solution_->vehicle_of(task);
  if (vehicle == kNone || solution_->route(vehicle).size() < kLongRoute) return false;
  const SearchRoute& route = solution_->route(vehicle);
  const double share = 1.0 * route.size() / route.trips.size() / position_of_.size();
  if (!random_->chance(kSometimes * share * share * share)) return false;
  const TripSpan& trip = route.trip_at(solution_->index_of(task));
  if (trip.last - trip.first < kLongRoute || !order_is_free(route, trip)) return false;
  take(route, trip);
  descend();
  for (int round = 0; round < trip.last - trip.first; ++round) perturb();
  stops_ = route.stops;
  for (const int stop : route.tasks_of(trip))
    stops_[trip.first + std::exchange(position_of_[stop], 0) - 1] = stop;
  solution_->assign(vehicle, stops_);
  return true;
}

bool TourMoves::order_is_free(const SearchRoute& route, const TripSpan& trip) const {
  return std::ranges::all_of(route.tasks_of(trip), [&](int stop) {
    const Task& task = data_->tasks[stop];
    return task.kind == TaskKind::job && task.windows.size() == 1 &&
           task.stage == data_->tasks[route.stops[trip.first]].stage &&
           task.hull.opens <= route.positions[trip.first + 1].ready() &&
           task.hull.closes >= route.positions[trip.last - 1].ready();
  });
}

void TourMoves::take(const SearchRoute& route, const TripSpan& trip) {
  type_ = route.type;
  nodes_.assign(1, {kNone, type_->start});
  for (int leg = trip.first; leg <= trip.last; ++leg) {
    const int task = leg < trip.last ? route.stops[leg] : kNone;
    if (task != kNone) position_of_[task] = static_cast<int>(nodes_.size());
    nodes_.push_back({task, route.positions[leg].arc.to});
    link(leg - trip.first);
  }
}

// Swaps two short strings that follow each other (a double bridge), and keeps the outcome unless it is worse.
void TourMoves::perturb() {
  const int stops = static_cast<int>(nodes_.size()) - 2, first = random_->between(1, stops - 1);
  const int last = random_->between(first, std::min(first + int{kShortlisted}, stops - 1));
  reversals_.clear();
  change_ = 0;
  move(first, last, random_->between(last + 1, std::min(last + int{kShortlisted}, stops)), false);
  descend();
  if (change_ < kCostNoise) return;
  for (auto index = reversals_.size(); index-- > 0;)
    reverse(reversals_[index].first, reversals_[index].second);
  pending_.clear();
}

void TourMoves::descend() {
  while (!pending_.items().empty()) {
    const int task = pending_.items().back();
    if (!improve_around(position_of_[task])) pending_.set(task, false);
  }
}

// Makes the first move that gains by putting this stop next to one that is nearer than a present neighbour.
bool TourMoves::improve_around(int own) {
  const double longest_arc = std::max(nodes_[own - 1].onward, nodes_[own].onward);
  for (const int task : neighbours_->of(nodes_[own].task, Nearness::space) |
                            std::views::take(kNearestTasks + 1) | std::views::drop(1)) {
    const int other = position_of_[task], low = std::min(own, other), high = std::max(own, other);
    if (other == 0) continue;
    if (std::min(cost(own, other), cost(other, own)) >= longest_arc) break;
    solution_->charge(15 * effort::kArc);
    if (two_opt(low, high) || two_opt(low - 1, high - 1)) return true;
    for (int more = 0; more < 3; ++more)
      if (or_opt(own, own + more, other, false) || or_opt(own, own + more, other - 1, true) ||
          (more > 0 && (or_opt(own - more, own, other, true) || or_opt(own - more, own, other - 1, false))))
        return true;
  }
  return false;
}

// Reverses the stops after `before` up to `last`, if that gains.
bool TourMoves::two_opt(int before, int last) {
  double gain = nodes_[before].onward + nodes_[last].onward - cost(before, last) - cost(before + 1, last + 1);
  if (last - before < 2 || gain <= kCostNoise) return false;
  for (int inner = before + 1; inner < last; ++inner) gain += nodes_[inner].onward - nodes_[inner].back;
  solution_->charge(last - before);
  if (gain > kCostNoise) reverse(before + 1, last);
  return gain > kCostNoise;
}

// Does `move`, if that is possible and gains.
bool TourMoves::or_opt(int first, int last, int after, bool reversed) {
  if (first < 1 || last > std::ssize(nodes_) - 2 || (first - 1 <= after && after <= last)) return false;
  double gain = nodes_[first - 1].onward + nodes_[last].onward + nodes_[after].onward -
                cost(first - 1, last + 1) - cost(after, reversed ? last : first) -
                cost(reversed ? first : last, after + 1);
  for (int inner = first; reversed && inner < last; ++inner)
    gain += nodes_[inner].onward - nodes_[inner].back;
  if (gain > kCostNoise) move(first, last, after, reversed);
  return gain > kCostNoise;
}

// Puts the string from `first` to `last` behind the stop at `after`.
void TourMoves::move(int first, int last, int after, bool reversed) {
  const bool later = after > last;
  if (!reversed) reverse(first, last);
  later ? reverse(last + 1, after) : reverse(after + 1, first - 1);
  later ? reverse(first, after) : reverse(after + 1, last);
}

void TourMoves::reverse(int first, int last) {
  reversals_.emplace_back(first, last);
  solution_->charge(effort::kBound + effort::kStep * (last - first));
  for (int inner = first - 1; inner <= last; ++inner) change_ -= nodes_[inner].onward;
  std::reverse(nodes_.begin() + first, nodes_.begin() + last + 1);
  for (int inner = first; inner <= last; ++inner) position_of_[nodes_[inner].task] = inner;
  for (int inner = first; inner < last; ++inner) {
    nodes_[inner].back = nodes_[inner + 1].onward;
    change_ += nodes_[inner].onward = nodes_[inner + 1].back;
  }
  link(first - 1);
  link(last);
}

// Prices the arc from this position to the next, whose ends are then looked at again.
void TourMoves::link(int position) {
  change_ += nodes_[position].onward = cost(position, position + 1);
  nodes_[position].back = cost(position + 1, position);
  for (const int task : {nodes_[position].task, nodes_[position + 1].task})
    if (task != kNone) pending_.set(task, true);
}

double TourMoves::cost(int from, int to) const {
  return type_->costs.driving(type_->travel.least_way(nodes_[from].place, nodes_[to].place));
}

}  // namespace dockvrp
