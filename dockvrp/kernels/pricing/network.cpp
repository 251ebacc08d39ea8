#include "network.hpp"

namespace dockvrp::pricing {
namespace {

constexpr Load kRoomSteps = 100;

// A task pays for its own loading and service, for the cheapest way on, and by its size for setting out.
void share_costs(PricedGroup& group) {
  const VehicleType& type = group.hull;
  const Network network(group);
  const auto travel = [&](int from, int to) { return type.costs.driving(type.travel.least_way(from, to)); };
  std::vector<double>& shares = group.least;
  double setting_out = kInfinity;
  for (const Node& node : network.nodes) {
    const int place = group.data.tasks[node.task].place;
    setting_out = std::min(setting_out, travel(type.start, place));
    shares[node.task] = type.costs.staying(type.stay(node.task, false)) + travel(place, type.end);
  }
  setting_out += type.costs.use() + type.costs.route_time(type.loading.fixed * kSecond);
  for (const Node& node : network.nodes) {
    if (!group.work.spend(3 * std::ssize(network.nodes))) return;
    for (const InArc& arc : network.arcs_into(node)) {
      double& share = shares[network.nodes[arc.from].task];
      share = std::min(share, arc.least);
    }
  }
  for (const Node& node : network.nodes) {
    shares[node.task] += setting_out * node.size / std::max(network.room, 1);
    for (std::size_t d = 0; d < type.loading.per_unit.size(); ++d)
      shares[node.task] +=
          type.costs.route_time(kSecond) * type.loading.per_unit[d] * group.data.tasks[node.task].loaded(d);
  }
}

}  // namespace

Network::Network(PricedGroup& group) : group_(group) {
  for (const int task : prices_.duals.open)
    if (type_.skilled[task]) nodes.push_back({task, 1, {}});
  const TimePrices& vehicles = prices_.vehicles(group.best);
  if (vehicles.highest_rate() > 0 && type_.travel.pace % kSecond == 0) in_use_ = &vehicles;

  double tightest = 0;
  for (std::size_t d = 0; d < data_.dimensions; ++d) {
    double total = 0;
    for (const Node& node : nodes) total += data_.tasks[node.task].loaded(d);
    if (const double fill = total / (type_.capacity[d] + 1); fill > tightest)
      std::tie(tightest, dimension_) = std::pair(fill, d);
  }
  capacity_ = tightest > 0 ? type_.capacity[dimension_] : 0;
  unit_ = std::max<Load>(1, (capacity_ + kRoomSteps - 1) / kRoomSteps);
  std::erase_if(nodes, [&](const Node& node) { return load_of(node.task) > capacity_; });
  for (Node& node : nodes) {
    const Load size = load_of(node.task) / unit_;
    padding_ += size == 0 && padding_ < type_.max_tasks;
    node.size = static_cast<int>(std::max<Load>(size, 1));
  }
  room = static_cast<int>(capacity_ / unit_) + padding_;
}

void Network::connect() {
  for (Node& node : nodes)
    if (work_.spend((in_use_ ? 12 : 3) * std::ssize(nodes))) node.arcs = arcs_into(node);
}

std::vector<InArc> Network::arcs_into(const Node& node) const {
  std::vector<InArc> arcs;
  const Task& to = data_.tasks[node.task];
  for (int index = 0; index < std::ssize(nodes); ++index) {
    const Node& other = nodes[index];
    const Task& from = data_.tasks[other.task];
    const Ticks service = type_.work[other.task].service,
                gap = service + type_.travel.least_time(from.place, to.place);
    if (!data_.in_order(other.task, node.task)) continue;
    if (&other == &node || other.size + node.size > room || from.hull.opens + gap > to.hull.closes) continue;
    const Ticks time = std::max(gap, to.hull.opens - from.hull.closes);
    arcs.push_back({index, type_.leg_cost(from.place, to.place) + type_.costs.work(service) +
                               type_.costs.route_time(time) + least_use_charge(from.hull, time) -
                               prices_.duals.tasks[other.task] -
                               prices_.entry_reward(other.task, node.task)});
  }
  return arcs;
}

// From the start of loading to the start of service. A longer loading can only cost more.
double Network::first_leg(const Node& node, Seconds loading) const {
  const Task& task = data_.tasks[node.task];
  const DurationSegment leg = DurationSegment{}.then(type_.travel.least_time(type_.start, task.place),
                                                     DurationSegment::visit(task.hull, 0));
  const double cost = type_.leg_cost(type_.start, task.place) - prices_.entry_reward(kNone, node.task);
  return group_.reduced_cost({loading, task.release}, leg, cost, kInfinity);
}

// An arc is ranked without the duals, which would favour the same few large tasks everywhere.
void Network::keep_cheapest_arcs(int count) {
  std::vector<double> own(nodes.size());  // what a task adds to each arc that leaves it
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    const int task = nodes[node].task;
    own[node] = type_.costs.staying(type_.work[task].service) - prices_.duals.tasks[task];
  }
  const auto travel = [&](const InArc& arc) { return arc.least - own[arc.from]; };
  const auto cutoff = [count](std::vector<double>& costs) {
    if (std::ssize(costs) <= count) return kInfinity;
    std::ranges::nth_element(costs, costs.begin() + count - 1);
    return costs[count - 1];
  };
  std::vector<std::vector<double>> leaving(nodes.size());
  for (const Node& node : nodes)
    for (const InArc& arc : node.arcs) leaving[arc.from].push_back(travel(arc));
  std::vector<double> dearest_out, entering;
  for (std::vector<double>& costs : leaving) dearest_out.push_back(cutoff(costs));
  for (Node& node : nodes) {
    work_.spend(8 * std::ssize(node.arcs));
    entering.clear();
    for (const InArc& arc : node.arcs) entering.push_back(travel(arc));
    const double dearest_in = cutoff(entering);
    std::erase_if(node.arcs, [&](const InArc& arc) {
      return travel(arc) > std::max(dearest_in, dearest_out[arc.from]) &&
             !std::ranges::binary_search(prices_.duals.legs, std::pair(nodes[arc.from].task, node.task));
    });
  }
}

void Network::bound_completions() {
  const std::size_t count = nodes.size();
  std::int64_t arcs = 0;
  for (const Node& node : nodes) arcs += std::ssize(node.arcs);
  std::vector<double> direct(count), before(count);
  Seconds priced = kNone;
  for (int left = 0; left <= room && work_.spend(arcs / 2); ++left) {
    const Load load = std::max(0, room - padding_ - left) * unit_;
    const Seconds loading = least_loading(load);
    if (loading != priced && work_.spend(30 * count))
      for (std::size_t node = 0; node < count; ++node) direct[node] = first_leg(nodes[node], loading);
    priced = loading;
    for (int node = 0; node < std::ssize(nodes); ++node)
      before[node] = nodes[node].size <= left ? completion(node, left - nodes[node].size) : kInfinity;
    for (std::size_t node = 0; node < count; ++node) {
      double least = direct[node];
      if (left + nodes[node].size <= room)
        for (const InArc& arc : nodes[node].arcs) least = std::min(least, before[arc.from] + arc.least);
      completions_.push_back(least);
    }
  }
}

LeastCosts least_task_costs(const ProblemData& data, const std::vector<int>& tasks, WorkLimit& work) {
  Duals none;
  none.tasks.resize(data.tasks.size());
  none.types.resize(data.types.size());
  none.open = tasks;
  ColumnPool unused(data, std::nullopt, true);
  return price_groups({unused, Prices(data, none), {kInfinity, 0, 0, false}, work}, share_costs);
}

}  // namespace dockvrp::pricing
