// The legs that one group of vehicles can drive between open tasks, and a completion bound for paths over
// them.
#pragma once

#include "group.hpp"

namespace dockvrp::pricing {

// `least` is the least reduced cost from the start of service at `from` to that at the next node.
struct InArc {
  int from;
  double least;
};

struct Node {
  int task;
  int size;                 // its share of the network's `room`, at least 1
  std::vector<InArc> arcs;  // those that lead here
};

// The completion bound solves a relaxation: paths may repeat tasks, each leg sees only its own two
// windows, and the one resource is the tightest dimension of the capacity, in at most 100 steps.
class Network {
 public:
  explicit Network(PricedGroup& group);
  std::vector<InArc> arcs_into(const Node& node) const;
  void connect();  // gives each node those arcs, unless the work runs out
  // Keeps an arc if it is among so many of the cheapest into its head, or out of its tail, or is in use.
  void keep_cheapest_arcs(int count);
  void bound_completions();

  // No route has a lower reduced cost up to the start of service at the node, if that node and those
  // after it leave `left` of the room. Zero until `bound_completions` has run.
  double completion(int node, int left) const {
    return completions_.empty() ? 0 : completions_[left * nodes.size() + node];
  }

  // The same, if they load `load` of the tightest dimension.
  double completion_by_load(int node, Load load) const {
    return completion(node, room - std::max(static_cast<int>(load / unit_), nodes[node].size));
  }
  // The least that the vehicle's use is charged for `length` from a time in `begins`.
  double least_use_charge(Window begins, Ticks length) const {
    return in_use_ ? in_use_->least_charge(begins.opens / kSecond, begins.closes / kSecond, length / kSecond)
                   : 0;
  }
  // What a task loads of the tightest dimension, the capacity in it, and the time to load that alone.
  Load load_of(int task) const { return capacity_ > 0 ? data_.tasks[task].loaded(dimension_) : 0; }
  Load capacity() const { return capacity_; }
  Seconds least_loading(Load load) const {
    return type_.loading([&](std::size_t d) { return d == dimension_ ? load : 0; });
  }

  std::vector<Node> nodes;
  int room = 0;  // the sizes of a route's nodes never add up to more

 private:
  double first_leg(const Node& node, Seconds loading) const;

  PricedGroup& group_;
  const ProblemData& data_ = group_.data;
  const VehicleType& type_ = group_.hull;
  const Prices& prices_ = group_.prices;
  WorkLimit& work_ = group_.work;
  const TimePrices* in_use_ = nullptr;  // if it has a price, and times are whole seconds
  std::size_t dimension_ = 0;
  Load capacity_ = 0, unit_ = 1;
  int padding_ = 0;  // room added for the tasks whose size was rounded up to 1
  std::vector<double> completions_;
};

// By task, a share of the cost such that no route costs less than its tasks' shares.
LeastCosts least_task_costs(const ProblemData& data, const std::vector<int>& tasks, WorkLimit& work);

}  // namespace dockvrp::pricing
