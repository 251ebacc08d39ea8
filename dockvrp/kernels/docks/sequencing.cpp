#include "sequencing.hpp"

#include <ranges>

#include "improvement.hpp"
#include "params.hpp"
#include "sliding.hpp"

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerRoute = 8;

bool book_first_free(DockScheduler& scheduler, int vehicle, Seconds edge, TieBreak towards) {
  const Demand& demand = scheduler.demand(vehicle);
  if (!demand.chain.empty()) return scheduler.book(vehicle, towards);
  const bool early = towards == TieBreak::early;
  const auto [first, last] = demand.starts_of(0);
  const Seconds from = std::clamp(early ? edge : edge - demand.operations[0].length, first, last);
  const CostCurve onwards{{{early ? from : first, early ? last : from, {}, {}}}};
  const auto free = scheduler.profile().best_slot(demand.operations[0], onwards, towards);
  return (free && scheduler.book_at(vehicle, {&free->first, 1})) || scheduler.book(vehicle, towards);
}

class Optimiser {
 public:
  Optimiser(DockScheduler& scheduler, Random& random);
  void run(WorkLimit& limit);

 private:
  bool is_displaced(int vehicle) const { return scheduler_->booking(vehicle).cost > least_[vehicle]; }
  int pick_displaced();
  bool move();
  bool resequence(int vehicle);
  void slide_changed();
  void save_if_best();
  void restore_best();

  DockScheduler* scheduler_;
  Random* random_;
  std::vector<int> vehicles_;      // that are booked
  std::vector<TimingCost> least_;  // by vehicle, with free doors
  TimingCost bound_;               // their sum
  std::vector<BookedRoute> best_;  // by vehicle
  TimingCost best_cost_ = kUnlimited;
  int kicks_ = 0;
};

Optimiser::Optimiser(DockScheduler& scheduler, Random& random)
    : scheduler_(&scheduler),
      random_(&random),
      least_(scheduler.data().type_of.size()),
      best_(least_.size()) {
  for (const int vehicle : scheduler.vehicles()) {
    if (!scheduler.is_booked(vehicle)) continue;
    vehicles_.push_back(vehicle);
    bound_ = bound_ + (least_[vehicle] = scheduler.demand(vehicle).curve.best_piece().least());
  }
}

void Optimiser::run(WorkLimit& limit) {
  scheduler_->keep();
  if (scheduler_->cost() > bound_ && limit.running()) improve(*scheduler_, 0, *random_);
  std::size_t failures = 0;
  int forced = 0;
  while (scheduler_->cost() > bound_ && kicks_ < kDocks.most_kicks && scheduler_->goes_on(limit)) {
    const TimingCost before = scheduler_->cost();
    move() && (forced-- > 0 || scheduler_->cost() <= before) ? scheduler_->keep() : scheduler_->undo();
    failures = scheduler_->cost() < before ? 0 : failures + 1;
    if (failures < kDocks.moves_before_kick * vehicles_.size()) continue;
    save_if_best();
    restore_best();
    failures = 0;
    forced = kDocks.kick_moves;
    ++kicks_;
  }
  save_if_best();
  restore_best();
}

int Optimiser::pick_displaced() {
  int vehicle = random_->pick(vehicles_);
  for (std::size_t tries = 0; tries < vehicles_.size() && !is_displaced(vehicle); ++tries)
    vehicle = random_->pick(vehicles_);
  return vehicle;
}

// False if a route is left without room.
bool Optimiser::move() {
  const int vehicle = pick_displaced();
  const double draw = random_->uniform();
  scheduler_->charge(kWorkPerRoute * std::ssize(vehicles_));
  if (draw < kDocks.sliding_chance) return slide(*scheduler_, vehicle, *random_), true;
  const TieBreak tie = random_->chance(0.5) ? TieBreak::early : TieBreak::late;
  if (!(draw < kDocks.sliding_chance + kDocks.rebooking_chance
            ? rebook_around(*scheduler_, vehicle, kMostRebooked, tie, *random_)
            : resequence(vehicle)))
    return false;
  slide_changed();
  return true;
}

