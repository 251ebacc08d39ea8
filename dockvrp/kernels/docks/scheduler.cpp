#include "scheduler.hpp"

#include <utility>

#include "given_route.hpp"

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerSlot = 110, kWorkPerChange = 60;

// For a chain whose segments are exact: each operation must be in time for the next.
std::optional<Seconds> route_time_along(const Demand& demand, std::span<const Slot> slots) {
  Ticks ready = demand.chain[0].before.earliest_end;
  for (std::size_t index = 0; index < slots.size(); ++index) {
    const Ticks start = slots[index].start * kSecond;
    if (start < ready || start > demand.chain[index].link.latest_start) return std::nullopt;
    ready = demand.chain[index].link.end(start);
  }
  const Seconds route_time = ready / kSecond - slots[0].start;
  return route_time <= demand.longest ? std::optional(route_time) : std::nullopt;
}

}  // namespace

DockScheduler::DockScheduler(const ProblemData& data)
    : data_(&data),
      vehicles_(data.type_of.size()),
      demands_(data.type_of.size()),
      bookings_(data.type_of.size()),
      pinned_(data.type_of.size()),
      saved_at_(data.type_of.size(), kNone),
      evaluator_(data) {}

std::vector<int> DockScheduler::unbooked() const {
  std::vector<int> left = vehicles();
  std::erase_if(left, [&](int vehicle) { return is_booked(vehicle); });
  return left;
}

bool DockScheduler::goes_on(WorkLimit& limit) {
  return limit.spend(work() - std::exchange(work_passed_on_, work()));
}

void DockScheduler::set_route(int vehicle, const Demand* demand) {
  release(vehicle);
  if (Saved& saved = touch(vehicle); !std::exchange(saved.holds_demand, true))
    std::swap(saved.demand, demands_[vehicle]);
  if (demand) demands_[vehicle] = *demand;
  vehicles_.set(vehicle, demand != nullptr);
  work_ += kWorkPerChange;
}

void DockScheduler::release(int vehicle) {
  touch(vehicle);
  occupy(vehicle, +1);
  cost_ = cost_ - std::exchange(bookings_[vehicle].cost, {});
  bookings_[vehicle].slots.clear();
}

bool DockScheduler::book(int vehicle, TieBreak tie) {
  if (!find(demands_[vehicle], tie)) return false;
  enter(vehicle);
  return true;
}

bool DockScheduler::book_as(int vehicle, std::span<const DockOperation> operations, TieBreak tie) {
  if (!find_chain(demands_[vehicle], operations, tie)) return false;
  enter(vehicle);
  return true;
}

bool DockScheduler::book_at(int vehicle, std::span<const Slot> wishes) {
  const Demand& demand = demands_[vehicle];
  const auto cost = wishes.size() == demand.operations.size() ? cost_at(demand, wishes) : std::nullopt;
  if (!cost) return false;
  found_.slots.assign(wishes.begin(), wishes.end());
  found_.cost = *cost;
  if (!choose_docks(demand, demand.operations, found_.slots) || demand.first_hurried(found_.slots))
    return false;
  enter(vehicle);
  return true;
}

// Each slot gets a group with room: its own, unless the vehicle had better be at the next one's already.
bool DockScheduler::choose_docks(const Demand& demand, std::span<const DockOperation> operations,
                                 std::span<Slot> slots) {
  for (std::size_t index = slots.size(); index-- > 0;) {
    for (const DoorChange& change : demand.door_changes)
      if (change.earlier == index && demand.hurries(change, slots))
        slots[index].dock = slots[change.later].dock;
    const auto slot = profile().slot_at(operations[index], slots[index]);
    if (!slot) return false;
    slots[index] = *slot;
  }
  return true;
}

std::optional<TimingCost> DockScheduler::price(int vehicle, const Demand& demand, TieBreak tie) {
  profile();
  occupy(vehicle, +1);
  const bool fits = find(demand, tie);
  occupy(vehicle, -1);
  return fits ? std::optional(found_.cost) : std::nullopt;
}

