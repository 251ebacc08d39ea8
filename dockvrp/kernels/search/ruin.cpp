#include "ruin.hpp"

namespace dockvrp {
namespace {

#define kMeanRemoved TUNE("REM", 10)
#define kLongestString TUNE("LEN", 10)
#define kSplitChance TUNE("SPLIT", 0.5)
#define kSplitGrowth TUNE("GROW", 0.9)
#define kTailSwapChance TUNE("TAIL", 0.1)
#define kVehicleChangeChance TUNE("VEH", 0.1)
#define kWholeRouteChance TUNE("WHOLE", 0.0)

}  // namespace

void Ruin::apply(int seed, std::vector<int>& removed) {
  const Instance& instance = solution_->instance();
  if (solution_->used().empty()) return;
  const double served = std::ssize(instance.tasks) - solution_->score().lost_tasks;
  const double longest = std::min(kLongestString, served / solution_->used().size());
  const double most_strings = 4 * kMeanRemoved / (1 + longest) - 1;
  const auto strings = static_cast<std::size_t>(1 + random_->uniform() * most_strings);
  cuts_.clear();
  for (const int task : neighbours_->of(seed)) {
    const int vehicle = solution_->vehicle_of(task);
    if (vehicle != kNone && !solution_->is_touched(vehicle)) remove_string(task, static_cast<int>(longest + random_->uniform()));
    if (cuts_.size() >= strings) break;
  }
  if (cuts_.size() > 1 && random_->chance(kTailSwapChance)) swap_tails(cuts_[0], cuts_[random_->between(1, cuts_.size() - 1)]);
  if (!cuts_.empty() && instance.types.size() > 1 && random_->chance(kVehicleChangeChance))
    change_vehicle(random_->pick(cuts_).vehicle);
  for (std::size_t index = 0; index < solution_->touched().size(); ++index)
    for (const int task : solution_->before(index).tasks)
      if (solution_->vehicle_of(task) == kNone && instance.tasks[task].kind != TaskKind::delivery) removed.push_back(task);
}

// Removes consecutive stops around the task, except that a run in their middle may stay.
void Ruin::remove_string(int task, int longest) {
  const Route& route = solution_->route(solution_->vehicle_of(task));
  const int length = cuts_.empty() && random_->chance(kWholeRouteChance) ? route.size() : random_->between(1, std::min(route.size(), longest));
  int spared = length > 1 && length < route.size() && random_->chance(kSplitChance);
  while (spared > 0 && length + spared < route.size() && random_->chance(kSplitGrowth)) ++spared;
  const int extent = length + spared, position = static_cast<int>(std::ranges::find(route.tasks, task) - route.tasks.begin());
  const int first = random_->between(std::max(0, position - extent + 1), std::min(position, route.size() - extent));
  const int first_spared = first + (spared > 0 ? random_->between(1, length - 1) : 0);
  kept_.clear();
  doomed_.clear();
  for (int stop = 0; stop < route.size(); ++stop) {
    const int partner = solution_->instance().tasks[route.tasks[stop]].partner;
    if (stop < first || stop >= first + extent || (first_spared <= stop && stop < first_spared + spared))
      kept_.push_back(route.tasks[stop]);
    else if (partner != kNone)
      doomed_.push_back(partner);
  }
  for (const int partner : doomed_) std::erase(kept_, partner);
  // Fewer stops can break a rule: a shortcut may be slower, or a break may lose its place.
  if (!solution_->assign(route.vehicle, kept_)) solution_->assign(route.vehicle, {});
  cuts_.push_back({route.vehicle, std::min(first, route.size())});
}

// Gives the vehicles `kept_` and `other_kept_`. What one of them cannot serve is left for insertion.
bool Ruin::exchange(int vehicle, int other) {
  solution_->assign(vehicle, {});
  solution_->assign(other, {});
  return solution_->assign(vehicle, kept_) & solution_->assign(other, other_kept_);
}

void Ruin::swap_tails(Cut one, Cut other) {
  const Route &route = solution_->route(one.vehicle), &other_route = solution_->route(other.vehicle);
  const auto cross = [&](const Route& head, int end, const Route& tail, int begin, std::vector<int>& tasks) {
    Path path = head.heads[end];
    tasks.assign(head.tasks.begin(), head.tasks.begin() + end);
    if (!is_closed(tasks) || !path.join(*head.type, tail.tails[begin])) return false;
    tasks.insert(tasks.end(), tail.tasks.begin() + begin, tail.tasks.end());
    for (std::size_t d = 0; d < head.type->capacity.size(); ++d) {
      Load load = 0;
      for (const int task : tasks) load += solution_->instance().tasks[task].loaded(d);
      if (load > head.type->capacity[d]) return false;
    }
    return true;
  };
  if (cross(route, one.position, other_route, other.position, kept_) &&
      cross(other_route, other.position, route, one.position, other_kept_))
    exchange(one.vehicle, other.vehicle);
}

// Trades stops with a vehicle of another type: an idle one if there is any.
void Ruin::change_vehicle(int vehicle) {
  const Instance& instance = solution_->instance();
  int type = random_->below(instance.types.size() - 1);
  type += type >= instance.type_of[vehicle];
  const auto& idle = solution_->idle(type);
  const int other = idle.empty() ? random_->pick(instance.types[type].vehicles) : idle.back();
  kept_ = solution_->route(other).tasks;
  other_kept_ = solution_->route(vehicle).tasks;
  const auto drop_unskilled = [&](std::vector<int>& tasks, int driver) {
    std::erase_if(tasks, [&](int task) { return !solution_->route(driver).type->skilled[task]; });
  };
  drop_unskilled(kept_, vehicle);
  drop_unskilled(other_kept_, other);
  if (is_closed(kept_) && is_closed(other_kept_)) exchange(vehicle, other);
}

// Whether no shipment is still on board after these stops.
bool Ruin::is_closed(Sequence tasks) const {
  int open = 0;
  for (const int task : tasks) {
    const TaskKind kind = solution_->instance().tasks[task].kind;
    open += (kind == TaskKind::pickup) - (kind == TaskKind::delivery);
  }
  return open == 0;
}

}  // namespace dockvrp
