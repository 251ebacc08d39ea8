#include "recreate.hpp"

#include "savings.hpp"

namespace dockvrp {
namespace {

// The orders of insertion, each as often as it is listed.
enum Criterion { kAnyhow, kLargest, kFarthest, kNearest, kEarliest, kLatest, kNarrowest };
constexpr Criterion kCriteria[] = {kAnyhow,  kAnyhow,   kAnyhow,   kAnyhow,    kLargest,  kLargest,
                                   kLargest, kLargest,  kFarthest, kFarthest,  kFarthest, kFarthest,
                                   kNearest, kEarliest, kLatest,   kNarrowest, kNarrowest};

constexpr std::size_t kMostScanned = 1000;  // routes; with more, even the first plan tries near ones first
constexpr std::int64_t kWorkPerStep = 12;
constexpr double kAboveAnyDifficulty = 1e13;

}  // namespace

void Recreate::insert_all(const std::function<bool()>& expired) {
  WorkLimit limit(kNever, expired);
  if (solution_->trips() == 0 && solution_->unserved().size() >= params_->least_for_savings)
    for (const auto& trip : trips_by_savings(*solution_, *neighbours_, *random_, *params_, limit))
      inserter_->insert_trip(trip, HUGE_VAL, kNone);
  requests_ = solution_->unserved();
  order_requests();
  std::int64_t work = solution_->work();
  for (const int request : requests_) {
    const bool hurried = !limit.spend(solution_->work() - work);
    work = solution_->work();
    const bool quick = hurried || solution_->used().size() > kMostScanned;
    if (!quick || !inserter_->insert(request, HUGE_VAL, {0, true, hurried ? 1 : Scope{}.most_pickups}))
      inserter_->insert(request, HUGE_VAL, {});
  }
  for (int group = 0; group < std::ssize(solution_->data().groups) && limit.running(); ++group)
    while (!solution_->idle(group).empty() && build_path(solution_->idle(group).back())) continue;
}

// A job that is out of reach directly may be in reach by way of others, which no single insertion finds.
// This drives to the nearest unserved job again and again, and keeps the longest route that can end in time.
bool Recreate::build_path(int vehicle) {
  const ProblemData& data = solution_->data();
  const VehicleType& type = *solution_->route(vehicle).type;
  std::vector<int> jobs = solution_->unserved();
  std::erase_if(jobs, [&](int job) { return data.tasks[job].kind != TaskKind::job || !type.skilled[job]; });
  Segment head{{0, type.shift.opens}, {}, type.start};
  path_.clear();
  while (jobs.size() + path_.size() > 1) {
    std::erase_if(jobs, [&](int job) { return data.tasks[job].hull.closes < head.time.earliest_end; });
    solution_->charge(kWorkPerStep * std::ssize(jobs));
    const auto begin = [&](int job) {
      const Ticks arrival =
          head.time.earliest_end + type.travel.least_time(head.place, data.tasks[job].place);
      return arrival > data.tasks[job].hull.closes ? kNever : std::max(arrival, data.tasks[job].hull.opens);
    };
    const auto next = std::ranges::min_element(jobs, {}, begin);
    if (next == jobs.end() || begin(*next) > type.shift.closes) break;
    head.append(data, type, *next);
    path_.push_back(*next);
    jobs.erase(next);
    if (std::ssize(path_) == std::min<std::int64_t>(type.max_tasks, params_->candidate_stops)) break;
  }
  for (; path_.size() > 1; path_.pop_back())
    if (solution_->estimate(vehicle, path_) < HUGE_VAL && solution_->assign(vehicle, path_)) return true;
  return false;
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
  const double share = 5.0 * unserved.size() / absences_.size();
  if (!random_->chance(0.5 * std::clamp(share, 1 / (1 + absences_[seed] / params_->patience), 1.0)))
    return std::nullopt;
  retry_around(seed);
  return seed;
}

void Recreate::retry_around(int seed) {
  const int wanted = random_->between(1, params_->most_retried);
  for (const int task : neighbours_->of(seed, Nearness::space)) {
    if (!solution_->is_unserved_request(task)) continue;
    requests_.push_back(task);
    gained_ += prize(task);
    if (std::ssize(requests_) == wanted) return;
  }
}

void Recreate::gather_removed(const LinkedRoutes* linked) {
  if (linked)
    for (const int task : linked->removed())
      if (linked->leg(task).vehicle == kNone) requests_.push_back(task);
  for (std::size_t index = 0; index < solution_->touched().size(); ++index)
    for (const int stop : solution_->before(index).stops)
      if (stop != kReload && solution_->is_unserved_request(stop)) requests_.push_back(stop);
}

std::optional<double> Recreate::apply(double threshold, GranularInserter* granular) {
  gather_removed(granular ? &granular->routes() : nullptr);
  order_requests();
  const double blink = random_->chance(params_->high_blink_chance) ? params_->high_blink : params_->blink;
  const Scope scope{blink,
                    random_->chance(params_->nearby_chance) || solution_->used().size() > kMostScanned};
  if (granular) granular->begin(scope, inserter_->fleet_limit);
  auto request = requests_.begin();
  if (request != requests_.end() && random_->chance(params_->new_trip_chance)) {
    const int group = random_->below(solution_->data().groups.size());
    request += granular ? granular->open_route(*request, group)
                        : inserter_->insert_trip(inserter_->tasks_of(*request), HUGE_VAL, group);
  }
  for (; request != requests_.end(); ++request) {
    // Without the cost of dropped tasks, since the rest may yet be served.
    const double so_far =
        granular ? granular->routes().cost() : solution_->objective().cost - solution_->drop_cost();
    const double room = threshold + gained_ - so_far + kCostNoise;
    const double limit = std::min(room, prize(*request));
    const bool is_in =
        granular ? granular->insert(*request, limit) : inserter_->insert(*request, limit, scope);
    if (is_in || gained_ == HUGE_VAL) continue;
    if (prize(*request) > room) return std::nullopt;
    gained_ -= prize(*request);
  }
  return gained_;
}

void Recreate::update_prizes(double cost_per_task, double temperature, double factor) {
  unit_prize_ = cost_per_task > 0 ? cost_per_task : 1;
  base_prize_ = factor * (params_->base_prize + params_->prize_per_temperature * temperature / unit_prize_);
  for (int task = 0; task < std::ssize(absences_); ++task)
    if (!solution_->is_unserved_request(task)) absences_[task] *= params_->absence_memory;
}

double Recreate::prize(int request) const {
  if (!allow_unassigned_) return HUGE_VAL;
  const Task& task = solution_->data().tasks[request];
  const double worth = base_prize_ + params_->prize_per_absence * absences_[request];
  return unit_prize_ * worth * (task.partner == kNone ? 1 : 2) * (1 + task.weight);
}

void Recreate::order_requests() {
  const ProblemData& data = solution_->data();
  random_->shuffle(requests_);
  const VehicleType& type = random_->pick(data.types);
  const int criterion = kCriteria[random_->below(std::size(kCriteria))];
  const int dimension = random_->below(data.dimensions);
  const int by_priority = random_->chance(params_->priority_chance) || data.strict_priority;
  if (criterion == kAnyhow && !(by_priority && has_priorities_)) return;
  ranked_.clear();
  for (const int request : requests_)
    ranked_.emplace_back(by_priority * data.tasks[request].priority * kAboveAnyDifficulty +
                             difficulty(request, criterion, type, dimension),
                         request);
  std::ranges::sort(ranked_, std::greater{}, &std::pair<double, int>::first);
  for (std::size_t rank = 0; rank < ranked_.size(); ++rank) requests_[rank] = ranked_[rank].second;
}

std::int64_t Recreate::difficulty(int request, int criterion, const VehicleType& type, int dimension) const {
  const Task& task = solution_->data().tasks[request];
  switch (criterion) {
    case kLargest: return task.delivery.empty() ? 0 : task.delivery[dimension] + task.pickup[dimension];
    case kFarthest: return type.travel.least_time(type.start, task.place);
    case kNearest: return -type.travel.least_time(type.start, task.place);
    case kEarliest: return -task.hull.opens;
    case kLatest: return task.hull.closes;
    case kNarrowest: return task.hull.opens - task.hull.closes;
    default: return 0;
  }
}

}  // namespace dockvrp
