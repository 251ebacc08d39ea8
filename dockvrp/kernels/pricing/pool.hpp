// The routes known to a master, each timed once. Pricing them again only has to choose their starts.
#pragma once

#include "relaxed_timing.hpp"

namespace dockvrp::pricing {

constexpr int kNoCap = std::numeric_limits<int>::max();

struct Column {
  int route, type;  // `route` is the position in the pool
  std::vector<int> tasks;
  Seconds start, loading, end;  // `loading` includes the changeover
  int dock;
  double cost, reduced_cost;
};

// Starts for a master that charges every interval a loading touches: the compact one, and up to so many
// interval starts before and after it.
struct GridStarts {
  int earlier, later;
};

// Which columns to hand out: the cheapest below `threshold`, with no task in more than `per_task` routes.
struct Selection {
  double threshold;
  int routes, per_task;
  bool every_start;  // all of a route's grid starts below the threshold, not only its cheapest
};

class ColumnPool {
 public:
  // Without `grid`, routes start at any second and pay for the seconds that they load. A `relaxed` pool
  // times routes as relaxed_timing.hpp does and lets them repeat tasks, as the bound needs.
  ColumnPool(const ProblemData& data, std::optional<GridStarts> grid, bool relaxed);

  // The route's position, or kNone if it breaks a rule.
  int add(int type, const std::vector<int>& tasks);
  // Adds those of the other pool's routes that are new here.
  void copy_routes(const ColumnPool& other);
  // Prices the routes whose tasks are all open, and the `fixed` ones. Cheapest first.
  std::vector<Column> price(const Prices& prices, Sequence fixed, const Selection& selection) const;

  ColumnPool emptied() const { return {*data_, grid_, relaxed_}; }
  int size() const { return static_cast<int>(routes_.size()); }
  const ProblemData& data() const { return *data_; }
  bool relaxed() const { return relaxed_; }

 private:
  struct Route {
    int type;
    std::vector<int> tasks;
    CostCurve starts;
  };
  void list_starts(const Route& route, const Prices& prices, std::vector<PricedStart>& choices) const;
  void list_grid_starts(const CostCurve& starts, const TimePrices& dock, Seconds interval,
                        std::vector<PricedStart>& choices) const;

  const ProblemData* data_;
  std::optional<GridStarts> grid_;
  bool relaxed_;
  RouteEvaluator evaluator_;
  std::vector<Route> routes_;
  std::map<std::pair<int, std::vector<int>>, int> positions_;  // by type and tasks
};

// Counts a selection's routes, and those that each task is in, to keep a batch of them varied.
class Quota {
 public:
  Quota(std::size_t tasks, const Selection& selection)
      : routes_(selection.routes), left_(tasks, selection.per_task) {}

  bool is_used_up() const { return routes_ == 0; }
  bool allows(Sequence tasks) const {
    return std::ranges::all_of(tasks, [this](int task) { return left_[task] > 0; });
  }
  void take(Sequence tasks) {
    --routes_;
    for (const int task : tasks) --left_[task];
  }

 private:
  int routes_;
  std::vector<int> left_;  // by task
};

}  // namespace dockvrp::pricing
