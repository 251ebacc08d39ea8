// Vehicle types that differ only in hours or breaks are priced once, as one vehicle whose shift spans all of
// theirs. Each route that is found then goes to the members that can drive it and have the best duals.
#pragma once

#include "../problem/work_limit.hpp"
#include "pool.hpp"

namespace dockvrp::pricing {

constexpr int kMostLabels = 2'500'000;  // bounds memory; a run that needs more is not finished

// One run of pricing: where its routes go, at which prices it judges them, and how many it may add.
struct Request {
  ColumnPool& pool;
  const Prices& prices;
  const Selection& selection;
  WorkLimit& work;
};

// A route below the threshold: its reduced cost, and the label and node with which it begins.
struct Found {
  double cost;
  int label, node;
  auto operator<=>(const Found&) const = default;
};

class PricedGroup : public Request {
 public:
  PricedGroup(const Request& request, std::vector<int> types);

  // What the best member that can drive the tasks adds to their reduced cost on `hull`. Infinite if the few
  // members that are tried cannot.
  double extra_cost(Sequence tasks, Departure departure, const DurationSegment& road);
  // Of a route that is `road` from its departure on, at its cheapest start. `cost` is the reduced cost of its
  // tasks and legs. Infinite if it cannot start, or cannot be below the cutoff.
  double reduced_cost(Departure departure, const DurationSegment& road, double cost, double cutoff);
  // Remembers a route that begins with the task, if it is below the threshold.
  void note(int first, const Found& route);
  // Adds the best of those routes that are new.
  void add_to_pool(const std::function<std::vector<int>(const Found&)>& tasks_of);

  const ProblemData& data = pool.data();
  VehicleType hull;
  int best;  // the member whose dual favours a route most
  const Ticks fixed_unloading = least_fixed_unloading(data, hull);
  const bool has_finer_timing;  // than relaxed timing on `hull`
  std::vector<double> least;    // by task, of what was noted

 private:
  // From position `first` on, the first member whose shift can hold a route with the starts in `relaxed_`.
  std::size_t next_fitting(std::size_t first) const;
  bool add_for_members(const std::vector<int>& tasks);
  std::int64_t timing_steps(Sequence tasks) const;

  std::vector<int> members_;  // by falling dual
  std::vector<Found> found_;
  RouteEvaluator evaluator_{data};
  CostCurve relaxed_, exact_;
};

// By task: the least reduced cost found for a route that begins with it, and at most the threshold. Empty if
// the work ran out first.
using LeastCosts = std::optional<std::vector<double>>;

// Calls `price` for each group, or for each type alone if the pool is relaxed.
LeastCosts price_groups(const Request& request, const std::function<void(PricedGroup&)>& price);

}  // namespace dockvrp::pricing
