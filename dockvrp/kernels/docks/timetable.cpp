#include "timetable.hpp"

#include "list_scheduling.hpp"
#include "overload.hpp"
#include "sequencing.hpp"

namespace dockvrp {
namespace {

// Takes what is free for an operation that has to begin at its slot's start.
TimedOperation take(DepotProfile& profile, const DockOperation& operation, Slot slot) {
  DockOperation door_only = operation, crew_only = operation;
  door_only.crew = kNone;
  crew_only.docks = {&kNone, 1};
  const auto at_door = profile.slot_at(door_only, slot);
  const bool lacks_crew = !profile.slot_at(crew_only, slot);
  slot.dock = at_door ? at_door->dock : operation.docks.empty() ? kNone : operation.docks[0];
  profile.add(operation, {slot.start, at_door ? slot.dock : kNone}, -1);
  return {slot, operation.leg, operation.loads, !at_door, lacks_crew};
}

}  // namespace

bool Timetable::add(int vehicle, Sequence stops, std::vector<Slot> slots, Seconds preferred_departure,
                    const std::optional<std::vector<ListedStep>>& steps) {
  const Demand& demand =
      routes_.emplace_back(scheduler_.data(), vehicle, stops, preferred_departure, steps).demand();
  if (demand.curve.pieces.empty()) return routes_.pop_back(), false;
  scheduler_.set_route(vehicle, &demand);
  if (!slots.empty()) slots[0].start -= demand.operations[0].length;
  scheduler_.book_at(vehicle, slots);
  scheduler_.keep();
  return true;
}

bool Timetable::find_room(WorkLimit& limit) {
  book_by_priority();
  const auto may_miss = [](const GivenRoute& route) { return route.demand().may_miss; };
  if (std::ranges::any_of(routes_, may_miss)) {
    pack_by_due_date();
  } else {
    const bool all_fit = scheduler_.unbooked().empty();
    ListScheduler(scheduler_).run(all_fit ? scheduler_.cost() - TimingCost{0, 0, 1} : kUnlimited);
  }
  if (!remove_overload(scheduler_, limit, random_)) return false;
  return std::ranges::all_of(routes_, [&](const GivenRoute& route) {
    return scheduler_.booking(route.vehicle).cost.violation <=
           route.demand().curve.best_piece().least().violation;
  });
}

// The routes that have no slots choose theirs, from the end of the day backwards.
void Timetable::book_by_priority() {
  std::vector<int> vehicles = scheduler_.unbooked();
  std::ranges::stable_sort(vehicles, {},
                           [&](int vehicle) { return -scheduler_.demand(vehicle).cheapest.first; });
  for (const int vehicle : vehicles) scheduler_.book(vehicle, TieBreak::late);
  scheduler_.keep();
}

// Tries all routes anew and as early as can be, which suits docks that make many of them late.
void Timetable::pack_by_due_date() {
  const auto rank = [&] { return std::pair(scheduler_.unbooked().size(), scheduler_.cost()); };
  const auto before = rank();
  std::vector<int> vehicles = scheduler_.vehicles();
  std::ranges::stable_sort(vehicles, {}, [&](int vehicle) {
    const Demand& demand = scheduler_.demand(vehicle);
    return demand.cheapest.last + demand.operations[0].length;
  });
  for (const int vehicle : vehicles) scheduler_.release(vehicle);
  pack(scheduler_, vehicles, 0, TieBreak::early);
  rank() < before ? scheduler_.keep() : scheduler_.undo();
}

// Once the time is up, only the routes that need it get their longer curves.
void Timetable::allow_misses(WorkLimit& limit) {
  for (GivenRoute& route : routes_) {
    const std::vector<Slot> slots = scheduler_.booking(route.vehicle).slots;
    if (!limit.running() && !slots.empty()) continue;
    route.allow_misses();
    limit.spend(route.new_work());
    scheduler_.set_route(route.vehicle, &route.demand());
    scheduler_.book_at(route.vehicle, slots);
    scheduler_.keep();
  }
}

void Timetable::optimise(WorkLimit& limit) {
  dockvrp::optimise(scheduler_, limit, random_);
  book_by_priority();
}

// Each operation that finds room at any time keeps to that, unless the route then has no timing.
std::vector<Slot> Timetable::slots_without_room(const Demand& demand, const DepotProfile& profile) {
  const std::size_t count = demand.operations.size();
  const std::vector<Window> any_time{ticks_of(0, kLastSecond)};
  std::vector<std::vector<Window>> windows(count);
  for (std::size_t index = 0; index < count; ++index) {
    profile.free_windows(demand.operations[index], 0, kLastSecond, windows[index]);
    if (windows[index].empty()) windows[index] = any_time;
  }
  std::vector<Slot> slots;
  if (count > 1 && scheduler_.time_within(demand, windows, TieBreak::early, slots)) return slots;
  windows.assign(count, any_time);
  if (count > 1 && scheduler_.time_within(demand, windows, TieBreak::early, slots)) return slots;
  return std::vector<Slot>(count, {demand.curve.best_piece().best_start()});
}

std::vector<TimedRoute> Timetable::finish() {
  DepotProfile profile = scheduler_.profile();
  std::vector<TimedRoute> timed;
  for (GivenRoute& given : routes_) {
    const Demand& demand = given.demand();
    const bool is_booked = scheduler_.is_booked(given.vehicle);
    const std::vector<Slot> slots =
        is_booked ? scheduler_.booking(given.vehicle).slots : slots_without_room(demand, profile);
    TimedRoute& route = timed.emplace_back();
    for (std::size_t index = 0; index < slots.size(); ++index) {
      if (is_booked) profile.add(demand.operations[index], slots[index], +1);
      route.operations.push_back(take(profile, demand.operations[index], slots[index]));
    }
    given.fix(slots);
    route.timing = given.timing(slots[0].start);
    if (std::vector<Visit>& visits = route.timing.visits; !visits.empty())
      visits.back().begin = visits.back().end = visits.back().arrival;  // nothing waits at the end
    route.misses = given.route().misses(slots[0].start, route.timing.visits);
    route.own_breaks = given.route().own_breaks();
  }
  return timed;
}

std::vector<std::optional<Seconds>> reserve_slots(const ProblemData& data,
                                                  std::span<const SlotRequest> requests) {
  DepotProfile profile(data);
  std::vector<std::optional<Seconds>> starts;
  for (const auto& [vehicle, length, first, last, wish] : requests) {
    const auto loading = DockOperation::at_depot(data.types[data.type_of.at(vehicle)], true, length);
    const auto nearest = [&](Seconds from, Seconds to, TieBreak end) {
      const auto found = profile.best_slot(loading, {{{from, to, {}, {}}}}, end);
      return found ? profile.slot_at(loading, {found->first.start, wish.dock}) : std::nullopt;
    };
    std::optional<Slot> slot = nearest(first, std::min(last, wish.start), TieBreak::late);
    if (!slot) slot = nearest(first, last, TieBreak::early);
    if (slot) profile.add(loading, *slot, -1);
    starts.push_back(slot ? std::optional(slot->start) : std::nullopt);
  }
  return starts;
}

}  // namespace dockvrp
