#include "restore.hpp"

namespace dockvrp {
namespace {

bool serves_the_same(const Solution& solution, const Tour& tour) {
  const SearchRoute& route = solution.route(tour.vehicle);
  const auto is_on_route = [&](int stop) {
    return stop != kReload && solution.vehicle_of(stop) == tour.vehicle;
  };
  const auto kept = std::ranges::count_if(tour.stops, is_on_route);
  return route.is_used() && kept == route.tasks() &&
         kept + std::ranges::count(tour.stops, kReload) == std::ssize(tour.stops);
}

class Restoration {
 public:
  Restoration(Solution& solution, const std::vector<Tour>& tours, double allowance)
      : solution_(solution),
        scheduler_(solution.scheduler()),
        allowance_(allowance),
        restored_(solution.data().type_of.size()) {
    for (const Tour& tour : tours)
      if (serves_the_same(solution, tour) && is_feasible(tour)) wanted_.push_back(&tour);
  }

  // All at once is tried first, since the tours often wait for each other's slots.
  void run() {
    if (restore(wanted_, solution_.used())) return;
    const auto restore_one = [&](const Tour* tour) { return restore({&tour, 1}, in_the_way_of(*tour)); };
    while (std::erase_if(wanted_, restore_one) > 0) continue;
  }

 private:
  bool is_feasible(const Tour& tour) {
    solution_.begin(Precision::exact);
    const Demand* demand = solution_.price(tour.vehicle, tour.stops) < HUGE_VAL
                               ? solution_.demand(*solution_.route(tour.vehicle).type, tour.stops)
                               : nullptr;
    return demand && demand->operations.size() == tour.slots.size() &&
           scheduler_.cost_at(*demand, tour.slots);
  }

  // The routes that may still move, and have a slot nearest to one of the tour's.
  std::vector<int> in_the_way_of(const Tour& tour) {
    std::vector<std::pair<Seconds, int>> ranked;
    for (const int vehicle : scheduler_.vehicles()) {
      if (restored_[vehicle]) continue;
      Seconds distance = kNever;
      for (const Slot& slot : scheduler_.booking(vehicle).slots)
        for (const Slot& wish : tour.slots) distance = std::min(distance, std::abs(slot.start - wish.start));
      ranked.emplace_back(distance, vehicle);
    }
    const std::size_t count = std::min(ranked.size(), kShortlisted);
    std::ranges::partial_sort(ranked, ranked.begin() + count);
    std::vector<int> vehicles;
    for (const auto& entry : std::span(ranked).first(count)) vehicles.push_back(entry.second);
    return vehicles;
  }

  bool restore(std::span<const Tour* const> tours, std::vector<int> others) {
    const double allowed = solution_.cost() + allowance_ * tours.size() + kCostNoise;
    const auto assign = [&](const Tour* tour) { return solution_.assign(tour->vehicle, tour->stops); };
    solution_.begin(Precision::exact);
    if (!std::ranges::all_of(tours, assign) || (solution_.has_docks() && !book(tours, others)) ||
        solution_.cost() > allowed) {
      solution_.undo();
      return false;
    }
    solution_.keep();
    for (const Tour* tour : tours) restored_[tour->vehicle] = true;
    return true;
  }

  // The tours take their slots. Each of the others keeps its own if they are still free.
  bool book(std::span<const Tour* const> tours, const std::vector<int>& others) {
    solution_.post_routes();
    std::vector<Tour> displaced;
    for (const int vehicle : others) {
      if (!scheduler_.is_booked(vehicle)) continue;
      displaced.push_back({vehicle, {}, scheduler_.booking(vehicle).slots});
      scheduler_.release(vehicle);
    }
    const auto at_own_slots = [&](const Tour& tour) { return scheduler_.book_at(tour.vehicle, tour.slots); };
    if (!std::ranges::all_of(tours, [&](const Tour* tour) { return at_own_slots(*tour); })) return false;
    std::erase_if(displaced, at_own_slots);
    return std::ranges::all_of(
        displaced, [&](const Tour& tour) { return scheduler_.book(tour.vehicle, TieBreak::early); });
  }

  Solution& solution_;
  DockScheduler& scheduler_;
  const double allowance_;
  std::vector<const Tour*> wanted_;
  std::vector<char> restored_;  // by vehicle
};

}  // namespace

void restore_tours(Solution& solution, const std::vector<Tour>& tours, double allowance) {
  Restoration(solution, tours, allowance).run();
}

}  // namespace dockvrp