std::optional<TimingCost> DockScheduler::cost_at(const Demand& demand, std::span<const Slot> slots) {
  const Seconds start = slots[0].start;
  if (slots.size() == 1) return demand.curve.at(start);
  std::optional<TimingCost> timed;
  if (demand.chain_is_exact) {
    if (const auto route_time = route_time_along(demand, slots))
      timed = timing_cost(demand.type->costs, *route_time);
  } else if (demand.given) {
    demand.given->fix(slots);
    work_ += demand.given->new_work();
    return demand.given->cost_at(start);
  } else if (take_route(demand)) {
    for (std::size_t index = 1; index < slots.size(); ++index) {
      const Window second = ticks_of(slots[index].start, slots[index].start);
      evaluator_.route().restrict(index, {&second, 1});
    }
    if (!demand.type->travel.has_traffic()) {
      if (evaluator_.evaluate(starts_)) timed = starts_.at(start);
    } else if (const auto visits = evaluator_.schedule(start); !visits.empty()) {
      timed = evaluator_.cost_of(start, visits);
    }
  }
  return timed ? std::optional(demand.cost_of(start, *timed)) : std::nullopt;
}

// The demand's earliest start holds the limit on avoidable waiting.
bool DockScheduler::take_route(const Demand& demand) {
  if (!evaluator_.take(*demand.type, demand.stops)) return false;
  evaluator_.route().operations[0].window.opens = demand.chain[0].before.earliest_end;
  return true;
}

const BookedRoute* DockScheduler::find(const Demand& demand, TieBreak tie) {
  work_ += kWorkPerSlot * std::ssize(demand.operations);
  if (demand.operations.size() > 1) return find_chain(demand, demand.operations, tie) ? &found_ : nullptr;
  const auto best = profile().best_slot(demand.operations[0], demand.curve, tie);
  if (!best) return nullptr;
  found_.slots.assign(1, best->first);
  found_.cost = best->second;
  return &found_;
}

bool DockScheduler::replace(int vehicle, const Demand& demand, TieBreak tie) {
  if (!price(vehicle, demand, tie)) return false;
  set_route(vehicle, &demand);
  enter(vehicle);
  return true;
}

bool DockScheduler::find_chain(const Demand& demand, std::span<const DockOperation> operations,
                               TieBreak tie) {
  std::size_t options = 1;
  for (const DoorChange& change : demand.door_changes) options += 2 * operations[change.later].docks.size();
  std::size_t tries = options * options;  // enough for all combinations of two changes
  found_.slots.clear();
  found_.cost = kUnlimited;
  branch(demand, operations, tie, tries);
  return !found_.slots.empty();
}

// Branch and bound, which improves `found_`. Where the best timing changes doors too quickly, the later
// operation tries each of its groups: together with the earlier one, or after a pause.
void DockScheduler::branch(const Demand& demand, std::span<const DockOperation> operations, TieBreak tie,
                           std::size_t& tries) {
  if (tries == 0) return;
  --tries;
  if (!time_chain(demand, operations, tie) || tried_.cost >= found_.cost) return;
  const DoorChange* change = demand.first_hurried(tried_.slots);
  if (!change) return std::swap(found_, tried_);
  const TimingCost bound = tried_.cost;
  for (const bool stays : {true, false}) {
    for (const int& dock : operations[change->later].docks) {
      if (found_.cost <= bound || (stays && !std::ranges::count(operations[change->earlier].docks, dock)))
        continue;
      std::vector<DockOperation> narrowed(operations.begin(), operations.end());
      narrowed[change->later].docks = {&dock, 1};
      if (stays)
        narrowed[change->earlier].docks = {&dock, 1};
      else
        narrowed[change->later].pause =
            std::max(operations[change->later].pause, demand.pause(*change, dock));
      branch(demand, narrowed, tie, tries);
    }
  }
}

// The times at which doors are free become the windows of the later operations, so the route evaluator finds
// the best timing under all rules. A route's own operations never overlap, and cannot hinder each other.
// The result is `tried_`.
bool DockScheduler::time_chain(const Demand& demand, std::span<const DockOperation> operations,
                               TieBreak tie) {
  windows_.resize(std::max(windows_.size(), operations.size()));
  for (std::size_t index = demand.may_miss ? 0 : 1; index < operations.size(); ++index) {
    const auto [earliest, latest] = demand.starts_of(index);
    profile().free_windows(operations[index], earliest, latest, windows_[index]);
    if (windows_[index].empty()) return false;
  }
  if (!trace_chain(demand, operations, windows_)) return false;
  const bool is_narrowed = operations[0].window.closes < demand.operations[0].window.closes;
  if (is_narrowed) curve_ = curve_.within({&operations[0].window, 1});
  const auto first = profile_.best_slot(operations[0], curve_, tie);
  if (!first) return false;
  tried_.slots.assign(1, first->first);
  if (!follow_chain(demand, tried_.slots) || !choose_docks(demand, operations, tried_.slots)) return false;
  // A pause was timed as work, but a break may fall into it. Under traffic, only the timing of these
  // very slots is sure to be found again.
  const auto cost = data_->has(Feature::traffic) || std::ranges::any_of(operations, &DockOperation::pause)
                        ? cost_at(demand, tried_.slots)
                        : first->second;
  tried_.cost = cost.value_or(kUnlimited);
  return cost.has_value();
}

