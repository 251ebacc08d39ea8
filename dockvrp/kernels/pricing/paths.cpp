#include "paths.hpp"

namespace dockvrp::pricing {

PartialPaths::PartialPaths(PricedGroup& group, const Network& network, Dominance dominance)
    : group_(group),
      network_(network),
      dominance_(dominance),
      visited_(data_.tasks.size()),
      members_met_(prices_.duals.cuts.size()),
      load_(2 * data_.dimensions) {}

int PartialPaths::keep(const PartialPath& path) {
  paths_.push_back(path);
  loads_.insert(loads_.end(), load_.begin(), load_.end());
  return size() - 1;
}

const std::vector<int>& PartialPaths::tasks_of(const PartialPath& path) {
  sequence_.clear();
  for (const PartialPath* link = &path; link; link = rest_of(*link)) sequence_.push_back(task_of(*link));
  return sequence_;
}

void PartialPaths::mark(int path, int change) {
  for (; path != kNone; path = paths_[path].rest) mark_task(task_of(paths_[path]), change);
}

void PartialPaths::mark_task(int task, int change) {
  visited_[task] += change;
  for (const int cut : prices_.cuts_of[task]) members_met_[cut] += change;
}

std::pair<DurationSegment, double> PartialPaths::approach(int place, const PartialPath& path) const {
  const Task& task = data_.tasks[task_of(path)];
  const Ticks stay = type_.stay(task_of(path), place != task.place);
  const DurationSegment stop = DurationSegment::visit(task.hull, stay);
  if (!stop.reaches(0, path.segment)) return {{0, 0, -kNever}, 0};
  return {DurationSegment{}.then(type_.travel.least_time(place, task.place), stop.then(0, path.segment)),
          type_.leg_cost(place, task.place) + type_.costs.work(stay)};
}

bool PartialPaths::within_limits(const PartialPath& path, int from, int to) const {
  return path.driving + type_.travel.least_time(from, to) <= type_.max_travel &&
         (type_.max_distance == kNever ||
          path.distance + type_.travel.distance(from, to) <= type_.max_distance);
}

bool PartialPaths::carry(const Task& task, int rest) {
  for (std::size_t d = 0; d < data_.dimensions; ++d) {
    const Load entering = rest == kNone ? 0 : load_of(rest)[2 * d],
               peak = rest == kNone ? 0 : load_of(rest)[2 * d + 1];
    const Load kept_to_end = task.kind == TaskKind::job ? task.pickup[d] : 0;
    load_[2 * d] = entering + task.delivery[d] - (task.pickup[d] - kept_to_end);
    load_[2 * d + 1] = std::max(peak + kept_to_end, load_[2 * d]);
    if (load_[2 * d + 1] > type_.capacity[d]) return false;
  }
  return true;
}

std::optional<PartialPath> PartialPaths::extend(int node, int rest) {
  const int index = network_.nodes[node].task;
  const Task& task = data_.tasks[index];
  if (visited_[index] || (task.kind == TaskKind::pickup && !visited_[task.partner])) return std::nullopt;
  PartialPath path =
      rest == kNone ? PartialPath{0, 0, 0, 0, network_.room, {}, 0, 0, 0, 0, 0, 0, 0} : paths_[rest];
  const int next = rest == kNone ? type_.end : data_.tasks[task_of(path)].place;
  const auto [onward, leg_cost] =
      rest == kNone
          ? std::pair(DurationSegment{}.then(type_.travel.least_time(task.place, next),
                                             DurationSegment::visit(type_.shift, group_.fixed_unloading)),
                      type_.leg_cost(task.place, next))
          : approach(task.place, path);
  const Ticks service = type_.stay(index, false), ready = task.hull.opens + service;
  path.room -= network_.nodes[node].size;
  path.unmatched += (task.kind == TaskKind::delivery) - (task.kind == TaskKind::pickup);
  if (ready > onward.latest_start || path.room < 0 || ++path.count + path.unmatched > type_.max_tasks)
    return std::nullopt;
  if (!relaxed_) path.goods &= data_.goods_of(type_, {&index, 1});
  if (!path.goods || !within_limits(path, task.place, next) || !carry(task, rest)) return std::nullopt;
  path.segment = {onward.busy, onward.end(opening_with_breaks(type_, task) + service),
                  std::min(onward.latest_start, task.hull.closes + type_.stay(index, true))};
  path.segment = prolonged(path.segment, least_unloading(type_, task));
  path.release = std::max(path.release, task.release);
  if (path.release > path.segment.latest_start || path.segment.shortest() / kSecond > type_.max_route_time)
    return std::nullopt;
  if (rest != kNone) path.cost -= prices_.entry_reward(index, task_of(path));
  path.node = node;
  path.rest = rest;
  path.driving += type_.travel.least_time(task.place, next);
  if (type_.max_distance != kNever) path.distance += type_.travel.distance(task.place, next);
  path.signature += static_cast<std::uint64_t>(index + 1) * (index + 7919) * 0x9E3779B97F4A7C15 >> 7;
  path.cost += leg_cost - prices_.duals.tasks[index];
  for (const int cut : prices_.cuts_of[index])
    if (members_met_[cut] == 1) path.cost += prices_.duals.cuts[cut].second;
  path.break_cost = 0;
  const Ticks onwards = service + path.segment.shortest();
  const Window begins{task.hull.opens, std::min(task.hull.closes, path.segment.latest_start - service)};
  path.onward = path.cost + type_.costs.work(service) + type_.costs.route_time(onwards) +
                network_.least_use_charge(begins, onwards);
  path.estimate = path.onward + network_.completion(node, path.room);
  return path;
}

bool PartialPaths::is_dominated(const PartialPath& path, const std::vector<int>& others) {
  group_.work.spend(20 + 2 * std::ssize(others));
  mark_task(task_of(path), 1);
  const bool dominated = std::ranges::any_of(others, [&](int kept) { return dominates(kept, path); });
  mark_task(task_of(path), -1);
  return dominated;
}

bool PartialPaths::dominates(int kept, const PartialPath& other) {
  const PartialPath& one = paths_[kept];
  if (dominance_ == Dominance::same_set && one.signature != other.signature) return false;
  if (one.segment.latest_start < other.segment.latest_start || one.unmatched != other.unmatched) return false;
  const double margin = other.cost - one.cost - one.break_cost - delay_cost_(one.segment, other.segment);
  if (margin < 0 || one.release > other.release || (other.goods & ~one.goods)) return false;
  if ((type_.max_travel != kNever && one.driving > other.driving) || one.distance > other.distance)
    return false;
  if (!std::equal(load_.begin(), load_.end(), load_of(kept), std::greater_equal{})) return false;
  return (dominance_ == Dominance::any && one.unmatched == 0) || allows_same_tasks(one, other, margin);
}

bool PartialPaths::allows_same_tasks(const PartialPath& one, const PartialPath& other, double margin) {
  for (const PartialPath* link = &one; link; link = rest_of(*link)) {
    const int index = task_of(*link);
    const Task& task = data_.tasks[index];
    if (!visited_[index]) {
      const bool out_of_reach = task.hull.opens + type_.stay(index, false) > other.segment.latest_start ||
                                network_.nodes[link->node].size > other.room;
      if (dominance_ == Dominance::same_set || task.kind != TaskKind::job || !out_of_reach) return false;
    }
    if (task.kind == TaskKind::delivery && visited_[task.partner] &&
        !std::ranges::count(tasks_of(one), task.partner))
      return false;
    if (dominance_ == Dominance::same_set) continue;
    for (const int cut : prices_.cuts_of[index])
      if (members_met_[cut] != 1 && (margin -= prices_.duals.cuts[cut].second) < 0) return false;
  }
  return dominance_ != Dominance::same_set || one.count == other.count;
}

bool PartialPaths::passes_exact_timing(PartialPath& path) {
  if (!group_.has_finer_timing || relaxed_ || path.unmatched > 0) return true;
  path.break_cost =
      group_.extra_cost(tasks_of(path), {loading(), path.release}, approach(type_.start, path).first);
  return path.break_cost < kInfinity;
}

double PartialPaths::close(const PartialPath& path) {
  if (path.unmatched > 0 || !within_limits(path, type_.start, data_.tasks[task_of(path)].place))
    return kInfinity;
  const auto [segment, leg_cost] = approach(type_.start, path);
  const double cost = leg_cost + path.cost + path.break_cost - prices_.entry_reward(kNone, task_of(path));
  const Seconds most_wait = dominance_ == Dominance::any && !relaxed_ ? data_.max_avoidable_wait : kNever;
  return group_.reduced_cost({loading(), path.release, most_wait, path.goods}, segment, cost,
                             group_.selection.threshold);
}

}  // namespace dockvrp::pricing
