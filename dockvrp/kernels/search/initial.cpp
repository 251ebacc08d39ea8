#include "initial.hpp"

#include <ranges>
#include <stdexcept>

#include "../docks/improvement.hpp"

namespace dockvrp {
namespace {

constexpr std::int64_t kMostForcedWork = 50'000'000;  // for all routes that find no room

// Builds the route up request by request, in the order of `stops`, and skips those that do not fit.
void keep_what_fits(Solution& solution, int vehicle, std::vector<int> stops) {
  solution.clear(vehicle);
  std::vector<int> kept;
  for (const int request : stops) {
    if (request == kReload || !solution.is_unserved_request(request)) continue;
    const int partner = solution.data().tasks[request].partner;
    kept.clear();
    for (const int stop : stops)
      if (stop == kReload || stop == request || stop == partner || solution.vehicle_of(stop) == vehicle)
        kept.push_back(stop);
    drop_empty_trips(kept);
    if (solution.price(vehicle, kept) < HUGE_VAL) solution.assign(vehicle, kept);
  }
}

// An idle vehicle of the same group that can drive the tour: of the same type if there is one.
int stand_in(Solution& solution, const Tour& tour) {
  const VehicleType* type = solution.route(tour.vehicle).type;
  for (const int vehicle : type->vehicles)
    if (!solution.route(vehicle).is_used()) return vehicle;
  for (const int vehicle : solution.idle(type->group))
    if (solution.price(vehicle, tour.stops) < HUGE_VAL) return vehicle;
  return kNone;
}

// Returns, by vehicle, the slots that its tour came with.
std::vector<std::span<const Slot>> assign_stops(Solution& solution, Inserter& inserter,
                                                const std::vector<Tour>& tours) {
  std::vector<std::span<const Slot>> wishes(solution.data().type_of.size());
  std::vector<const Tour*> displaced;
  const auto assign = [&](int vehicle, const Tour& tour) {
    wishes[vehicle] = tour.slots;
    if (solution.price(vehicle, tour.stops) == HUGE_VAL || !solution.assign(vehicle, tour.stops))
      keep_what_fits(solution, vehicle, tour.stops);
  };
  for (const Tour& tour : tours)
    if (const SearchRoute& route = solution.route(tour.vehicle); route.type->locked.empty())
      route.stops.empty() ? assign(tour.vehicle, tour) : displaced.push_back(&tour);
    else if (tour.stops == route.stops)
      wishes[tour.vehicle] = tour.slots;
  for (const Tour* tour : displaced) {
    const VehicleType& type = *solution.route(tour->vehicle).type;
    const bool is_one_trip = std::ranges::count(tour->stops, kReload) == 0;
    if (const int vehicle = type.max_trips > 1 && is_one_trip ? kNone : stand_in(solution, *tour);
        vehicle != kNone) {
      assign(vehicle, *tour);
      continue;
    }
    for (const auto trip : std::views::split(tour->stops, kReload))
      if (!trip.empty() && solution.price(tour->vehicle, Sequence(trip)) < HUGE_VAL)
        inserter.insert_trip(Sequence(trip), type.group);
  }
  return wishes;
}

// Returns the vehicles that find no room even when others make way.
std::vector<int> book_by_force(DockScheduler& scheduler, Random& random, std::vector<int> vehicles) {
  const std::int64_t last_work = scheduler.work() + kMostForcedWork;
  scheduler.keep();
  std::erase_if(vehicles, [&](int vehicle) {
    for (std::size_t tries = 0;
         tries < kMostCompared && scheduler.work() < last_work && !scheduler.is_booked(vehicle); ++tries) {
      const TieBreak tie = random.chance(0.5) ? TieBreak::early : TieBreak::late;
      rebook_around(scheduler, vehicle, kMostRebooked, tie, random) ? scheduler.keep() : scheduler.undo();
    }
    return scheduler.is_booked(vehicle);
  });
  return vehicles;
}

// Returns the vehicles that are left without slots.
std::vector<int> book_routes(DockScheduler& scheduler, ListScheduler& list_scheduler, Random& random,
                             const std::vector<std::span<const Slot>>& wishes) {
  std::vector<int> displaced;
  for (const int vehicle : scheduler.vehicles())
    if (!scheduler.book_at(vehicle, wishes[vehicle])) displaced.push_back(vehicle);
  if (displaced.empty()) return {};
  std::ranges::stable_sort(displaced, {},
                           [&](int vehicle) { return -scheduler.demand(vehicle).cheapest.first; });
  std::erase_if(displaced, [&](int vehicle) { return scheduler.book(vehicle, TieBreak::late); });
  const TimingCost to_beat =
      displaced.empty() ? TimingCost{0, scheduler.cost().money - 1, HUGE_VAL} : kUnlimited;
  if (list_scheduler.run(to_beat) == ListScheduler::Outcome::adopted) return {};
  return book_by_force(scheduler, random, displaced);
}

// A committed vehicle must get its doors, so other routes give way until it does. Returns one that does not,
// or kNone.
int shorten(Solution& solution, const std::vector<int>& vehicles) {
  std::vector<std::pair<int, std::vector<int>>> shortened;
  const auto clear = [&](int vehicle) {
    shortened.emplace_back(vehicle, solution.route(vehicle).stops);
    return solution.clear(vehicle);
  };
  for (const int vehicle : vehicles) {
    if (clear(vehicle)) continue;
    for (const int other : std::vector(solution.used()))
      if (other != vehicle && !solution.route(other).stops.empty() && clear(other) && solution.clear(vehicle))
        break;
    if (!solution.scheduler().is_booked(vehicle)) return vehicle;
  }
  for (const auto& [vehicle, stops] : shortened) keep_what_fits(solution, vehicle, stops);
  return kNone;
}

// Returns a committed vehicle that is left without a door, or kNone.
int try_tours(Solution& solution, Inserter& inserter, ListScheduler& list_scheduler, Random& random,
              const std::vector<Tour>& tours) {
  int stuck = kNone;
  solution.begin(Precision::exact);
  for (const int vehicle : std::vector(solution.used())) solution.clear(vehicle);
  for (const VehicleType& type : solution.data().types)
    if (!type.locked.empty() && !solution.clear(type.vehicles[0]))
      throw std::invalid_argument(type.name + " cannot drive its locked route");
  const auto wishes = assign_stops(solution, inserter, tours);
  if (solution.has_docks()) {
    solution.post_routes();
    const std::vector<int> without_room = book_routes(solution.scheduler(), list_scheduler, random, wishes);
    solution.keep();
    solution.begin(Precision::booked);
    stuck = shorten(solution, without_room);
  }
  solution.keep();
  return stuck;
}

// The least that the committed vehicles must do, at the slots that they now have.
std::vector<Tour> commitments(Solution& solution) {
  std::vector<Tour> tours;
  for (const int vehicle : solution.used()) {
    const VehicleType& type = *solution.route(vehicle).type;
    if (!type.is_committed()) continue;
    std::vector<Slot> slots = solution.scheduler().booking(vehicle).slots;
    if (!slots.empty() && type.locked.empty()) slots.resize(type.begun->unloading > 0 ? 2 : 1);
    tours.push_back({vehicle, type.locked, slots});
  }
  return tours;
}

}  // namespace

void load_tours(Solution& solution, Inserter& inserter, ListScheduler& list_scheduler, Random& random,
                const std::vector<Tour>& tours) {
  const std::vector<Tour> known_to_fit = commitments(solution);
  if (try_tours(solution, inserter, list_scheduler, random, tours) == kNone) return;
  if (const int stuck = try_tours(solution, inserter, list_scheduler, random, known_to_fit); stuck != kNone)
    throw std::invalid_argument(solution.route(stuck).type->name + " finds no free door or crew in time");
  solution.begin(Precision::booked);
  for (const Tour& tour : tours)
    if (solution.route(tour.vehicle).stops.empty()) keep_what_fits(solution, tour.vehicle, tour.stops);
  solution.keep();
}

}  // namespace dockvrp
