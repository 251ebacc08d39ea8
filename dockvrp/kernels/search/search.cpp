#include "search.hpp"

#include "timetable.hpp"

namespace dockvrp {
namespace {

#define kBlink TUNE("BLINK", 0.01)
#define kNewRouteChance TUNE("NEW", 0.03)
#define kNearbyChance TUNE("NEARBY", 0.7)
constexpr double kReshuffleChance = 0.3;
constexpr std::size_t kMostUnservedTried = 10;
constexpr std::int64_t kWorkPerTrial = 500;

}  // namespace

Search::Search(const Instance& instance, std::uint64_t seed)
    : instance_(&instance), random_(seed), solution_(instance), neighbours_(instance),
      ruin_(solution_, neighbours_, random_), inserter_(solution_, neighbours_, random_), dispatcher_(instance),
      has_docks_(!instance.calendars.empty()), absences_(instance.tasks.size()), best_score_(solution_.score()) {}

void Search::restart(const std::vector<Tour>& tours, bool complete) {
  place(tours);
  if (complete && !solution_.unserved().empty() && !insert_all(false)) {
    std::vector<Tour> hopeful;
    write(hopeful);
    solution_.undo();
    if (tours.empty()) place(hopeful);
    insert_all(true);
  }
  best_score_ = solution_.score();
  write(best_);
}

void Search::place(const std::vector<Tour>& tours) {
  inserter_.fleet_limit = kNever;
  solution_.begin(true, Lean::late);
  while (!solution_.used().empty()) solution_.assign(solution_.used().back(), {});
  solution_.keep();
  solution_.begin(false, Lean::late);
  for (const Tour& tour : tours)
    if (!solution_.assign(tour.vehicle, tour.tasks) || !solution_.appraise()) keep_what_fits(tour);
  solution_.keep();

  solution_.begin(true, Lean::late);
  std::vector<const Tour*> displaced;
  for (const Tour& tour : tours)
    if (!solution_.route(tour.vehicle).empty() && !solution_.book(tour.vehicle, Slot{tour.start, 0, tour.dock}))
      displaced.push_back(&tour);
  const bool as_given = displaced.empty();
  std::ranges::stable_sort(displaced, {}, [&](const Tour* tour) { return -solution_.route(tour->vehicle).starts.compact; });
  std::erase_if(displaced, [&](const Tour* tour) { return solution_.book(tour->vehicle); });
  const double to_beat = displaced.empty() ? solution_.delay() : HUGE_VAL;
  if (!as_given && dispatcher_.run(solution_, to_beat).value_or(HUGE_VAL) < to_beat)
    solution_.adopt(dispatcher_.slots());
  else
    for (const Tour* tour : displaced) keep_what_fits(*tour);
  solution_.keep();
}

// Builds the tour up request by request, in its order, and skips those that break a rule.
void Search::keep_what_fits(const Tour& tour) {
  solution_.assign(tour.vehicle, {});
  std::vector<int> tasks;
  for (const int request : tour.tasks) {
    if (instance_->tasks[request].kind == TaskKind::delivery) continue;
    tasks.clear();
    for (const int task : tour.tasks)
      if (task == request || task == instance_->tasks[request].partner || solution_.vehicle_of(task) == tour.vehicle)
        tasks.push_back(task);
    if (solution_.try_out(tour.vehicle, tasks) < HUGE_VAL) solution_.assign(tour.vehicle, tasks);
  }
  solution_.appraise();
}

// Tries every unserved request. False, with the trial still open, if the result has no timetable.
bool Search::insert_all(bool booked) {
  solution_.begin(booked, Lean::late);
  requests_ = solution_.unserved();
  order_requests();
  for (const int request : requests_) inserter_.insert(request, HUGE_VAL, 0, false);
  if (!schedule(HUGE_VAL)) return false;
  solution_.keep();
  return true;
}

void Search::run(std::int64_t work, double temperature, Aim aim) {
  if (instance_->tasks.empty()) return;
  if (aim != Aim::squeeze) inserter_.fleet_limit = kNever;
  scale_ = cost_per_task() + 1e-3;
  for (const std::int64_t end = solution_.work + work; solution_.work < end; ++iterations_) iterate(temperature, aim);
}

void Search::iterate(double temperature, Aim aim) {
  solution_.work += kWorkPerTrial;
  if (aim == Aim::squeeze) {
    if (solution_.score().losses() <= best_score_.losses()) dissolve_route();
    aim = Aim::serve;
  }
  if (aim == Aim::serve && solution_.unserved().empty()) aim = Aim::cost;
  if (aim == Aim::serve)
    for (const int request : solution_.unserved()) absences_[request] += 1;
  const Score score = solution_.score();
  const Bar bar{score, score.cost - temperature * std::log(random_.uniform()), aim == Aim::serve ? absence() : 0, aim};
  const bool booked = has_docks_ && (aim == Aim::polish || random_.chance(std::min(0.9, TUNE("BOOK", 0.0) + dispatch_failures_ * dispatch_failures_)));
  solution_.begin(booked, random_.chance(0.2) ? Lean::early : Lean::late, booked || random_.chance(TUNE("CAP", 0.0)));
  if (booked && random_.chance(kReshuffleChance))
    return reshuffle(solution_, random_) && solution_.score().cost <= std::min(bar.cost, score.cost + 0.1 * (bar.cost - score.cost)) ? keep() : solution_.undo();

  const bool near_unserved = !solution_.unserved().empty() && random_.chance(0.5);
  const int seed = near_unserved ? random_.pick(solution_.unserved()) : random_.below(instance_->tasks.size());
  requests_.clear();
  if (near_unserved || booked || dispatch_failures_ < 0.1) add_unserved(seed);
  ruin_.apply(seed, requests_);
  order_requests();
  recreate(bar) && changed(bar) && schedule(allowed_cost(bar)) ? keep() : solution_.undo();
}

void Search::dissolve_route() {
  if (solution_.used().size() < 2) return;
  solution_.begin(has_docks_, Lean::late);
  solution_.assign(std::ranges::min(solution_.used(), {}, [&](int vehicle) { return solution_.route(vehicle).size(); }), {});
  solution_.keep();
  inserter_.fleet_limit = std::ssize(solution_.used());
  std::ranges::fill(absences_, 0);
}

// The unserved requests nearest to the seed, and one from anywhere.
void Search::add_unserved(int seed) {
  const std::vector<int>& unserved = solution_.unserved();
  if (unserved.empty()) return;
  const auto wanted = static_cast<std::size_t>(random_.between(1, kMostUnservedTried));
  for (const int task : neighbours_.of(seed))
    if (requests_.size() < wanted && solution_.vehicle_of(task) == kNone && instance_->tasks[task].kind != TaskKind::delivery)
      requests_.push_back(task);
  if (const int other = random_.pick(unserved); std::ranges::count(requests_, other) == 0) requests_.push_back(other);
}

// By one of several criteria at random; those that are hard to place tend to go first.
void Search::order_requests() {
  random_.shuffle(requests_);
  const VehicleType& type = random_.pick(instance_->types);
  const int criterion = random_.below(TUNE("ORD", 14)), dimension = random_.below(instance_->dimensions);
  const bool by_priority = random_.chance(0.7);
  const auto key = [&](int request) -> std::int64_t {
    const Task& task = instance_->tasks[request];
    if (criterion < 4) return 0;
    if (criterion < 8) return task.delivery.empty() ? 0 : -task.delivery[dimension] - task.pickup[dimension];
    if (criterion < 11) return (criterion < 10 ? -1 : 1) * type.drive(type.start, task.place);
    return criterion == 11 ? task.hull.opens : criterion == 12 ? -task.hull.closes : task.hull.closes - task.hull.opens;
  };
  std::vector<std::tuple<int, std::int64_t, int, int>> ranked;
  ranked.reserve(requests_.size());
  for (const int request : requests_)
    ranked.emplace_back(by_priority ? -instance_->tasks[request].priority : 0, key(request), ranked.size(), request);
  std::ranges::sort(ranked);
  for (std::size_t rank = 0; rank < ranked.size(); ++rank) requests_[rank] = std::get<3>(ranked[rank]);
}

// False as soon as the trial cannot pass.
bool Search::recreate(const Bar& bar) {
  const bool must_serve_all = bar.score.lost_tasks == 0;
  const bool nearby = random_.chance(kNearbyChance);
  std::size_t next = 0;
  if (!requests_.empty() && random_.chance(kNewRouteChance))
    next += inserter_.open_route(requests_[0], random_.below(instance_->types.size()));
  for (; next < requests_.size(); ++next) {
    const double limit = must_serve_all ? bar.cost - solution_.score().cost + (solution_.booked() ? 0 : std::min(relief_, solution_.delay())) : HUGE_VAL;
    if (!inserter_.insert(requests_[next], limit + 1e-6, kBlink, nearby) && must_serve_all) return false;
  }
  return true;
}

// The most that the plan may cost, given the tasks that it now serves.
double Search::allowed_cost(const Bar& bar) const {
  const auto losses = solution_.score().losses();
  if (bar.aim == Aim::serve && !(losses < best_score_.losses())) return bar.cost + scale_ * (bar.absence - absence());
  if (losses < bar.score.losses()) return HUGE_VAL;
  return losses == bar.score.losses() ? bar.cost : -HUGE_VAL;
}

// Gives the trial's routes their slots, if that leaves the plan within the allowed cost.
bool Search::schedule(double allowed) {
  const double cost = solution_.score().cost, delay = solution_.delay();
  if (solution_.booked() || !has_docks_) return cost <= allowed && solution_.appraise();
  if (cost - std::min(relief_, delay) > allowed || !solution_.appraise()) return false;
  const std::optional<double> new_delay = dispatcher_.run(solution_, allowed - cost + delay);
  dispatch_failures_ += 0.01 * (!new_delay - dispatch_failures_);
  if (new_delay.value_or(HUGE_VAL) == HUGE_VAL) return false;
  relief_ = std::max(TUNE("DECAY", 0.99) * relief_, TUNE("RELIEF", 3.0) * (delay - *new_delay));
  solution_.adopt(dispatcher_.slots());
  return true;
}

// Many trials rebuild the routes that they ruined, though perhaps on each other's vehicles.
bool Search::changed(const Bar& bar) const {
  for (std::size_t index = 0; index < solution_.touched().size(); ++index) {
    const Route& before = solution_.before(index);
    if (before.empty()) continue;
    const int vehicle = solution_.vehicle_of(before.tasks[0]);
    if (vehicle == kNone) return true;
    const Route& now = solution_.route(vehicle);
    if (now.type != before.type || now.tasks != before.tasks) return true;
    if (solution_.move_cost(now.tasks[0], vehicle) != solution_.move_cost(now.tasks[0], before.vehicle)) return true;
  }
  return solution_.booked() || solution_.score().losses() != bar.score.losses();
}

double Search::absence() const {
  double total = 0;
  for (const int request : solution_.unserved()) total += (TUNE("BASE", 3) + TUNE("KAPPA", 0.002) * absences_[request]) * (1 + instance_->tasks[request].priority);
  return total;
}

void Search::keep() {
  if (pooling)
    for (const int vehicle : solution_.touched())
      if (!solution_.route(vehicle).empty()) pool_.add(*instance_, solution_.route(vehicle), solution_.score());
  solution_.keep();
  note_best();
}

void Search::note_best() {
  if (!solution_.score().beats(best_score_)) return;
  best_score_ = solution_.score();
  write(best_);
  solution_.work += 10 * std::ssize(best_);
}

void Search::settle(std::int64_t rounds) {
  dockvrp::settle(solution_, random_, has_docks_ ? rounds : 0);
  best_score_ = solution_.score();
  write(best_);
}

void Search::write(std::vector<Tour>& tours) const {
  tours.resize(solution_.used().size());
  for (std::size_t index = 0; index < tours.size(); ++index) {
    const Route& route = solution_.route(solution_.used()[index]);
    tours[index].vehicle = route.vehicle;
    tours[index].tasks = route.tasks;
    tours[index].start = route.slot.start;
    tours[index].dock = route.slot.dock;
  }
}

double Search::cost_per_task() const {
  double cost = 0, tasks = 0;
  for (const int vehicle : solution_.used()) {
    const Route& route = solution_.route(vehicle);
    const VehicleType& type = *route.type;
    cost += route.cost - type.fixed_cost;
    for (const int task : route.tasks) cost -= type.work[task].service * (type.per_task_tick + type.per_route_second / kSecond);
    tasks += route.size();
  }
  return std::max(cost, 0.0) / std::max(tasks, 1.0);
}

}  // namespace dockvrp
