#include "rides.hpp"

#include <ranges>

namespace dockvrp {
namespace {

// Each vehicle in turn gets its stops.
bool assign_at_no_cost(Solution& solution, std::initializer_list<std::pair<int, Sequence>> routes) {
  const double allowed = solution.cost() + kCostNoise;
  const auto assign = [&](const auto& route) { return solution.assign(route.first, route.second); };
  solution.begin(Precision::booked);
  const bool is_free = std::ranges::all_of(routes, assign) && solution.cost() <= allowed;
  is_free ? solution.keep() : solution.undo();
  return is_free;
}

// The jobs that are served in a row at this job's place.
Sequence visit_of(const Solution& solution, int job) {
  const std::vector<Task>& tasks = solution.data().tasks;
  const SearchRoute& route = solution.route(solution.vehicle_of(job));
  const auto is_there = [&](int stop) {
    return stop >= 0 && tasks[stop].kind == TaskKind::job && tasks[stop].place == tasks[job].place;
  };
  int first = solution.index_of(job), end = first;
  while (is_there(route.stop_at(first - 1))) --first;
  while (is_there(route.stop_at(end))) ++end;
  return Sequence(route.stops).subspan(first, end - first);
}

// Moves the visit that begins with `job` next to that of `other`: after it, or else before.
void join(Solution& solution, int job, int other) {
  const Sequence visit = visit_of(solution, job), target = visit_of(solution, other);
  if (visit.front() != job || target.front() != other || job == other) return;
  const int giver = solution.vehicle_of(job), taker = solution.vehicle_of(other), last = target.back();
  const std::vector<int> moved(visit.begin(), visit.end());
  std::vector<int> rest = solution.route(giver).stops;
  std::erase_if(rest, [&](int stop) { return std::ranges::count(moved, stop); });
  drop_empty_trips(rest);
  for (const bool after : {true, false}) {
    std::vector<int> joined = giver == taker ? rest : solution.route(taker).stops;
    joined.insert(std::ranges::find(joined, after ? last : other) + after, moved.begin(), moved.end());
    solution.begin(Precision::exact);
    if (solution.price(taker, joined) == HUGE_VAL) continue;  // which is much quicker to find out
    if (assign_at_no_cost(solution, {{giver, giver == taker ? joined : rest}, {taker, joined}})) return;
  }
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
    if (assign_at_no_cost(solution, {{route.vehicle, stops}})) return;
  }
}

}  // namespace

void shorten_rides(Solution& solution) {
  const std::vector<Task>& tasks = solution.data().tasks;
  for (int task = 0; task < std::ssize(tasks); ++task)
    if (tasks[task].kind != TaskKind::job && solution.vehicle_of(task) != kNone)
      move_towards_partner(solution, task);
}

void join_visits(Solution& solution) {
  const std::vector<Task>& tasks = solution.data().tasks;
  std::map<int, std::vector<int>> jobs;  // by place
  for (int task = 0; task < std::ssize(tasks); ++task)
    if (tasks[task].kind == TaskKind::job && solution.vehicle_of(task) != kNone)
      jobs[tasks[task].place].push_back(task);
  for (const auto& [place, there] : jobs)
    for (const int job : there)
      for (const int other : there | std::views::take(kShortlisted)) join(solution, job, other);
}

}  // namespace dockvrp
