// Inserts the requests of a trial one by one, and gives up as soon as the trial cannot pass.
//
// Where a trial may leave requests unassigned, each is worth a *prize*, which rises for as long as it is out.
// Such plans let the search pass between tightly packed ones, and get hard requests in first.
//
// A request that a carrier takes is inserted below its price. Some trials insert the first few at any cost,
// since a route or a far cluster pays only as a whole.
#pragma once

#include <functional>

#include "chains.hpp"
#include "insertion.hpp"

namespace dockvrp {

class Recreate : MoveContext {
 public:
  Recreate(const MoveContext& context, Inserter& inserter);

  // Tries every request that is out. A first plan outsources only what finds no place. Once time has
  // `expired`, it looks at few positions.
  void insert_all(const std::function<bool()>& expired);

  // Starts a trial. Now and then it retries unserved requests, and returns the one to ruin around.
  std::optional<int> begin(bool allow_unassigned);
  // Adds some of the outsourced requests near the task to those that the trial retries.
  void recall_around(int seed);
  // Inserts those and the requests that the trial has taken out of routes. Returns how much more than
  // `threshold` the plan may cost for the requests that it gained or lost.
  std::optional<double> apply(double threshold);

  // Sets the unit and the base of the prizes, and lets those of served requests fall. If getting all requests
  // in is `urgent`, they are retried more often.
  void update_prizes(double cost_per_task, double temperature, double factor, bool urgent);

 private:
  using Ranked = std::pair<std::pair<int, std::int64_t>, int>;  // a request by its priority and difficulty

  void retry_around(int seed);
  Scope choose_scope();
  void order_requests();
  std::int64_t difficulty(int request, int criterion, const VehicleType& type, int dimension) const;
  double prize(int request) const;
  double least_cost(int request) const;
  double idle_cost() const;
  double charged(int request) const;

  Inserter* inserter_;
  Chains chains_;

  std::vector<double> service_costs_;  // by task, on the vehicle that serves it cheapest
  std::vector<int> requests_;
  std::vector<Ranked> ranked_;
  std::vector<double> absences_ = std::vector<double>(data_->tasks.size());  // recent trials without each
  bool has_priorities_ = std::ranges::any_of(data_->tasks, &Task::priority);
  double unit_prize_ = 1, base_prize_ = 0, prize_per_absence_ = 0;
  bool allow_unassigned_ = false, is_urgent_ = false;
  double gained_ = 0;  // the prizes of the unserved requests that are retried
};

}  // namespace dockvrp
