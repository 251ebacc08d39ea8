#include "group.hpp"

namespace dockvrp::pricing {
namespace {

constexpr int kTries = 2;         // members that a path is timed on, until one can drive it
constexpr int kRouteTries = 6;    // members that a finished route is timed on
constexpr int kRouteMembers = 2;  // members that get a finished route, so that the master can choose

}  // namespace

PricedGroup::PricedGroup(const ProblemData& data, std::vector<int> types, const Prices& prices)
    : hull(data.types[types[0]]),
      fixed_unloading(least_fixed_unloading(data, hull)),
      has_finer_timing(types.size() > 1 || !hull.features.within(kKeptFeatures)),
      least(data.tasks.size(), kInfinity),
      data_(data),
      prices_(prices),
      members_(std::move(types)),
      evaluator_(data) {
  std::ranges::stable_sort(members_, std::greater{}, [&](int type) { return prices.duals.types[type]; });
  best_ = members_[0];
  Ticks longest = 0;
  for (const int type : members_) {
    const Window shift = data.types[type].shift;
    hull.shift = {std::min(hull.shift.opens, shift.opens), std::max(hull.shift.closes, shift.closes)};
    longest = std::max(longest, shift.closes - shift.opens);
  }
  if (longest < hull.shift.closes - hull.shift.opens)
    hull.max_route_time = std::min(hull.max_route_time, longest / kSecond);
}

std::size_t PricedGroup::next_fitting(std::size_t first, const Starts& relaxed) const {
  const StartRange& range = relaxed.ranges.front();
  const auto fits = [&](int type) {
    const Window shift = data_.types[type].shift;
    const Seconds start = std::max(range.first, shift.opens / kSecond);
    return start <= range.last && start + range.route_time(start) <= shift.closes / kSecond;
  };
  return std::find_if(members_.begin() + first, members_.end(), fits) - members_.begin();
}

// Rests and own breaks multiply the labels of exact timing.
std::int64_t PricedGroup::timing_steps(Sequence tasks) const {
  return 15 * std::ssize(tasks) * (hull.rules ? 3 : 1) * (1 + 3 * std::ssize(hull.breaks));
}

double PricedGroup::extra_cost(Sequence tasks, const Starts& relaxed, WorkLimit& work) {
  std::size_t at = 0;
  for (int tries = 0; tries < kTries && (at = next_fitting(at, relaxed)) < members_.size(); ++tries, ++at) {
    work.spend(timing_steps(tasks) + at);
    if (evaluator_.evaluate(data_.types[members_[at]], tasks, starts_))
      return hull.costs.per_route_second() * (starts_.shortest - relaxed.shortest) +
             prices_.duals.types[best_] - prices_.duals.types[members_[at]];
  }
  return kInfinity;
}

bool PricedGroup::add_for_members(ColumnPool& pool, const std::vector<int>& tasks, WorkLimit& work) {
  const int known = pool.size();
  work.spend(150 + timing_steps(tasks));
  if (members_.size() == 1) return pool.add(best_, tasks) == known;
  if (!relaxed_route(data_, hull, tasks, false, starts_)) return false;
  std::size_t at = 0;
  for (int tries = 0; tries < kRouteTries && pool.size() < known + kRouteMembers; ++tries, ++at) {
    if ((at = next_fitting(at, starts_)) == members_.size()) break;
    work.spend(150 + timing_steps(tasks) + at);
    const int type = members_[at];
    if (pool.add(type, tasks) == kNone) continue;
    // Members with equal duals take turns, or the master could use only one of the round's routes.
    const auto is_worse = [&](int other) { return prices_.duals.types[other] < prices_.duals.types[type]; };
    const auto member = members_.begin() + at;
    std::rotate(member, member + 1, std::find_if(member, members_.end(), is_worse));
  }
  return pool.size() > known;
}

void PricedGroup::add_to_pool(ColumnPool& pool, std::size_t count,
                              const std::function<std::vector<int>(std::size_t)>& tasks_of,
                              const Selection& selection, WorkLimit& work) {
  Quota quota(data_.tasks.size(), selection.per_task);
  int routes_left = selection.routes;
  for (std::size_t rank = 0; rank < count && routes_left > 0 && work.running(); ++rank) {
    const std::vector<int> tasks = tasks_of(rank);
    work.spend(10 + std::ssize(tasks));
    if (!quota.allows(tasks) || !add_for_members(pool, tasks, work)) continue;
    quota.take(tasks);
    --routes_left;
  }
}

PricingResult price_groups(const ProblemData& data, const Prices& prices, bool grouped, double threshold,
                           WorkLimit& work, const std::function<void(PricedGroup&)>& price) {
  std::map<int, std::vector<int>> groups;
  for (int type = 0; type < std::ssize(data.types); ++type)
    groups[grouped ? data.types[type].group : type].push_back(type);
  std::vector<double> least(data.tasks.size(), threshold);
  for (const auto& [key, types] : groups) {
    PricedGroup group(data, types, prices);
    // Paths are compared in ticks, but a route gives its vehicle back on a whole second.
    const double rounding =
        group.hull.travel.pace % kSecond ? 2 * prices.vehicles(group.best()).highest_rate() : 0;
    price(group);
    for (const int task : prices.duals.open)
      least[task] = std::min(least[task], std::min(group.least[task], threshold) - rounding);
  }
  return {least, work.running()};
}

}  // namespace dockvrp::pricing
