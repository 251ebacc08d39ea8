#include "rides.hpp"

namespace dockvrp {
namespace {

bool assign_at_no_cost(Solution& solution, int vehicle, Sequence stops) {
  const double allowed = solution.cost() + kCostNoise;
  solution.begin(Precision::booked);
  const bool is_free = solution.assign(vehicle, stops) && solution.cost() <= allowed;
  is_free ? solution.keep() : solution.undo();
  return is_free;
}

// Moves one half of a shipment to another visit of its place, as near to the other half as can be.
void move_towards_partner(Solution& solution, int task) {
  const std::vector<Task>& tasks = solution.data().tasks;
  const SearchRoute& route = solution.route(solution.vehicle_of(task));
  const int own = solution.index_of(task), partner = solution.index_of(tasks[task].partner);
  const int step = own < partner ? 1 : -1;
  const auto is_there = [&](int index) {
    const int here = tasks[task].place, there = tasks[route.stops[index]].place;
    return here == there ||
           route.type->travel.least_time(here, there) + route.type->travel.least_time(there, here) == 0;
  };
  int away = own;  // the first stop on the way that lies elsewhere
  while (away != partner && is_there(away)) away += step;
  for (int index = partner; index != away; index -= step) {
    // Next to a stop there, on either side of it.
    if (!is_there(index) && !is_there(index - step)) continue;
    std::vector<int> stops = route.stops;
    stops.erase(stops.begin() + own);
    stops.insert(stops.begin() + index - step, task);
    if (assign_at_no_cost(solution, route.vehicle, stops)) return;
  }
}

}  // namespace

void shorten_rides(Solution& solution) {
  const std::vector<Task>& tasks = solution.data().tasks;
  for (int task = 0; task < std::ssize(tasks); ++task)
    if (tasks[task].kind != TaskKind::job && solution.vehicle_of(task) != kNone)
      move_towards_partner(solution, task);
}

}  // namespace dockvrp
