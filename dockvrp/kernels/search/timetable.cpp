#include "timetable.hpp"

namespace dockvrp {
namespace {

constexpr int kMostReshuffled = 12;

// How much route time the trial has added.
Seconds added_route_time(const Solution& solution) {
  Seconds added = 0;
  for (std::size_t index = 0; index < solution.touched().size(); ++index) {
    const Route& route = solution.route(solution.touched()[index]);
    added += route.starts.route_time(route.slot.start) -
             route.starts.route_time(solution.before(index).slot.start);
  }
  return added;
}

// Moves each loading to its best free slot in turn. Returns whether any moved.
bool slide(Solution& solution, Lean lean) {
  std::vector<int> vehicles = solution.used();
  const int direction = lean == Lean::early ? 1 : -1;
  std::ranges::sort(vehicles, {}, [&](int vehicle) {
    return std::pair(direction * solution.route(vehicle).slot.start, vehicle);
  });
  bool moved = false;
  solution.begin(true, lean);
  for (const int vehicle : vehicles) {
    const Seconds start = solution.route(vehicle).slot.start;
    solution.unbook(vehicle);
    solution.book(vehicle);
    moved |= solution.route(vehicle).slot.start != start;
  }
  solution.keep();
  return moved;
}

}  // namespace

bool reshuffle(Solution& solution, Random& random) {
  if (solution.used().empty()) return true;
  const Route& seed = solution.route(random.pick(solution.used()));
  // Around the seed's slot, or around the one that it would like.
  const Seconds centre = random.chance(0.5) ? seed.slot.start : seed.starts.compact;
  std::vector<std::pair<double, int>> ranked;
  for (const int vehicle : solution.used()) {
    const Route& route = solution.route(vehicle);
    const double distance = (std::abs(route.slot.start - centre) + seed.slot.length) * random.uniform();
    if (route.type->start == seed.type->start) ranked.emplace_back(&route == &seed ? -1 : distance, vehicle);
  }
  solution.work += 10 * std::ssize(solution.used());
  const std::size_t count = std::min<std::size_t>(ranked.size(), random.between(2, kMostReshuffled));
  std::ranges::partial_sort(ranked, ranked.begin() + count);
  ranked.resize(count);
  const double noise = 4 * random.uniform() * seed.slot.length;
  for (auto& [order, vehicle] : ranked) {
    const Route& route = solution.route(vehicle);
    order = -(random.chance(0.8) ? route.slot.start : route.starts.compact) + noise * random.uniform();
    solution.unbook(vehicle);
  }
  std::ranges::sort(ranked);
  return std::ranges::all_of(ranked, [&](const auto& entry) { return solution.book(entry.second); });
}

void settle(Solution& solution, Random& random, std::int64_t rounds) {
  constexpr int kMostSlides = 20;
  for (std::int64_t round = 0; round < rounds; ++round) {
    if (round % (4 * solution.used().size() + 1) == 0) slide(solution, Lean::late);
    const double delay = solution.delay();
    solution.begin(true, random.chance(0.2) ? Lean::early : Lean::late);
    const bool fits = reshuffle(solution, random);
    const double change = solution.delay() - delay;
    if (fits && (change < -kCostNoise || (change < kCostNoise && added_route_time(solution) <= 0)))
      solution.keep();
    else
      solution.undo();
  }
  for (int pass = 0; pass < kMostSlides && slide(solution, Lean::early); ++pass) continue;
}

}  // namespace dockvrp
