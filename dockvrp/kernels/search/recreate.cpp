#include "recreate.hpp"

#include "savings.hpp"

namespace dockvrp {
namespace {

// The orders of insertion, each as often as it is listed. The last is for trials that retry requests.
enum Criterion { kAnyhow, kLargest, kFarthest, kNearest, kEarliest, kLatest, kNarrowest, kMostAbsent };
constexpr Criterion kCriteria[] = {kAnyhow,  kAnyhow,   kAnyhow,   kAnyhow,    kLargest,  kLargest,
                                   kLargest, kLargest,  kFarthest, kFarthest,  kFarthest, kFarthest,
                                   kNearest, kEarliest, kLatest,   kNarrowest, kNarrowest};

// Divided by the tasks squared: what a trial without a request adds to its prize while the fleet is
// minimised. A large plan needs longer to make room.
constexpr double kUrgency = 200;

}  // namespace

Recreate::Recreate(const MoveContext& context, Inserter& inserter)
    : MoveContext(context),
      inserter_(&inserter),
      chains_(context),
      service_costs_(data_->tasks.size(), HUGE_VAL) {
  for (const std::vector<int>& group : data_->groups) {
    const VehicleType& type = data_->types[group.front()];
    for (int task = 0; double& cost : service_costs_)
      cost = std::min(cost, type.costs.staying(type.work[task++].service));
  }
}

void Recreate::insert_all(const std::function<bool()>& expired) {
  WorkLimit limit(kNever, expired);
  const bool is_first = std::ranges::all_of(solution_->used(), [&](int vehicle) {
    return solution_->route(vehicle).stops == solution_->route(vehicle).type->locked;
  });
  requests_ = solution_->unserved();
  requests_.insert(requests_.end(), solution_->outsourced().begin(), solution_->outsourced().end());
  order_requests();
  std::ranges::stable_partition(requests_, [&](int request) { return !data_->tasks[request].has_carrier(); });
  std::int64_t work = solution_->work();
  const auto insert = [&](int request) {
    const bool hurried = !limit.spend(solution_->work() - work);
    work = solution_->work();
    const bool quick = hurried || solution_->used().size() > params_->large_day;
    const double most = is_first ? HUGE_VAL : solution_->outsourcing_cost(request);
    if (!quick ||
        !inserter_->insert(request, most, {.nearby = true, .per_route = hurried ? 1 : kShortlisted}))
      inserter_->insert(request, most, {.per_route = kShortlisted});
  };
  for (const int request : requests_)
    if (data_->tasks[request].vehicle != kNone) insert(request);  // before others take its vehicle
  if (is_first && requests_.size() >= params_->large_day)
    for (const auto& trip : trips_by_savings(*this, limit)) inserter_->insert_trip(trip, kNone);
  for (const int request : requests_)
    if (solution_->is_unserved_request(request)) insert(request);
  for (int group = 0; group < std::ssize(data_->groups) && limit.running(); ++group)
    while (!solution_->idle(group).empty() && chains_.open_route(solution_->idle(group).back())) continue;
}

std::optional<int> Recreate::begin(bool allow_unassigned) {
  allow_unassigned_ = allow_unassigned;
  gained_ = 0;
  requests_.clear();
  const std::vector<int>& unserved = solution_->unserved();
  if (unserved.empty()) return std::nullopt;
  const int seed = random_->pick(unserved);
  absences_[seed] += unserved.size();  // on average, one for each
  // A request that never fits must not draw the search away from the rest of a large plan.
  const double risen = params_->base_prize + params_->prize_per_absence * absences_[seed];
  const double share =
      is_urgent_ ? HUGE_VAL : 1.0 * params_->most_retried * unserved.size() / absences_.size();
  if (!random_->chance(0.5 * std::clamp(share / 2, params_->base_prize / risen, 1.0))) return std::nullopt;
  retry_around(seed);
  return seed;
}

void Recreate::retry_around(int seed) {
  const int wanted = random_->between(1, params_->most_retried);
  for (const int task : neighbours_->of(seed, Nearness::space)) {
    if (!solution_->is_unserved_request(task) || data_->tasks[task].has_carrier()) continue;
    requests_.push_back(task);
    gained_ += prize(task);
    if (std::ssize(requests_) == wanted) return;
  }
}

// Now and then there are enough of them to fill a route.
void Recreate::recall_around(int seed) {
  int wanted = random_->below(random_->chance(kRarely) ? kMostCompared : 2 * params_->most_retried);
  for (const int task :
       neighbours_->of(seed, random_->chance(0.5) ? Nearness::space_and_time : Nearness::space))
    if (solution_->is_unserved_request(task) && data_->tasks[task].has_carrier()) {
      if (wanted-- == 0) return;
      requests_.push_back(task);
    }
}

// The smaller the day, the more often whole routes are scanned without trying neighbours first.
Scope Recreate::choose_scope() {
  return {.neighbours_first = !random_->chance(std::min(kMostly, 1.0 * kNearestTasks / absences_.size())),
          .nearby = random_->chance(kAsARule) || solution_->used().size() > params_->large_day,
          .blink = random_->chance(kRarely) ? kSometimes : 0,
          .per_route = kShortlisted};
}

std::optional<double> Recreate::apply(double threshold) {
  if (!requests_.empty() && random_->chance(kRarely))
    chains_.insert_near(requests_[0], inserter_->fleet_limit);
  for (const int task : solution_->removed())
    if (solution_->is_unserved_request(task)) requests_.push_back(task);
  order_requests();
  const Scope scope = choose_scope();
  // The first stop of a new trip never looks worth its cost.
  if (!requests_.empty() && solution_->is_unserved_request(requests_[0]) && random_->chance(kRarely))
    inserter_->insert_trip(inserter_->tasks_of(requests_[0]), random_->below(data_->groups.size()));
  double to_come = 0, recalled = 0;  // the second is in the plan's cost until those requests are served
  for (const int request : requests_) to_come += least_cost(request), recalled += charged(request);
  int at_any_cost =
      recalled > 0 && gained_ < HUGE_VAL && random_->chance(0.5) ? random_->between(1, kFew) : 0;
  for (const int request : requests_) {
    to_come -= least_cost(request);
    if (!solution_->is_unserved_request(request)) continue;
    // Without the cost of dropped tasks, since the rest may yet be served.
    const double spent = solution_->cost() - solution_->drop_cost() + std::max(0.0, to_come - idle_cost());
    const double room = threshold + gained_ - spent - solution_->added_surcharge() + recalled + kCostNoise;
    if (data_->tasks[request].has_carrier()) {
      recalled -= charged(request);
      const double most = at_any_cost-- > 0 ? room : std::min(room, solution_->outsourcing_cost(request));
      if (!inserter_->insert(request, most, scope) && charged(request) > room) return std::nullopt;
      continue;
    }
    if (inserter_->insert(request, std::min(room, prize(request)), scope) || gained_ == HUGE_VAL) continue;
    if (prize(request) > room) return std::nullopt;
    gained_ -= prize(request);
  }
  return gained_;
}

// What a request that is out will add for its service, or else by its prize or its carrier.
double Recreate::least_cost(int request) const {
  if (!solution_->is_unserved_request(request)) return 0;
  return std::min({service_costs_[request], prize(request), data_->tasks[request].outsourcing_cost});
}

// Of the waiting in the trial's routes, which service could fill for free.
double Recreate::idle_cost() const {
  double cost = 0;
  for (const int vehicle : solution_->touched())
    cost += solution_->route(vehicle).type->costs.route_time(solution_->route(vehicle).price.idle);
  return cost;
}

void Recreate::update_prizes(double cost_per_task, double temperature, double factor, bool urgent) {
  unit_prize_ = cost_per_task > 0 ? cost_per_task : 1;
  base_prize_ =
      factor * params_->base_prize * (1 + temperature / unit_prize_);  // heat must not empty the routes
  is_urgent_ = urgent;
  prize_per_absence_ = urgent ? kUrgency / std::pow(absences_.size(), 2) : params_->prize_per_absence;
  for (int task = 0; task < std::ssize(absences_); ++task)
    if (!solution_->is_unserved_request(task)) absences_[task] *= 1 - kRecentWeight;
}

// What the plan now pays a carrier for the request.
double Recreate::charged(int request) const {
  const Task& task = data_->tasks[request];
  return task.has_carrier() && solution_->is_unserved_request(request) ? task.outsourcing_cost : 0;
}

double Recreate::prize(int request) const {
  if (!allow_unassigned_) return HUGE_VAL;
  const Task& task = data_->tasks[request];
  const double worth = base_prize_ + prize_per_absence_ * absences_[request];
  return unit_prize_ * worth * (task.partner == kNone ? 1 : 2) * (1 + task.weight);
}

void Recreate::order_requests() {
  random_->shuffle(requests_);
  const VehicleType& type = random_->pick(data_->types);
  const int criterion =
      gained_ > 0 && random_->chance(0.5) ? kMostAbsent : kCriteria[random_->below(std::size(kCriteria))];
  const int dimension = random_->below(data_->dimensions);
  const bool is_short = gained_ > 0 && data_->has(Feature::outsourcing);  // a carrier can then make room
  const bool by_priority =
      (has_priorities_ || is_short) && (data_->strict_priority || random_->chance(kMostly));
  if (criterion == kAnyhow && !by_priority) return;
  ranked_.clear();
  for (const int request : requests_)
    ranked_.emplace_back(
        std::pair(by_priority * (data_->tasks[request].has_carrier() ? -1 : data_->tasks[request].priority),
                  difficulty(request, criterion, type, dimension)),
        request);
  std::ranges::sort(ranked_, std::greater{}, &Ranked::first);
  for (std::size_t rank = 0; rank < ranked_.size(); ++rank) requests_[rank] = ranked_[rank].second;
}

std::int64_t Recreate::difficulty(int request, int criterion, const VehicleType& type, int dimension) const {
  const Task& task = data_->tasks[request];
  switch (criterion) {
    case kLargest: return task.delivery.empty() ? 0 : task.delivery[dimension] + task.pickup[dimension];
    case kFarthest: return type.travel.least_time(type.start, task.place);
    case kNearest: return -type.travel.least_time(type.start, task.place);
    case kEarliest: return -task.hull.opens;
    case kLatest: return task.hull.closes;
    case kNarrowest: return task.hull.opens - task.hull.closes;
    case kMostAbsent: return std::lround(absences_[request]);
    default: return 0;
  }
}

}  // namespace dockvrp
