#include "timetable.hpp"

#include "overload.hpp"
#include "sequencing.hpp"

namespace dockvrp {
namespace {

// Takes what is free for the operations of a route, which have to begin at their slots' starts.
void take(DepotProfile& profile, const Demand& demand, std::vector<TimedOperation>& operations) {
  std::vector<Slot> slots;
  for (TimedOperation& operation : operations) {
    DockOperation door_only = operation, crew_only = operation;
    door_only.crew = kNone;
    crew_only.docks = {&kNone, 1};
    const auto at_door =
        profile.slot_at(door_only, {operation.slot.start, slots.empty() ? kNone : slots.back().dock});
    slots.push_back(at_door.value_or(Slot{operation.slot.start}));
    operation.lacks_door = !at_door;
    for (const DoorChange& change : demand.door_changes)
      if (change.later + 1 == slots.size() && slots[change.earlier].dock != kNone &&
          demand.hurries(change, slots))
        operation.lacks_door = true;
    operation.lacks_crew = !profile.slot_at(crew_only, operation.slot);
    operation.slot.dock = at_door ? at_door->dock : operation.docks.empty() ? kNone : operation.docks[0];
    if (operation.lacks_door) slots.back().dock = kNone;
  }
  profile.add(demand.operations, slots, -1);
}

}  // namespace

bool Timetable::add(int vehicle, Sequence stops, std::span<const GivenOperation> given, bool stays,
                    Seconds preferred_departure, const std::optional<std::vector<ListedStep>>& steps) {
  const Demand& demand =
      routes_.emplace_back(scheduler_.data(), vehicle, stops, preferred_departure, steps).demand();
  if (demand.curve.pieces.empty()) return routes_.pop_back(), false;
  scheduler_.set_route(vehicle, &demand);
  for (const auto& [start, end, dock] : given)  // the first loading keeps its end, which is the departure
    wishes_[vehicle].push_back({wishes_[vehicle].empty() ? end - demand.operations[0].length : start, dock});
  const auto lasts_as_long = [](const GivenOperation& a, const DockOperation& b) {
    return a.end - a.start == b.length;
  };
  if (stays && std::ranges::equal(given, demand.operations, lasts_as_long)) settled_.push_back(vehicle);
  return true;
}

void Timetable::book() {
  std::erase_if(settled_, [&](int vehicle) { return !scheduler_.book_at(vehicle, wishes_[vehicle]); });
  for (const int vehicle : scheduler_.unbooked()) scheduler_.book_at(vehicle, wishes_[vehicle]);
  book_by_priority();
}

bool Timetable::find_room(WorkLimit& limit) {
  book_by_priority();
  return remove_overload(scheduler_, limit, random_) && !has_avoidable_misses();
}

// Whether a route misses more than it would with the docks to itself.
bool Timetable::has_avoidable_misses() const {
  return std::ranges::any_of(routes_, [&](const GivenRoute& route) {
    return scheduler_.booking(route.vehicle).cost.violation >
           route.demand().curve.best_piece().least().violation;
  });
}

// The routes that have no slots choose theirs. Those on time go first, from the end of the day backwards, and
// those that may miss their windows follow in the order in which they are due.
void Timetable::book_by_priority() {
  std::vector<int> vehicles = scheduler_.unbooked();
  std::ranges::stable_sort(vehicles, {}, [&](int vehicle) {
    const Demand& demand = scheduler_.demand(vehicle);
    return demand.may_miss ? demand.cheapest.last + demand.operations[0].length : -demand.cheapest.first;
  });
  for (const int vehicle : vehicles) scheduler_.book(vehicle, TieBreak::late);
  scheduler_.keep();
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

// Misses weigh more than a settled route's times, and those more than cost.
void Timetable::optimise(WorkLimit& limit) {
  if (!settled_.empty() && has_avoidable_misses()) dockvrp::optimise(scheduler_, limit, random_);
  return_settled();
  dockvrp::optimise(scheduler_, limit, random_);
  book_by_priority();
}

// Pins the settled routes at their given slots, as far as all others then find room and miss no more.
void Timetable::return_settled() {
  std::vector<int> displaced;
  for (const int vehicle : settled_)
    scheduler_.booking(vehicle).slots == wishes_[vehicle] ? scheduler_.pin(vehicle)
                                                          : displaced.push_back(vehicle);
  while (std::erase_if(displaced, [&](int vehicle) { return take_back(vehicle); })) continue;
}

// Books the route at its given slots. The movable routes keep theirs where they can, and else choose anew.
bool Timetable::take_back(int vehicle) {
  const double violation = scheduler_.cost().violation;
  std::vector<std::pair<int, std::vector<Slot>>> others;
  for (const int other : scheduler_.vehicles()) {
    if (!scheduler_.is_movable(other)) continue;
    if (other != vehicle) others.emplace_back(other, scheduler_.booking(other).slots);
    scheduler_.release(other);
  }
  bool fits = scheduler_.book_at(vehicle, wishes_[vehicle]);
  std::erase_if(others, [&](const auto& other) { return scheduler_.book_at(other.first, other.second); });
  for (const auto& [other, slots] : others) fits = fits && scheduler_.book(other, TieBreak::late);
  if (!fits || scheduler_.cost().violation > violation) return scheduler_.undo(), false;
  scheduler_.keep();
  scheduler_.pin(vehicle);
  return true;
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
    for (std::size_t index = 0; index < slots.size(); ++index)
      route.operations.push_back({demand.operations[index], slots[index]});
    if (!is_booked) take(profile, demand, route.operations);
    given.fix(slots);
    route.timing = given.timing(slots[0].start);
    if (std::vector<Visit>& visits = route.timing.visits; !visits.empty())
      visits.back().begin = visits.back().end = visits.back().arrival;  // nothing waits at the end
    route.misses = given.route().misses(slots[0].start, route.timing.visits);
    route.own_breaks = given.route().own_breaks();
  }
  return timed;
}

}  // namespace dockvrp
