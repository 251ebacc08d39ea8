#include "route.hpp"

namespace dockvrp {

bool Route::update(const Instance& instance, Timer& timer) {
  appraised = false;
  if (!weigh(instance)) return false;
  const Ticks loading = type->loading([this](std::size_t d) { return loads[d]; }) * kSecond;
  if (!trace(instance, loading)) return false;
  cost = value = 0;
  idle = 0;
  if (empty()) return true;
  Path whole = heads.back();
  if (!whole.join(*type, tails.back())) return false;
  const Quote quote(*type, whole, loading);
  if (quote.cost == HUGE_VAL) return false;
  if (!is_exact(instance, *type, quote) && !appraise(timer)) return false;
  cost = appraised ? starts.least_cost() : quote.cost;
  const Quote capped = ceiling == kNever ? quote : Quote(*type, whole, loading, ceiling);
  value = std::max(cost, capped.cost);
  idle = capped.idle;
  return true;
}

bool Route::appraise(Timer& timer) {
  if (!appraised) appraised = timer.appraise(*type, tasks, starts);
  return appraised;
}

bool Route::close(const Instance& instance, Path& head, int gap) const {
  // The next stop's setup depends on where the vehicle comes from.
  if (instance.has_setups && gap < size() && !head.append(instance, *type, tasks[gap++])) return false;
  return head.join(*type, tails[gap]);
}

bool Route::weigh(const Instance& instance) {
  if (size() > type->max_tasks) return false;
  for (const int task : tasks)
    if (!type->skilled[task]) return false;
  const std::size_t dimensions = instance.dimensions, legs = instance.has_pickups ? tasks.size() + 1 : 1;
  loads.resize(legs * dimensions);
  for (std::size_t d = 0; d < dimensions; ++d) {
    Load load = 0;
    for (const int task : tasks) load += instance.tasks[task].loaded(d);
    for (std::size_t leg = 0; leg < legs; ++leg) {
      if (leg > 0) load += instance.tasks[tasks[leg - 1]].pickup[d] - instance.tasks[tasks[leg - 1]].delivery[d];
      if (load > type->capacity[d]) return false;
      loads[leg * dimensions + d] = load;
    }
  }
  return true;
}

bool Route::trace(const Instance& instance, Ticks loading) {
  gaps.resize(size() + 1);
  heads.resize(size() + 1);
  tails.resize(size() + 1);
  Path head = heads[0] = Path::departure(*type, loading), tail = Path::homecoming(*type);
  for (int stop = 0; stop < size(); ++stop) {
    if (!head.append(instance, *type, tasks[stop])) return false;
    heads[stop + 1] = head;
  }
  if (!empty() && !head.join(*type, tail)) return false;
  for (int leg = size(); leg >= 0; --leg) {
    const int from = heads[leg].place;
    Ticks setup = 0;  // which an insertion at the same place would save
    if (leg < size()) {
      tail.prepend(instance, *type, tasks[leg], from != instance.tasks[tasks[leg]].place);
      setup = type->work[tasks[leg]].setup;
    }
    tails[leg] = tail;
    gaps[leg] = {heads[leg].span.earliest_end, tail.span.latest_start + setup, from, tail.place, 0, 0};
    if (empty()) break;  // an unused vehicle drives nowhere
    gaps[leg].drive = type->drive(from, tail.place);
    gaps[leg].cost = type->leg_cost(from, tail.place);
  }
  return true;
}

}  // namespace dockvrp
