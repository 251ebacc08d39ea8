// Vehicle types that differ only in hours or breaks are priced once, as one vehicle whose shift spans all of
// theirs. Each route that is found then goes to the members that can drive it and have the best duals.
#pragma once

#include "../problem/work_limit.hpp"
#include "pool.hpp"

namespace dockvrp::pricing {

constexpr int kMostLabels = 2'500'000;  // bounds memory; a run that needs more is not finished

class PricedGroup {
 public:
  PricedGroup(const ProblemData& data, std::vector<int> types, const Prices& prices);

  // The member whose dual favours a route most.
  int best() const { return best_; }
  // What the best member that can drive the tasks adds to their reduced cost on `hull`, where they have
  // these relaxed starts. Infinite if the few members that are tried cannot.
  double extra_cost(Sequence tasks, const Starts& relaxed, WorkLimit& work);
  // Notes the reduced cost of a route that begins with the task.
  void note(int first, double reduced_cost) { least[first] = std::min(least[first], reduced_cost); }
  // Adds new routes from the `count` that were found, which `tasks_of` gives in order of reduced cost.
  void add_to_pool(ColumnPool& pool, std::size_t count,
                   const std::function<std::vector<int>(std::size_t)>& tasks_of, const Selection& selection,
                   WorkLimit& work);

  VehicleType hull;
  Ticks fixed_unloading;
  bool has_finer_timing;      // than relaxed timing on `hull`
  std::vector<double> least;  // by task, of what was noted

 private:
  // From position `first` on, the first member whose shift can hold a route with these starts.
  std::size_t next_fitting(std::size_t first, const Starts& relaxed) const;
  bool add_for_members(ColumnPool& pool, const std::vector<int>& tasks, WorkLimit& work);
  std::int64_t timing_steps(Sequence tasks) const;

  const ProblemData& data_;
  const Prices& prices_;
  std::vector<int> members_;  // by falling dual
  int best_;
  RouteEvaluator evaluator_;
  Starts starts_;
};

struct PricingResult {
  // By task: the least reduced cost found for a route that begins with it, and at most the threshold.
  std::vector<double> least;
  bool finished;
};

// Calls `price` for each group, or for each type alone unless `grouped`.
PricingResult price_groups(const ProblemData& data, const Prices& prices, bool grouped, double threshold,
                           WorkLimit& work, const std::function<void(PricedGroup&)>& price);

}  // namespace dockvrp::pricing
