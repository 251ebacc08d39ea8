#include "chains.hpp"

namespace dockvrp {

bool Chains::open_route(int vehicle) {
  open_ = solution_->unserved();
  std::erase_if(open_, [this](int task) { return !solution_->is_unserved_request(task); });
  return insert(solution_->route(vehicle), 0, 0);
}

// Beside a near task, or else anywhere, since a chain may also begin at a depot.
void Chains::insert_near(int request, std::int64_t fleet_limit) {
  const std::vector<int>& near = neighbours_->of(request, Nearness::space);
  open_.clear();
  for (const int task : near)
    if (solution_->is_unserved_request(task)) open_.push_back(task);
  const int task = near[random_->below(std::min(near.size(), kShortlisted))],
            vehicle = solution_->vehicle_of(task);
  const SearchRoute& route =
      solution_->route(vehicle == kNone ? random_->below(data_->type_of.size()) : vehicle);
  if (!route.is_used() && std::ssize(solution_->used()) >= fleet_limit) return;
  const int leg =
      vehicle == kNone ? random_->below(route.size() + 1) : solution_->index_of(task) + random_->below(2);
  insert(route, leg, random_->chance(0.5) ? kSometimes : 0);
}

// Drives from the leg's start to the next open task again and again, and keeps the longest chain that can go
// on to the leg's end.
bool Chains::insert(const SearchRoute& route, int leg, double blink) {
  const VehicleType& type = *route.type;
  Segment head = route.head_at(leg);
  Load spare = data_->dimensions == 0 ? 0 : route.trips.empty() ? type.capacity[0] : route.trip_at(leg).spare;
  chain_.clear();
  lengths_.clear();
  for (int on_board = 0; route.tasks() + std::ssize(chain_) < type.max_tasks;) {
    const auto next = next_stop(type, head, spare, blink);
    if (next == open_.end()) break;
    const Task& task = data_->tasks[chain_.emplace_back(*next)];
    head.append(*data_, type, *next);
    if (data_->dimensions > 0) spare -= task.loaded(0);
    on_board += (task.kind == TaskKind::pickup) - (task.kind == TaskKind::delivery);
    task.kind == TaskKind::pickup ? void(*next = task.partner) : void(open_.erase(next));
    if (Segment road = head;
        chain_.size() > 1 && on_board == 0 &&
        route.close(road, leg, Arc::between(type, task.place, route.positions[leg].arc.to)) &&
        CostBound(type, road.time, road.totals).cost < HUGE_VAL)
      lengths_.push_back(static_cast<int>(chain_.size()));
  }
  for (; !lengths_.empty(); lengths_.pop_back()) {
    stops_ = route.stops;
    stops_.insert(stops_.begin() + leg, chain_.begin(), chain_.begin() + lengths_.back());
    if (solution_->estimate(route.vehicle, stops_) < HUGE_VAL && solution_->assign(route.vehicle, stops_))
      return true;
  }
  return false;
}

// The open task that can begin first.
std::vector<int>::iterator Chains::next_stop(const VehicleType& type, const Segment& head, Load spare,
                                             double blink) {
  std::erase_if(open_, [&](int task) {
    return !type.skilled[task] || data_->tasks[task].hull.closes < head.time.earliest_end ||
           (data_->dimensions > 0 && data_->tasks[task].loaded(0) > spare);
  });
  solution_->charge(effort::kArc * std::ssize(open_));
  std::pair best(type.shift.closes + 1, open_.end());
  for (auto open = open_.begin(); open != open_.end(); ++open) {
    const Task& task = data_->tasks[*open];
    const Ticks begin =
        std::max(head.time.earliest_end + type.travel.least_time(head.place, task.place), task.hull.opens);
    if (begin < best.first && begin <= task.hull.closes && !random_->chance(blink)) best = {begin, open};
  }
  return best.second;
}

}  // namespace dockvrp
