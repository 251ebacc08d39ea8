#include "improvement.hpp"

#include <array>

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerComparison = 12;
constexpr int kMostTurns = 3;                           // at a door, that a route leaves to others
constexpr std::int64_t kMostWorkPerRoute = 15'000'000;  // breaks under traffic make a round 100 times slower
constexpr std::size_t kRoutesCompared = 400;  // among more routes, a sample has enough that are near in time

// When the operation would like to start.
Seconds wanted_start(const Demand& demand, std::size_t operation, Random& random) {
  if (operation == 0)
    return demand.preferred.value_or(demand.per_hour > 0 ? demand.cheapest.first : demand.cheapest.last);
  const Precedence& bounds = demand.chain[operation];
  return bounds.earliest + static_cast<Seconds>(random.uniform() * (bounds.latest - bounds.earliest));
}

// The vehicle, then others, more likely the nearer one of their slots at the operation's place is to `time`.
std::vector<std::pair<double, int>> routes_near(DockScheduler& scheduler, int vehicle,
                                                const DockOperation& operation, Seconds time,
                                                std::size_t count, Random& random) {
  const std::vector<int>& vehicles = scheduler.vehicles();
  const std::size_t stride = 1 + vehicles.size() / kRoutesCompared;
  std::vector<std::pair<double, int>> ranked{{-1, vehicle}};
  for (std::size_t position = random.below(stride); position < vehicles.size(); position += stride) {
    const int other = vehicles[position];
    Seconds distance = kNever;
    const std::vector<Slot>& slots = scheduler.booking(other).slots;
    for (std::size_t index = 0; index < slots.size(); ++index)
      if (scheduler.demand(other).operations[index].place == operation.place)
        distance = std::min(distance, std::abs(slots[index].start - time));
    if (other != vehicle && scheduler.is_movable(other) && distance < kNever)
      ranked.emplace_back((distance + operation.length) * random.uniform(), other);
  }
  scheduler.charge(kWorkPerComparison * std::ssize(ranked));
  count = std::min(count, ranked.size());
  std::ranges::partial_sort(ranked, ranked.begin() + count);
  ranked.resize(count);
  return ranked;
}

// Moves each route to its best free slots in turn. Returns whether any got cheaper or moved that way.
bool shift_all(DockScheduler& scheduler, TieBreak tie) {
  std::vector<int> vehicles = scheduler.vehicles();
  std::erase_if(vehicles, [&](int vehicle) { return !scheduler.is_movable(vehicle); });
  const int direction = tie == TieBreak::early ? 1 : -1;
  std::ranges::sort(vehicles, {}, [&](int vehicle) {
    return std::pair(direction * scheduler.booking(vehicle).slots[0].start, vehicle);
  });
  const auto rank = [&](int vehicle) {
    Seconds starts = 0;
    for (const Slot& slot : scheduler.booking(vehicle).slots) starts += direction * slot.start;
    return std::pair(scheduler.booking(vehicle).cost, starts);
  };
  bool moved = false;
  for (const int vehicle : vehicles) {
    const auto before = rank(vehicle);
    scheduler.release(vehicle);
    if (!scheduler.book(vehicle, tie) || rank(vehicle) > before) scheduler.undo();
    moved |= rank(vehicle) < before;
    scheduler.keep();
  }
  return moved;
}

// In the best timetable it may be that no route has the slots that it would choose first: two routes may each
// wait for the other, or a queue may hinge on a bend of a curve. False if the route is not booked.
bool book_off_best(DockScheduler& scheduler, int vehicle, TieBreak tie, Random& random) {
  const Demand& demand = scheduler.demand(vehicle);
  const CurvePiece& piece = random.pick(demand.curve.pieces);
  const Seconds bend = random.chance(0.5) ? piece.first : piece.last;
  if (demand.chain.empty())
    return demand.curve.pieces.size() > 2 && scheduler.book_at(vehicle, std::array{Slot{bend}});
  // Whole turns at a door let other vehicles go first, and leave no gap that is too short to use.
  std::vector<DockOperation> operations = demand.operations;
  const auto turns = [&](const DockOperation& operation) {
    return random.between(1, kMostTurns) * operation.length;
  };
  const Seconds start = bend + random.chance(0.5) * (bend == piece.first ? 1 : -1) * turns(operations[0]);
  if (random.chance(0.5)) operations[0].window = ticks_of(start, start);
  for (DockOperation& operation : operations) {
    if (random.below(operations.size()) == 0) operation.pause += turns(operation);
    if (operation.docks.size() > 1 && random.chance(0.5))
      operation.docks = operation.docks.subspan(random.below(operation.docks.size()), 1);
  }
  return scheduler.book_as(vehicle, operations, tie);
}

}  // namespace

bool rebook_around(DockScheduler& scheduler, int vehicle, int most, TieBreak tie, Random& random) {
  const Demand& seed = scheduler.demand(vehicle);
  const std::size_t operation = random.below(seed.operations.size());
  const Seconds length = seed.operations[operation].length;
  const Seconds time = scheduler.is_booked(vehicle) && random.chance(0.5)
                           ? scheduler.booking(vehicle).slots[operation].start
                           : wanted_start(seed, operation, random);
  auto routes =
      routes_near(scheduler, vehicle, seed.operations[operation], time, random.between(2, most), random);
  const double noise = random.uniform() * length * routes.size() / 2;
  for (auto& [order, other] : routes) {
    if (!scheduler.is_booked(other)) {
      order = -HUGE_VAL;  // it has found no room among the others, so it chooses first
      continue;
    }
    const Seconds start = random.chance(kSometimes) ? wanted_start(scheduler.demand(other), 0, random)
                                                    : scheduler.booking(other).slots[0].start;
    order = noise * random.uniform() - start;
    scheduler.release(other);
  }
  std::ranges::sort(routes);
  const int first = random.chance(kSometimes) ? random.pick(routes).second : kNone;
  const bool gives_way = first != kNone && book_off_best(scheduler, first, tie, random);
  for (const auto& [order, other] : routes)
    if (!scheduler.is_booked(other) && !scheduler.book(other, tie)) return false;
  if (gives_way) scheduler.release(first);
  return !gives_way || scheduler.book(first, tie);
}

void improve(DockScheduler& scheduler, std::int64_t rounds, Random& random) {
  const std::vector<int>& vehicles = scheduler.vehicles();
  const std::int64_t last_work = scheduler.work() + kMostWorkPerRoute * std::ssize(vehicles);
  for (std::int64_t round = 0; round < rounds && scheduler.work() < last_work; ++round) {
    if (round % (4 * vehicles.size() + 1) == 0) shift_all(scheduler, TieBreak::late);
    const TimingCost before = scheduler.cost();
    const TieBreak tie = random.chance(0.5) ? TieBreak::early : TieBreak::late;
    if (rebook_around(scheduler, random.pick(vehicles), kMostRebooked, tie, random) &&
        scheduler.cost() <= before)
      scheduler.keep();
    else
      scheduler.undo();
  }
  // Routes that hold each other up could creep on by seconds for very long.
  for (std::size_t pass = 0; pass < kFailedTries && shift_all(scheduler, TieBreak::early); ++pass)
    if (scheduler.work() > last_work) return;
}

}  // namespace dockvrp