// The route takes the place in the order of another, which lies near it or near its best start. The queue
// between the two, and some of what follows, is packed anew.
bool Optimiser::resequence(int vehicle) {
  const Demand& demand = scheduler_->demand(vehicle);
  const auto start_of = [&](int other) { return scheduler_->booking(other).slots[0].start; };
  const auto reach = [&](double mean) { return static_cast<Seconds>(-mean * std::log(random_->uniform())); };
  const Seconds length = demand.operations[0].length, start = start_of(vehicle);
  const Seconds best = std::clamp(*demand.preferred, demand.cheapest.first, demand.cheapest.last);
  const Seconds target = start +
                         static_cast<Seconds>(random_->chance(0.5) * random_->uniform() * (best - start)) +
                         reach(length) - reach(length);
  std::vector<int> queue = vehicles_;
  std::erase_if(queue, [&](int other) {
    return scheduler_->demand(other).operations[0].place != demand.operations[0].place;
  });
  const int partner = std::ranges::min(
      queue, {}, [&](int other) { return other == vehicle ? kNever : std::abs(start_of(other) - target); });

  const int direction = random_->chance(0.5) ? 1 : -1;
  const auto place = [&](int other) {
    return direction > 0 ? start_of(other)
                         : -start_of(other) - scheduler_->demand(other).operations[0].length;
  };
  const Seconds first = std::min(place(vehicle), place(partner)) - random_->chance(0.5) * reach(length);
  const Seconds last = random_->chance(kDocks.whole_queue_chance)
                           ? kNever
                           : std::max(place(vehicle), place(partner)) + reach(length);
  std::erase_if(queue, [&](int other) { return place(other) < first || place(other) > last; });
  std::ranges::stable_sort(queue, {}, place);
  const auto from = std::ranges::find(queue, vehicle), to = std::ranges::find(queue, partner);
  if (random_->chance(0.5))
    std::iter_swap(from, to);
  else
    from < to ? std::rotate(from, from + 1, to + 1) : std::rotate(to, from, from + 1);
  for (const int other : queue) scheduler_->release(other);
  return pack(*scheduler_, queue, direction * first, direction > 0 ? TieBreak::early : TieBreak::late);
}

void Optimiser::slide_changed() {
  std::vector<int> changed;
  scheduler_->for_each_changed([&](int vehicle) {
    if (is_displaced(vehicle)) changed.push_back(vehicle);
  });
  random_->shuffle(changed);
  for (const int vehicle : changed | std::views::take(kDocks.most_slid_after_move))
    slide(*scheduler_, vehicle, *random_);
}

void Optimiser::save_if_best() {
  if (scheduler_->cost() >= best_cost_) return;
  best_cost_ = scheduler_->cost();
  for (const int vehicle : vehicles_) best_[vehicle] = scheduler_->booking(vehicle);
  kicks_ = 0;
}

void Optimiser::restore_best() {
  if (scheduler_->cost() == best_cost_) return;
  std::vector<BookedRoute> bookings = best_;
  scheduler_->adopt(bookings);
}

}  // namespace

bool pack(DockScheduler& scheduler, std::span<const int> vehicles, Seconds edge, TieBreak towards) {
  bool all_fit = true;
  for (const int vehicle : vehicles) all_fit &= book_first_free(scheduler, vehicle, edge, towards);
  if (!all_fit) return false;
  for (const int vehicle : vehicles | std::views::reverse)
    if (scheduler.demand(vehicle).chain.empty()) scheduler.release(vehicle), scheduler.book(vehicle, towards);
  return true;
}

void optimise(DockScheduler& scheduler, WorkLimit& limit, Random& random) {
  Optimiser(scheduler, random).run(limit);
}

}  // namespace dockvrp