bool DockScheduler::time_within(const Demand& demand, std::span<const std::vector<Window>> windows,
                                TieBreak tie, std::vector<Slot>& slots) {
  if (!trace_chain(demand, demand.operations, windows) || (curve_ = curve_.within(windows[0])).pieces.empty())
    return false;
  for (CurvePiece& piece : curve_.pieces)
    piece = {piece.first, piece.last, piece.at_first.without_preference(), piece.slope.without_preference()};
  if (tie == TieBreak::late) std::ranges::reverse(curve_.pieces);
  const CurvePiece best = curve_.best_piece();
  found_.slots.assign(1,
                      {tie == TieBreak::late && best.slope == TimingCost{} ? best.last : best.best_start()});
  if (!follow_chain(demand, found_.slots)) return false;
  slots = found_.slots;
  return true;
}

// Makes `curve_` that of the first operation, if the later ones must begin within their windows.
bool DockScheduler::trace_chain(const Demand& demand, std::span<const DockOperation> operations,
                                std::span<const std::vector<Window>> windows) {
  if (demand.given) {
    demand.given->trace_within(operations, windows, curve_);
    work_ += demand.given->new_work();
    return !curve_.pieces.empty();
  }
  take_route(demand);
  for (std::size_t index = 1; index < operations.size(); ++index) {
    evaluator_.route().restrict(index, windows[index]);
    evaluator_.route().pause_before(index, operations[index].pause * kSecond);
  }
  if (!evaluator_.evaluate(starts_)) return false;
  demand.trace(starts_, curve_);
  return true;
}

// After `trace_chain`: adds the starts that follow from the first slot.
bool DockScheduler::follow_chain(const Demand& demand, std::vector<Slot>& slots) {
  const Seconds start = slots[0].start;
  demand.add_later_starts(demand.given ? demand.given->timing(start).visits : evaluator_.schedule(start),
                          slots);
  return slots.size() == demand.operations.size();
}

// Books the route at the slots just found.
void DockScheduler::enter(int vehicle) {
  touch(vehicle);
  std::swap(bookings_[vehicle], found_);
  occupy(vehicle, -1);
  cost_ = cost_ + bookings_[vehicle].cost;
}

void DockScheduler::adopt(std::vector<BookedRoute>& bookings) {
  cost_ = {};
  for (const int vehicle : vehicles()) {
    std::swap(bookings_[vehicle], bookings[vehicle]);
    cost_ = cost_ + bookings_[vehicle].cost;
  }
  profile_is_stale_ = true;
  keep();
}

void DockScheduler::keep() {
  for (; touched_ > 0; --touched_) saved_at_[saved_[touched_ - 1].vehicle] = kNone;
  cost_before_ = cost_;
}

void DockScheduler::undo() {
  for (Saved& saved : std::span(saved_).first(touched_)) {
    occupy(saved.vehicle, +1);
    std::swap(bookings_[saved.vehicle], saved.booking);
    if (saved.holds_demand) std::swap(demands_[saved.vehicle], saved.demand);
    vehicles_.set(saved.vehicle, saved.had_route);
    occupy(saved.vehicle, -1);
  }
  cost_ = cost_before_;
  keep();
}

DockScheduler::Saved& DockScheduler::touch(int vehicle) {
  if (saved_at_[vehicle] != kNone) return saved_[saved_at_[vehicle]];
  if (saved_.size() == touched_) saved_.emplace_back();
  Saved& saved = saved_[saved_at_[vehicle] = static_cast<int>(touched_++)];
  saved.vehicle = vehicle;
  saved.had_route = has_route(vehicle);
  saved.holds_demand = false;
  saved.booking = bookings_[vehicle];
  return saved;
}

const DepotProfile& DockScheduler::profile() {
  if (!std::exchange(profile_is_stale_, false)) return profile_;
  profile_.reset(*data_);
  for (const int vehicle : vehicles()) occupy(vehicle, -1);
  return profile_;
}

void DockScheduler::occupy(int vehicle, int capacity) {
  if (profile_is_stale_) return;
  const std::vector<Slot>& slots = bookings_[vehicle].slots;
  profile_.add(demands_[vehicle].operations, slots, capacity);
  work_ += (kWorkPerChange + std::ssize(vehicles()) / 8) * std::ssize(slots);
}

}  // namespace dockvrp
