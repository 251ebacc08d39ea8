#include "group.hpp"

namespace dockvrp::pricing {

constexpr int kTries = 3;  // members that a path or a route is timed on

PricedGroup::PricedGroup(const Request& request, std::vector<int> types)
    : Request(request),
      hull(data.types[types[0]]),
      has_finer_timing(types.size() > 1 || !hull.features.within(kKeptFeatures)),
      least(data.tasks.size(), selection.threshold),
      members_(std::move(types)) {
  std::ranges::stable_sort(members_, std::greater{}, [&](int type) { return prices.duals.types[type]; });
  best = members_[0];
  Ticks longest = 0;
  for (const int type : members_) {
    const Window shift = data.types[type].shift;
    hull.shift = {std::min(hull.shift.opens, shift.opens), std::max(hull.shift.closes, shift.closes)};
    longest = std::max(longest, shift.closes - shift.opens);
  }
  if (longest < hull.shift.closes - hull.shift.opens)
    hull.max_route_time = std::min(hull.max_route_time, longest / kSecond);
  if (pool.relaxed()) return;
  hull.breaks.clear();  // each member has its own, which exact timing adds
  hull.break_time = 0;
}

std::size_t PricedGroup::next_fitting(std::size_t first) const {
  const auto [earliest, latest] = relaxed_.hull();
  const auto fits = [&](int type) {
    const Window shift = data.types[type].shift;
    const Seconds start = std::max(earliest, shift.opens / kSecond);
    return start <= latest && start + relaxed_.at(start)->preference <= shift.closes / kSecond;
  };
  return std::find_if(members_.begin() + first, members_.end(), fits) - members_.begin();
}

// Rests and own breaks multiply the labels of exact timing.
std::int64_t PricedGroup::timing_steps(Sequence tasks) const {
  return 15 * std::ssize(tasks) * (hull.rules ? 3 : 1) * (1 + 3 * std::ssize(data.types[best].breaks));
}

double PricedGroup::extra_cost(Sequence tasks, Departure departure, const DurationSegment& road) {
  if (!relaxed_starts(hull, departure, road, relaxed_)) return kInfinity;
  std::size_t at = 0;
  for (int tries = 0; tries < kTries && (at = next_fitting(at)) < members_.size(); ++tries, ++at) {
    work.spend(timing_steps(tasks) + at);
    const VehicleType& member = data.types[members_[at]];
    if (evaluator_.evaluate(member, tasks, exact_))
      return (exact_.least.money - relaxed_.least.money) / kMoneyScale +
             member.costs.work(member.break_time) + prices.duals.types[best] -
             prices.duals.types[members_[at]];
  }
  return kInfinity;
}

double PricedGroup::reduced_cost(Departure departure, const DurationSegment& road, double cost,
                                 double cutoff) {
  if (!relaxed_starts(hull, departure, road, relaxed_)) return kInfinity;
  relaxed_.base_cost = hull.costs.use() - prices.duals.types[best] + cost;
  if (relaxed_.least_cost() >= cutoff) return kInfinity;
  return relaxed_.base_cost + prices.cheapest(best, relaxed_, departure.goods).cost;
}

void PricedGroup::note(int first, const Found& route) {
  if (route.cost >= selection.threshold) return;
  found_.push_back(route);
  least[first] = std::min(least[first], route.cost);
}

bool PricedGroup::add_for_members(const std::vector<int>& tasks) {
  const int known = pool.size();
  if (!relaxed_route(data, hull, tasks, relaxed_)) return false;
  std::size_t at = 0;
  for (int tries = 0; tries < kTries && (at = next_fitting(at)) < members_.size(); ++tries, ++at) {
    work.spend(150 + timing_steps(tasks) + at);
    const int type = members_[at];
    if (pool.add(type, tasks) == kNone) continue;
    // Members with equal duals take turns, or the master could use only one of the round's routes.
    const auto is_worse = [&](int other) { return prices.duals.types[other] < prices.duals.types[type]; };
    const auto member = members_.begin() + at;
    std::rotate(member, member + 1, std::find_if(member, members_.end(), is_worse));
  }
  return pool.size() > known;
}

void PricedGroup::add_to_pool(const std::function<std::vector<int>(const Found&)>& tasks_of) {
  std::ranges::sort(found_);
  Quota quota(data.tasks.size(), selection);
  for (const Found& route : found_) {
    if (quota.is_used_up() || !work.running()) break;
    const std::vector<int> tasks = tasks_of(route);
    work.spend(10 + std::ssize(tasks));
    if (quota.allows(tasks) && add_for_members(tasks)) quota.take(tasks);
  }
  found_.clear();
}

LeastCosts price_groups(const Request& request, const std::function<void(PricedGroup&)>& price) {
  const ProblemData& data = request.pool.data();
  std::map<int, std::vector<int>> groups;
  for (int type = 0; type < std::ssize(data.types); ++type)
    groups[request.pool.relaxed() ? type : data.types[type].group].push_back(type);
  std::vector<double> least(data.tasks.size(), request.selection.threshold);
  for (const auto& [key, types] : groups) {
    PricedGroup group(request, types);
    // Paths are compared in ticks, but a route gives its vehicle back on a whole second.
    const double rounding =
        group.hull.travel.pace % kSecond ? 2 * request.prices.vehicles(group.best).highest_rate() : 0;
    price(group);
    for (const int task : request.prices.duals.open)
      least[task] = std::min(least[task], group.least[task] - rounding);
  }
  return request.work.running() ? LeastCosts(least) : std::nullopt;
}

}  // namespace dockvrp::pricing
