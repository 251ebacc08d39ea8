#include "sequencing.hpp"

#include <ranges>

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerRoute = 8;

bool book_first_free(DockScheduler& scheduler, int vehicle, Seconds edge, TieBreak towards) {
  const Demand& demand = scheduler.demand(vehicle);
  if (!demand.chain.empty()) return scheduler.book(vehicle, towards);
  const bool early = towards == TieBreak::early;
  const auto [first, last] = demand.starts_of(0);
  const Seconds from = std::clamp(early ? edge : edge - demand.operations[0].length, first, last);
  const Interval onwards{early ? from : first, early ? last : from};
  const auto free = scheduler.profile().nearest_slot(demand.operations[0], onwards, towards);
  return (free && scheduler.book_at(vehicle, {&*free, 1})) || scheduler.book(vehicle, towards);
}

// Books these routes in their order, each as early (or late) as it can from `edge` on. Then each takes its
// cheapest free slots, the last one first. False if some find no room.
bool pack(DockScheduler& scheduler, std::span<const int> vehicles, Seconds edge, TieBreak towards) {
  for (const int vehicle : vehicles)
    if (!book_first_free(scheduler, vehicle, edge, towards)) return false;
  for (const int vehicle : vehicles | std::views::reverse)
    if (scheduler.demand(vehicle).chain.empty()) scheduler.release(vehicle), scheduler.book(vehicle, towards);
  return true;
}

class Optimiser {
 public:
  Optimiser(DockScheduler& scheduler, Random& random)
      : scheduler_(&scheduler),
        random_(&random),
        least_(scheduler.data().type_of.size()),
        best_(least_.size()) {
    for (const int vehicle : scheduler.vehicles()) {
      least_[vehicle] = scheduler.booking(vehicle).cost;
      if (scheduler.is_movable(vehicle)) {
        vehicles_.push_back(vehicle);
        least_[vehicle] = scheduler.demand(vehicle).curve.best_piece().least();
      }
      bound_ = bound_ + least_[vehicle];
    }
  }

  void run(WorkLimit& limit) {
    scheduler_->keep();
    if (vehicles_.empty()) return;
    if (scheduler_->cost() > bound_ && limit.running()) improve(*scheduler_, 0, *random_);
    std::size_t failures = 0;
    int forced = 0;
    while (scheduler_->cost() > bound_ && kicks_ < kFailedTries && scheduler_->goes_on(limit)) {
      const TimingCost before = scheduler_->cost();
      move() && (scheduler_->cost() <= before || forced-- > 0) ? scheduler_->keep() : scheduler_->undo();
      failures = scheduler_->cost() < before ? 0 : failures + 1;
      if (failures < kFailedTries * vehicles_.size()) continue;
      return_to_best();
      failures = 0;
      forced = static_cast<int>(++kicks_);  // moves that may raise the cost: each failed kick makes one more
    }
    return_to_best();
  }

 private:
  int pick_displaced() {
    int vehicle = random_->pick(vehicles_);
    for (std::size_t tries = 0;
         tries < vehicles_.size() && scheduler_->booking(vehicle).cost <= least_[vehicle]; ++tries)
      vehicle = random_->pick(vehicles_);
    return vehicle;
  }

  // False if a route is left without room.
  bool move() {
    const int vehicle = pick_displaced();
    scheduler_->charge(kWorkPerRoute * std::ssize(vehicles_));
    if (random_->chance(0.5)) return resequence(vehicle);
    const TieBreak tie = random_->chance(0.5) ? TieBreak::early : TieBreak::late;
    return rebook_around(*scheduler_, vehicle, kMostRebooked, tie, *random_);
  }

  // The route takes the place in the order of another, which lies near it or near its best start. The queue
  // between the two, and some of what follows, is packed anew.
  bool resequence(int vehicle) {
    const Demand& demand = scheduler_->demand(vehicle);
    const auto start_of = [&](int other) { return scheduler_->booking(other).slots[0].start; };
    const auto reach = [&](double mean) {
      return static_cast<Seconds>(-mean * std::log(random_->uniform()));
    };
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
    const Seconds last =
        random_->chance(kSometimes) ? kNever : std::max(place(vehicle), place(partner)) + reach(length);
    std::erase_if(queue, [&](int other) { return place(other) < first || place(other) > last; });
    std::ranges::stable_sort(queue, {}, place);
    const auto from = std::ranges::find(queue, vehicle), to = std::ranges::find(queue, partner);
    if (random_->chance(0.5))
      std::iter_swap(from, to);
    else
      from < to ? std::rotate(from, from + 1, to + 1) : std::rotate(to, from, from + 1);
    for (const int other : queue) scheduler_->release(other);
    const Seconds edge = random_->chance(kSometimes) ? edge_at_bend(queue, direction) : direction * first;
    return pack(*scheduler_, queue, edge, direction > 0 ? TieBreak::early : TieBreak::late);
  }

  // From where to pack so that some route starts at a bend of its curve, as one does in a queue at its best.
  Seconds edge_at_bend(std::span<const int> queue, int direction) {
    const std::size_t anchor = random_->below(queue.size());
    const CurvePiece piece = random_->pick(scheduler_->demand(queue[anchor]).curve.pieces);
    Seconds edge = random_->chance(0.5) ? piece.first : piece.last;
    for (const int ahead : queue.first(anchor + (direction < 0)))
      edge -= direction * scheduler_->demand(ahead).operations[0].length;
    return edge;
  }

  // The present timetable is the best from here on, if it is better.
  void return_to_best() {
    if (scheduler_->cost() < best_cost_) {
      best_cost_ = scheduler_->cost();
      for (const int vehicle : scheduler_->vehicles()) best_[vehicle] = scheduler_->booking(vehicle);
      kicks_ = 0;
    } else if (scheduler_->cost() > best_cost_) {
      std::vector<BookedRoute> bookings = best_;
      scheduler_->adopt(bookings);
    }
  }

  DockScheduler* scheduler_;
  Random* random_;
  std::vector<int> vehicles_;      // that are movable
  std::vector<TimingCost> least_;  // by vehicle, with free doors
  TimingCost bound_;               // no timetable costs less
  std::vector<BookedRoute> best_;  // by vehicle
  TimingCost best_cost_ = kUnlimited;
  std::size_t kicks_ = 0;
};

}  // namespace

void optimise(DockScheduler& scheduler, WorkLimit& limit, Random& random) {
  Optimiser(scheduler, random).run(limit);
}

}  // namespace dockvrp
