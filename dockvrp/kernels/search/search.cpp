#include "search.hpp"

#include "../docks/improvement.hpp"
#include "initial.hpp"

namespace dockvrp {
namespace {

// The share of the temperature at which a change of slots alone is judged, as such changes are small.
constexpr double kRebookingHeat = 0.1;

}  // namespace

Search::Search(const ProblemData& data, Neighbours& neighbours, std::uint64_t seed, const MoveParams& params)
    : data_(&data),
      params_(params),
      random_(seed),
      solution_(data, params_),
      context_{&solution_, &data, &neighbours, &random_, &params_},
      best_(data.type_of.size()),
      unlike_best_(data.type_of.size()) {
  // Locked routes may fit at the doors only in the slots that the first restart brings.
  if (!data.has(Feature::locked)) restart({});
}

void Search::restart(const std::vector<Tour>& tours) {
  focus_.clear();
  inserter_.fleet_limit = kNever;
  load_tours(solution_, inserter_, list_scheduler_, random_, tours);
  save_all_as_best();
}

// Routes that were built for free doors are a better start than booking one task after another.
void Search::complete(const std::function<bool()>& expired) {
  if (solution_.served() == std::ssize(data_->tasks)) return;
  const bool from_nothing = solution_.trips() == 0;
  if (!insert_all(Precision::exact, expired)) {
    std::vector<Tour> for_free_doors;
    for (const int vehicle : solution_.used())
      for_free_doors.push_back({vehicle, solution_.route(vehicle).stops, {}});
    solution_.undo();
    if (from_nothing) load_tours(solution_, inserter_, list_scheduler_, random_, for_free_doors);
    insert_all(Precision::booked, expired);
  }
  save_all_as_best();
}

const Overbooking& Search::overbook(const std::vector<Tour>& tours) {
  solution_.begin(Precision::exact);
  for (const int vehicle : solution_.used()) solution_.scheduler().set_route(vehicle, nullptr);
  for (const VehicleType& type : data_->types) solution_.clear(type.vehicles[0]);  // for its locked stops
  for (const Tour& tour : tours)
    if (solution_.price(tour.vehicle, tour.stops) < HUGE_VAL) solution_.assign(tour.vehicle, tour.stops);
  solution_.keep();
  overbooking_.emplace(context_);
  insert_all(Precision::exact, [] { return false; });
  return *overbooking_;
}

bool Search::insert(int task, bool keep, bool exhaustive) {
  const int request = data_->tasks[task].kind == TaskKind::delivery ? data_->tasks[task].partner : task;
  if (!solution_.is_unserved_request(request)) return false;
  solution_.begin(Precision::booked);
  const std::size_t per_route = exhaustive ? SIZE_MAX : kNearestTasks;
  const bool fits =
      inserter_.insert(request, solution_.outsourcing_cost(request) - kCostNoise, {.per_route = per_route});
  (fits && keep) ? this->keep(nullptr) : solution_.undo();
  return fits;
}

// False, with the trial still open, if the result has no timetable.
bool Search::insert_all(Precision precision, const std::function<bool()>& expired) {
  solution_.begin(precision);
  recreate_.insert_all(expired);
  list_schedules_ = true;
  if (!settle_trial(HUGE_VAL)) return false;
  solution_.keep();
  return true;
}

void Search::run(std::int64_t work, const Acceptance& acceptance, RoutePool* pool) {
  const Phase phase = acceptance.phase;
  if (data_->tasks.empty()) return;
  if (phase != Phase::minimise_fleet) inserter_.fleet_limit = kNever;
  recreate_.update_prizes(cost_per_task(), acceptance.temperature, acceptance.prize_factor,
                          phase == Phase::minimise_fleet);
  const double mean_route = (solution_.served() + 1.0) / (solution_.used().size() + 1);
  solution_.surcharge = {acceptance.surcharge, acceptance.rising_surcharge, mean_route / 2};
  for (const std::int64_t end = solution_.work() + work; solution_.work() < end; ++iterations_) {
    if (phase == Phase::minimise_fleet && solution_.losses() <= best_objective_.losses() &&
        solution_.objective().outsourced <= best_objective_.outsourced)
      remove_vehicle();
    trial(acceptance) ? keep(pool) : solution_.undo();
    solution_.charge(effort::kTrial);
  }
  solution_.surcharge = {};
}

// The plan so far counts as the best, whatever it costs.
void Search::remove_vehicle() {
  save_best();
  if (solution_.used().size() < 2) return;
  const auto size = [&](int vehicle) {
    const SearchRoute& route = solution_.route(vehicle);
    return std::tuple(route.type->is_committed(), route.size());
  };
  const int shortest = std::ranges::min(solution_.used(), {}, size);
  solution_.charge(effort::kLeg * std::ssize(solution_.used()));
  if (solution_.route(shortest).type->is_committed()) return;
  solution_.begin(Precision::booked);
  solution_.assign(shortest, {});
  keep(nullptr);
  inserter_.fleet_limit = std::ssize(solution_.used());
}

// Where list scheduling tends to fail, trials book only the routes that changed. Where that fails too, they
// book each change as they make it. Bounds alone are quickest, but blind to where breaks fit.
Precision Search::choose_precision(Phase phase) {
  const double size_share = params_.most_list_scheduled / (solution_.trips() + 1.0);
  const double list_share =
      std::min(size_share * size_share, 1 - (1 - kRarely) * list_failures_ * list_failures_);
  list_schedules_ = solution_.has_docks() && phase != Phase::intensify && random_.chance(list_share);
  const double booked_share = phase == Phase::intensify
                                  ? 1
                                  : (1 - kRarely) * booking_failures_ * booking_failures_ * booking_failures_;
  if (solution_.has_docks() && !list_schedules_ && random_.chance(booked_share)) return Precision::booked;
  if (random_.chance(kAsARule)) return Precision::bounded;
  return random_.chance(kRarely) ? Precision::exact : Precision::estimated;
}

// Opens a trial and makes one move. Returns whether to keep it.
bool Search::trial(const Acceptance& acceptance) {
  const Phase phase = acceptance.phase;
  const double cost = solution_.cost();
  const double worsening =
      -acceptance.temperature * std::log(random_.uniform()) + kCostNoise;  // the most that is accepted
  if (overbooking_) {
    overbooking_->price = acceptance.door_price;
    inserter_.least_blink = kMostly * random_.uniform();  // insertion sees no doors, and would put all back
    solution_.begin(Precision::bounded);
    return change_routes(cost + acceptance.door_price * overbooking_->shortage + worsening, false);
  }
  const TieBreak tie = random_.chance(kSometimes) ? TieBreak::early : TieBreak::late;
  solution_.begin(choose_precision(phase), tie, !random_.chance(kMostly));
  if (solution_.has_docks() && !list_schedules_ && !solution_.used().empty() && !random_.chance(kAsARule)) {
    const int vehicle = random_.pick(solution_.used());
    const DockScheduler& scheduler = solution_.scheduler();
    // Each task at a door makes a route slower to book.
    const auto is_task = [](const DockOperation& operation) { return operation.task != kNone; };
    const double share = 1.0 / (1 + std::ranges::count_if(scheduler.demand(vehicle).operations, is_task));
    if (random_.chance(share * (scheduler.booking(vehicle).cost.money > 0 ? 1 : kRarely + booking_failures_)))
      return rebook_around(solution_.scheduler(), vehicle, kMostRebooked, tie, random_) &&
             solution_.cost() <= cost + kRebookingHeat * worsening;
  }
  return change_routes(cost + worsening, phase == Phase::allow_unassigned || phase == Phase::minimise_fleet);
}

// Several trials in a row work in one area, whose travel times and routes are then in the processor's cache.
int Search::next_seed() {
  if (overbooking_ && !overbooking_->seeds.empty() && !random_.chance(kRarely))
    return random_.pick(overbooking_->seeds);
  if (!focus_.empty()) return random_.pick(focus_);
  if (random_.chance(kSometimes)) return area_ = random_.below(data_->tasks.size());
  const std::vector<int>& near = context_.neighbours_->of(area_, Nearness::space);
  return near[random_.below(std::min(near.size(), kNearestTasks))];
}

// The plan may cost up to `threshold`, with the surcharges that the move adds.
bool Search::change_routes(double threshold, bool allow_unassigned) {
  const auto losses_before = solution_.losses();
  const std::int64_t vehicles_before = std::ssize(solution_.used()), served_before = solution_.served();
  const int seed = next_seed();
  if (tour_moves_.maybe_apply(seed)) return changed() && settle_trial(threshold);
  ruin(seed, allow_unassigned);
  const auto prizes = recreate_.apply(threshold);
  if (!prizes) return false;
  const auto losses = solution_.losses();
  const bool may_retime = solution_.booked() || (overbooking_ && random_.chance(kSometimes));
  if (solution_.served() == served_before && !may_retime && !changed()) return false;
  // Large fixed costs would else empty one route after another.
  const bool drops_route = losses > losses_before && std::ssize(solution_.used()) < vehicles_before;
  if (drops_route && losses_before > best_objective_.losses()) return false;
  const double allowed = threshold - solution_.added_surcharge();
  if (allow_unassigned) return settle_trial(allowed + *prizes);
  return losses <= losses_before && settle_trial(losses < losses_before ? HUGE_VAL : allowed);
}

// Around the seed, unless unserved requests are to be retried elsewhere. Some trials move whole trips
// instead.
void Search::ruin(int seed, bool allow_unassigned) {
  const auto retried = recreate_.begin(allow_unassigned);
  if (!solution_.outsourced().empty()) recreate_.recall_around(retried.value_or(seed));
  if (const int own = retried ? data_->tasks[*retried].vehicle : kNone; own != kNone && random_.chance(0.5))
    solution_.clear(own);  // whose route may lie far from the request
  const bool moves_trips = data_->has(Feature::trips) && random_.chance(params_.trip_move_chance);
  if (moves_trips) trip_moves_.apply(seed);
  if (!moves_trips || retried || random_.chance(kSometimes)) ruin_.apply(retried.value_or(seed));
}

// Many trials rebuild the routes that they ruined, though perhaps on each other's vehicles.
bool Search::changed() const {
  for (std::size_t index = 0; index < solution_.touched().size(); ++index) {
    const SearchRoute& before = solution_.before(index);
    if (before.stops.empty()) continue;
    const int vehicle = solution_.vehicle_of(before.stops[0]);
    if (vehicle == kNone || solution_.route(vehicle).type != before.type ||
        solution_.route(vehicle).stops != before.stops)
      return true;
    if (vehicle != before.vehicle && solution_.original_vehicle(before.stops[0]) != kNone) return true;
  }
  return false;
}

// Times the trial's routes exactly and gives them their slots, if that leaves the plan within the allowed
// cost.
bool Search::settle_trial(double allowed) {
  if (solution_.booked()) return solution_.cost() <= allowed;
  const auto is_promising = [&] { return solution_.cost() <= allowed; };
  if (!is_promising() || !solution_.make_estimated() || !is_promising() || !solution_.make_exact() ||
      !is_promising())
    return false;
  if (overbooking_) return overbooking_->admit(allowed - solution_.cost());
  if (!solution_.has_docks()) return true;
  solution_.post_routes();
  return list_schedules_ ? list_schedule(allowed) : book_changed(allowed);
}

bool Search::book_changed(double allowed) {
  DockScheduler& scheduler = solution_.scheduler();
  bool fits = true;
  for (const int vehicle : solution_.touched())
    if (fits && scheduler.has_route(vehicle) && solution_.cost() <= allowed)
      fits = scheduler.book(vehicle, solution_.tie_break());
  booking_failures_ += kRecentWeight * (!fits - booking_failures_);
  return fits && solution_.cost() <= allowed;
}

bool Search::list_schedule(double allowed) {
  const double allowance = allowed - solution_.cost() + solution_.waiting_cost();
  const auto outcome = list_scheduler_.run({0, allowance * kMoneyScale, HUGE_VAL});
  list_failures_ += kRecentWeight * ((outcome == ListScheduler::Outcome::no_room) - list_failures_);
  if (outcome != ListScheduler::Outcome::adopted) return false;
  return timetable_replaced_ = true;
}

void Search::keep(RoutePool* pool) {
  for (const int vehicle : solution_.touched()) {
    unlike_best_.set(vehicle, true);
    if (pool) pool->add(*data_, solution_.route(vehicle), solution_.objective());
  }
  solution_.scheduler().for_each_changed([this](int vehicle) { unlike_best_.set(vehicle, true); });
  solution_.keep();
  if (solution_.objective().is_better_than(best_objective_)) save_best();
}

void Search::save_best() {
  best_objective_ = solution_.objective();
  const DockScheduler& scheduler = solution_.scheduler();
  if (std::exchange(timetable_replaced_, false)) {
    for (const int vehicle : solution_.used()) best_[vehicle].slots = scheduler.booking(vehicle).slots;
    solution_.charge(effort::kArc * std::ssize(solution_.used()));
  }
  for (const int vehicle : unlike_best_.items()) {
    best_[vehicle].stops = solution_.route(vehicle).stops;
    best_[vehicle].slots = scheduler.booking(vehicle).slots;
    solution_.charge(effort::kArc);
  }
  unlike_best_.clear();
}

void Search::save_all_as_best() {
  for (int vehicle = 0; vehicle < std::ssize(best_); ++vehicle)
    if (!best_[vehicle].stops.empty() || solution_.route(vehicle).is_used()) unlike_best_.set(vehicle, true);
  save_best();
}

void Search::improve_timetable(std::int64_t rounds) {
  if (solution_.has_docks()) improve(solution_.scheduler(), rounds, random_);
  save_all_as_best();
}

// Without docks the search keeps no slots, since each route simply takes its best start.
Tour Search::timed(int vehicle, const std::vector<int>& stops, const std::vector<Slot>& slots) {
  if (solution_.has_docks()) return {vehicle, stops, slots};
  const Demand& demand = *solution_.demand(*solution_.route(vehicle).type, stops);
  const BookedRoute* found = solution_.scheduler().find(demand, TieBreak::early);
  // Under traffic, fixing the later operations can hide the plan of breaks. They then go without slots.
  return {vehicle, stops, found ? found->slots : std::vector<Slot>{{demand.curve.best_piece().best_start()}}};
}

std::vector<Tour> Search::current() {
  std::vector<Tour> tours;
  for (const int vehicle : solution_.used())
    tours.push_back(
        timed(vehicle, solution_.route(vehicle).stops, solution_.scheduler().booking(vehicle).slots));
  return tours;
}

std::vector<Tour> Search::best() {
  std::vector<Tour> tours;
  for (int vehicle = 0; vehicle < std::ssize(best_); ++vehicle)
    if (!best_[vehicle].stops.empty() || solution_.route(vehicle).type->begun)
      tours.push_back(timed(vehicle, best_[vehicle].stops, best_[vehicle].slots));
  return tours;
}

double Search::cost_per_task() const {
  double cost = 0, tasks = 0;
  for (const int vehicle : solution_.used()) {
    const SearchRoute& route = solution_.route(vehicle);
    const VehicleType& type = *route.type;
    const double per_tick = type.costs.staying(1);
    cost += route.stops.empty() ? 0 : route.price.cost - type.costs.use();
    for (const int stop : route.stops) cost -= stop == kReload ? 0 : per_tick * type.work[stop].service;
    tasks += route.tasks();
  }
  return std::max(cost, 0.0) / std::max(tasks, 1.0);
}

}  // namespace dockvrp
