#include "pool.hpp"

namespace dockvrp::pricing {
namespace {

std::vector<char> mask_of(Sequence members, std::size_t size) {
  std::vector<char> mask(size);
  for (const int member : members) mask[member] = true;
  return mask;
}

// The first interval start beyond `time` in the direction `step`. Negative if there is none.
Seconds next_on_grid(Seconds time, Seconds interval, int step) {
  if (step > 0) return (time / interval + 1) * interval;
  return time > 0 ? (time - 1) / interval * interval : -1;
}

}  // namespace

ColumnPool::ColumnPool(const ProblemData& data, std::optional<GridStarts> grid, bool relaxed)
    : data_(&data), grid_(grid), relaxed_(relaxed), evaluator_(data) {}

int ColumnPool::add(int type, const std::vector<int>& tasks) {
  if (const auto known = positions_.find({type, tasks}); known != positions_.end()) return known->second;
  const VehicleType& vehicle = data_->types[type];
  CostCurve starts;
  if (tasks.empty() || !(relaxed_ ? relaxed_route(*data_, vehicle, tasks, starts)
                                  : evaluator_.evaluate(vehicle, tasks, starts)))
    return kNone;
  routes_.push_back({type, tasks, std::move(starts)});
  return positions_[{type, tasks}] = size() - 1;
}

void ColumnPool::copy_routes(const ColumnPool& other) {
  for (const Route& route : other.routes_)
    if (positions_.try_emplace({route.type, route.tasks}, size()).second) routes_.push_back(route);
}

void ColumnPool::list_starts(const Route& route, const Prices& prices,
                             std::vector<PricedStart>& choices) const {
  choices.clear();
  const CostCurve& starts = route.starts;
  const VehicleType& type = data_->types[route.type];
  const bool queues = starts.loading > 0 &&
                      (type.crew != kNone || type.loading.docks.empty() || type.loading.docks[0] != kNone);
  const GroupKinds goods = relaxed_ ? kAllKinds : data_->goods_of(type, route.tasks);
  if (!grid_ || !queues) return choices.push_back(prices.cheapest(route.type, starts, goods));
  for (const TimePrices& dock : prices.docks(route.type))
    if (data_->takes(dock.dock, goods)) list_grid_starts(starts, dock, prices.duals.interval, choices);
}

void ColumnPool::list_grid_starts(const CostCurve& starts, const TimePrices& dock, Seconds interval,
                                  std::vector<PricedStart>& choices) const {
  const Seconds held = starts.loading + data_->changeover(dock.dock);
  const auto try_start = [&](Seconds start) {
    const auto timed = starts.at(start);
    const double charge =
        dock.charge(start / interval * interval, next_on_grid(start + held - 1, interval, 1));
    if (!timed || charge == kInfinity) return false;
    choices.push_back({start, dock.dock, timed->money / kMoneyScale + charge});
    return true;
  };
  const auto scan = [&, hull = starts.hull()](int step, int count) {
    Seconds start = next_on_grid(starts.compact, interval, step);
    while (count > 0 && hull.first <= start && start <= hull.last) {
      const Seconds open = dock.skip_closed(start, held, step);
      if (open == start) count -= try_start(start);
      start = next_on_grid(open == start ? start : open - step, interval, step);
    }
  };
  try_start(starts.compact);
  scan(-1, grid_->earlier);
  scan(1, grid_->later);
}

std::vector<Column> ColumnPool::price(const Prices& prices, Sequence fixed,
                                      const Selection& selection) const {
  const auto open = mask_of(prices.duals.open, data_->tasks.size()),
             is_fixed = mask_of(fixed, routes_.size());
  struct PricedRoute {
    double reduced_cost, base;  // `base` leaves out the choice
    int route;
    PricedStart choice;
  };
  std::vector<PricedRoute> priced;
  std::vector<PricedStart> choices;
  for (int index = 0; index < size(); ++index) {
    const Route& route = routes_[index];
    if (!is_fixed[index] && !std::ranges::all_of(route.tasks, [&](int task) { return open[task]; })) continue;
    const double time_cost = route.starts.least.money / kMoneyScale;
    double base = route.starts.base_cost - prices.dual_sum(route.type, route.tasks);
    if (base + time_cost >= selection.threshold) continue;
    base += prices.penalty(route.type, route.tasks);
    if (base + time_cost >= selection.threshold) continue;
    list_starts(route, prices, choices);
    const PricedStart best =
        choices.empty() ? PricedStart{} : std::ranges::min(choices, {}, &PricedStart::cost);
    if (base + best.cost < selection.threshold) priced.push_back({base + best.cost, base, index, best});
  }
  std::ranges::stable_sort(priced, {}, &PricedRoute::reduced_cost);

  std::vector<Column> columns;
  Quota quota(data_->tasks.size(), selection);
  for (const PricedRoute& entry : priced) {
    const Route& route = routes_[entry.route];
    if (quota.is_used_up()) break;
    if (!quota.allows(route.tasks)) continue;
    quota.take(route.tasks);
    choices.assign(1, entry.choice);
    if (selection.every_start) list_starts(route, prices, choices);
    for (const PricedStart& choice : choices) {
      if (entry.base + choice.cost >= selection.threshold) continue;
      const TimingCost timed = *route.starts.at(choice.start);
      columns.push_back({entry.route, route.type, route.tasks, choice.start,
                         route.starts.loading + data_->changeover(choice.dock),
                         choice.start + static_cast<Seconds>(timed.preference), choice.dock,
                         route.starts.cost_of(timed), entry.base + choice.cost});
    }
  }
  return columns;
}

}  // namespace dockvrp::pricing
