#include "legs.hpp"

#include <ranges>
#include <utility>

namespace dockvrp {
namespace {

constexpr double kProhibitiveCost = 1e10;

// Whether a vehicle in use keeps a load until its next trip that is too heavy for one of its breaks.
bool must_go_on(const VehicleType& type) {
  if (!type.begun || type.max_trips == 0 || (type.begun->unloading > 0 && type.end == type.start))
    return false;
  return !std::ranges::all_of(type.breaks,
                              [&](const Break& own) { return own.allows(type.begun->load.data()); });
}

}  // namespace

void intersect(std::span<const Window> some, std::span<const Window> others, std::vector<Window>& common) {
  common.clear();
  for (auto one = some.begin(), other = others.begin(); one != some.end() && other != others.end();) {
    const Window both{std::max(one->opens, other->opens), std::min(one->closes, other->closes)};
    if (both.opens <= both.closes) common.push_back(both);
    ++(one->closes < other->closes ? one : other);
  }
}

DockOperation DockOperation::at_depot(const VehicleType& type, bool loads, Seconds length) {
  if (length == 0) return {loads, type.start, 0, {&kNone, 1}, kNone};
  return {loads, type.start, length, (loads ? type.loading : type.unloading).docks, type.crew};
}

bool RouteLegs::lay_out(const VehicleType& vehicle_type, Sequence stops) {
  type = &vehicle_type;
  if (!loads_.build(*data_, *type, stops, true)) return false;
  legs.clear();
  operations.clear();
  first_legs.clear();
  nothing_.resize(data_->dimensions);
  on_board_ = nothing_.data();
  place_ = type->start;
  base_cost = type->costs.use();
  driving = distance_ = first_pause_ = 0;
  is_restricted = false;
  if (const auto& day = type->begun) {
    operations.emplace_back(DockOperation::at_depot(*type, true, 0)).window = {type->shift.opens,
                                                                               type->shift.opens};
    if (day->unloading > 0)
      add_operation(false, day->unloading, 0, 0, day->load.data());
    else
      on_board_ = day->load.data();
  }
  for (auto first = stops.begin(); first != stops.end() || operations.empty();) {
    const auto last = std::find(first, stops.end(), kReload);
    add_trip({first, last}, first - stops.begin(), last == stops.end());
    first = last + (last != stops.end());
  }
  // The search must be able to empty any vehicle, so this route is only made too dear to keep.
  if (stops.empty() && must_go_on(*type)) {
    on_board_ = nothing_.data();
    base_cost += kProhibitiveCost;
  }
  legs.push_back({drive_to(type->end), {&type->shift, 1}, 0, on_board_});
  legs.back().place = type->end;
  for (const DockOperation& operation : operations) {
    if (operation.window.opens > operation.window.closes) return false;
    if (operation.leg != kNone && operation.task == kNone)
      legs[operation.leg].windows = {&operation.window, 1};
  }
  if (std::ranges::any_of(type->breaks, [](const Break& own) { return own.max_load.has_value(); }))
    bar_breaks();
  base_cost += type->costs.work(type->break_time);
  return driving <= std::min(type->max_travel, type->shift.closes) && distance_ <= type->max_distance;
}

void RouteLegs::restrict(std::size_t index, std::span<const Window> windows) {
  const DockOperation& operation = operations[index];
  restricted_.resize(std::max(restricted_.size(), operations.size()));
  intersect(windows,
            operation.task == kNone ? std::span(&operation.window, 1) : data_->tasks[operation.task].windows,
            restricted_[index]);
  legs[operation.leg].windows = restricted_[index];
  is_restricted = true;
}

int RouteLegs::first_return() const {
  const auto found = std::ranges::find(operations.begin() + 1, operations.end(), kNone, &DockOperation::task);
  return found == operations.end() ? kNone : found->leg;
}

void RouteLegs::bar_breaks() {
  barred_.resize(legs.size() * type->breaks.size());
  char* cell = barred_.data();
  for (Leg& leg : legs) {
    leg.barred = cell;
    for (const Break& own : type->breaks) *cell++ = !own.allows(leg.load);
  }
}

// Checks skills, stages, goods, the numbers of tasks and trips, and that each shipment lies in order within
// one trip.
bool RouteLegs::is_allowed(Sequence stops) {
  open_shipments_.clear();
  std::int64_t reloads = 0;
  for (const int& stop : stops) {
    if (stop == kReload) {
      const bool has_empty_trip = &stop == &stops.front() || &stop == &stops.back() || (&stop)[1] == kReload;
      if (has_empty_trip || !open_shipments_.empty()) return false;
      ++reloads;
      continue;
    }
    const Task& task = data_->tasks[stop];
    if (!type->skilled[stop]) return false;
    if (task.kind == TaskKind::pickup) open_shipments_.push_back(stop);
    if (task.kind == TaskKind::delivery && !std::erase(open_shipments_, task.partner)) return false;
  }
  if (data_->has(Feature::goods))
    for (const auto trip : std::views::split(stops, kReload))
      if (!data_->goods_of(*type, Sequence(trip))) return false;
  return open_shipments_.empty() && data_->in_order(stops) && (stops.empty() || reloads < type->max_trips) &&
         std::ssize(stops) - reloads <= type->max_tasks;
}

void RouteLegs::add_trip(Sequence tasks, int first_leg, bool is_last) {
  Ticks release = 0;
  if (data_->has(Feature::releases))
    for (const int task : tasks) release = std::max(release, data_->tasks[task].release);
  const Load* out = loads_.on(first_leg);
  const Seconds loading = type->loading([out](std::size_t d) { return out[d]; });
  add_operation(true, loading, release, operations.empty() ? 0 : drive_to(type->start), on_board_);
  if (first_legs.size() < type->locked_trips.size()) {
    const Window forced = type->locked_trips[first_legs.size()];
    const Ticks lead = operations.size() == 1 ? loading * kSecond : 0;
    Window& window = operations.back().window;
    window = {std::max(window.opens, forced.opens - lead), std::min(window.closes, forced.closes - lead)};
  }
  if (data_->has(Feature::goods) && loading > 0)
    operations.back().docks = docks_for(data_->goods_of(*type, tasks));
  first_legs.push_back(static_cast<int>(legs.size()));
  int leg = first_leg;
  for (const int index : tasks) {
    const Task& task = data_->tasks[index];
    const Ticks stay = type->stay(index, place_ != task.place);
    if (const Seconds length = stay / kSecond; type->sites && type->sites[index] && length > 0)
      operations.push_back({false, task.place, length, type->sites[index]->docks, type->sites[index]->crew,
                            task.hull, static_cast<int>(legs.size()), index});
    legs.push_back({drive_to(task.place), task.windows, stay, loads_.on(leg++)});
    legs.back().place = task.place;
    if (task.lateness.due != kNever) legs.back().lateness = &task.lateness;
    base_cost += type->costs.work(stay);
  }
  on_board_ = loads_.on(leg);
  const Seconds unloading = unloading_time(*type, [this](std::size_t d) { return on_board_[d]; });
  if (unloading == 0 || (is_last && type->end != type->start)) return;
  add_operation(false, unloading, 0, drive_to(type->start), on_board_);
  on_board_ = nothing_.data();
}

void RouteLegs::add_operation(bool loads, Seconds length, Ticks release, Ticks drive, const Load* load) {
  const Ticks opens = std::max({release, type->shift.opens, type->driver().ready * kSecond});
  const int leg = operations.empty() ? kNone : static_cast<int>(legs.size());
  DockOperation& operation = operations.emplace_back(DockOperation::at_depot(*type, loads, length));
  operation.window = {opens, type->shift.closes};
  operation.leg = leg;
  if (leg != kNone) legs.push_back({drive, {}, length * kSecond, load, nullptr, nullptr, type->start});
}

std::span<const int> RouteLegs::docks_for(GroupKinds goods) {
  const auto [entry, is_new] = dock_lists_.try_emplace({type->group, goods}, type->loading.docks);
  if (is_new) std::erase_if(entry->second, [&](int dock) { return !data_->takes(dock, goods); });
  return entry->second;
}

Ticks RouteLegs::drive_to(int place) {
  const int from = std::exchange(place_, place);
  const Ticks drive = type->travel.least_time(from, place);
  driving = std::min(driving + drive, kNever);
  if (type->max_distance != kNever) distance_ += type->travel.distance(from, place);
  base_cost += type->leg_cost(from, place);
  return drive;
}

}  // namespace dockvrp
