#include "route.hpp"

namespace dockvrp {
namespace {

DurationSegment start_of_day(const VehicleType& type) {
  if (!type.begun) return DurationSegment::visit(type.shift, 0);
  const auto back = DurationSegment::visit({type.shift.opens, type.shift.opens}, 0);
  return back.then(
      0, DurationSegment::visit({type.begun->ready * kSecond, kNever}, type.begun->unloading * kSecond));
}

bool costs_sum_of_legs(const VehicleType& type) {
  return type.features.within({Feature::pickups, Feature::shipments}) && type.costs.per_route_hour() == 0 &&
         !type.loading.takes_time() && !type.unloading.takes_time() && type.max_route_time == kNever &&
         type.max_travel == kNever && type.max_distance == kNever;
}

// Makes room for so many more items at `index`, or takes so many out. Quicker than `insert`.
template <class T>
void grow(std::vector<T>& items, int index, int growth) {
  if (growth < 0) items.erase(items.begin() + index, items.begin() + index - growth);
  if (growth <= 0) return;
  for (int added = 0; added < growth; ++added) items.push_back(items.empty() ? T{} : items.front());
  std::copy_backward(items.begin() + index, items.end() - growth, items.end());
}

}  // namespace

Edit Edit::between(Sequence before, Sequence after) {
  const int most = static_cast<int>(std::min(before.size(), after.size()));
  int front = 0, back = 0;
  while (front < most && before[front] == after[front]) ++front;
  while (front + back < most && before.rbegin()[back] == after.rbegin()[back]) ++back;
  return {front, static_cast<int>(before.size()) - front - back,
          after.subspan(front, after.size() - front - back)};
}

SearchRoute::SearchRoute(const ProblemData& data, int its_vehicle, bool windows_bind)
    : type(&data.types[data.type_of[its_vehicle]]),
      vehicle(its_vehicle),
      is_sum_of_legs(costs_sum_of_legs(*type)),
      is_timed(!is_sum_of_legs || windows_bind || binds(type->shift)),
      positions(1),
      boundaries(1),
      data_(&data) {
  loads.build(data, *type, {}, true);
}

// Trials spend much of their time here, and more of that on calls than on stops.
[[gnu::flatten]] bool SearchRoute::edit(const Edit& edit) {
  const auto& [first, count, added] = edit;
  const int growth = static_cast<int>(added.size()) - count;
  same_before_ = std::min(same_before_, first);
  same_after_ = std::min(same_after_, size() - first - count);
  if (has_one_load()) loads.exchange(*data_, Sequence(stops).subspan(first, count), added);
  if (count == size()) {
    totals = {};  // without the rounding errors that have added up
    staying_ = 0;
  } else {
    for (const Position& position : std::span(positions).subspan(first, count + 1)) {
      totals.remove(position.arc, type->costs.work(position.stop.busy));
      staying_ -= position.stop.busy;
    }
  }
  grow(stops, first, growth);
  grow(positions, first + 1, growth);  // the first of the legs stays where it is, since its head still holds
  if (stops.empty())
    positions[0] = {{type->start, type->end}, {0, type->shift.opens}, {0, -kNever, type->shift.closes}, {}};
  else
    lay(first, added);
  const bool is_legal = update();
  same_before_ = same_after_ = is_legal ? size() : 0;
  return is_legal;
}

// Writes these stops from the `first` on, with the legs that lead to them and the one after.
inline void SearchRoute::lay(int first, Sequence added) {
  const VehicleType& own = *type;
  int from = first == 0 ? own.start : positions[first - 1].arc.to;
  for (int leg = first, last = first + static_cast<int>(added.size()), end = size(); leg <= last; ++leg) {
    const int stop = leg < last ? stops[leg] = added[leg - first] : leg < end ? stops[leg] : kNone;
    const int to = stop >= 0 ? data_->tasks[stop].place : stop == kReload ? own.start : own.end;
    const Arc arc = positions[leg].arc = Arc::between(own, from, to);
    const Ticks stay = stop >= 0 ? own.stay(stop, from != to) : 0;
    positions[leg].stop =
        stop >= 0 ? DurationSegment::visit(data_->tasks[stop].hull, stay) : DurationSegment{};
    totals.add(arc, own.costs.work(stay));
    staying_ += stay;
    from = to;
  }
}

// Works out the loads, the trips, the times that an edit affects, and the bound.
inline bool SearchRoute::update() {
  if (!(has_one_load() ? loads.fits(*type) : loads.build(*data_, *type, stops, data_->has(Feature::pickups))))
    return false;
  find_trips();
  if (tasks() > type->max_tasks || std::ssize(trips) > type->max_trips || !data_->in_order(stops))
    return false;
  if (data_->has(Feature::goods))
    for (TripSpan& trip : trips)
      if (!(trip.goods = data_->goods_of(*type, tasks_of(trip)))) return false;
  DurationSegment day{totals.driving + staying_};
  if (is_timed ? !trace_day(day) : day.busy > type->shift.closes) return false;
  bound = {*type, day, totals};
  return stops.empty() || (bound.cost < HUGE_VAL &&
                           (!Forecast::is_needed(type->features) || forecast.trace(*data_, *this, day)));
}

bool SearchRoute::trace_day(DurationSegment& day) {
  day = boundaries[0].before = start_of_day(*type);
  for (std::size_t index = 0; index < trips.size(); ++index) {
    const TripSpan& trip = trips[index];
    const Position& back = positions[trip.last];
    if (!trace_heads(trip, trip.depot.load().end(day.earliest_end)) ||
        !trip.depot.add_trip(day, back.head.then(back.arc.drive, {})))
      return false;
    boundaries[index + 1].before = day;
  }
  DurationSegment rest = boundaries.back().after = DurationSegment::visit(type->shift, 0);
  if (!day.extend(0, rest) && !stops.empty()) return false;
  for (auto index = std::ssize(trips) - 1; index >= 0; --index) {
    const TripSpan& trip = trips[index];
    const Position& out = positions[trip.first];
    trace_tails(trip, rest.latest_start - trip.depot.unloading);
    rest = trip.depot.load().then(out.arc.drive, out.tail).then(trip.depot.unloading, rest);
    boundaries[index].after = rest;
  }
  return true;
}

void SearchRoute::find_trips() {
  trips.clear();
  for (int first = 0, last = 0; first < size(); first = ++last) {
    last = data_->has(Feature::trips) ? std::find(stops.begin() + first, stops.end(), kReload) - stops.begin()
                                      : size();
    TripSpan& trip = trips.emplace_back(TripSpan{first, last, {}});
    if (data_->dimensions > 0) trip.spare = type->capacity[0] - loads.on(first)[0];
    if (data_->has(Feature::releases))
      for (const int task : tasks_of(trip))
        trip.depot.release = std::max(trip.depot.release, data_->tasks[task].release);
    trip.depot.loading = type->loading([&](std::size_t d) { return loads.on(first)[d]; }) * kSecond;
    if (data_->has(Feature::pickups) && unloads_after(trip))
      trip.depot.unloading =
          unloading_time(*type, [&](std::size_t d) { return loads.on(last)[d]; }) * kSecond;
  }
  boundaries.resize(trips.size() + 1);
}

// The heads before the first edit still hold if the trip can leave as early as it could.
bool SearchRoute::trace_heads(const TripSpan& trip, Ticks departure) {
  const bool has_several_windows = data_->has(Feature::several_windows);
  int leg = positions[trip.first].ready() == departure ? std::clamp(same_before_, trip.first, trip.last)
                                                       : trip.first;
  positions[trip.first].head = {0, departure};
  DurationSegment head = positions[leg].head;
  for (const int last = trip.last; leg < last; positions[++leg].head = head) {
    const Position& position = positions[leg];
    DurationSegment stop = position.stop;
    if (has_several_windows) {
      const Ticks arrival = head.earliest_end + position.arc.drive;
      stop = DurationSegment::visit(windows_from(data_->tasks[stops[leg]].windows, arrival), stop.busy);
    }
    if (!head.extend(position.arc.drive, stop)) return false;
  }
  return true;
}

// Likewise the tails after the last edit. The route is known to keep its windows.
void SearchRoute::trace_tails(const TripSpan& trip, Ticks latest_return) {
  const bool has_several_windows = data_->has(Feature::several_windows);
  int leg = positions[trip.last].due() == latest_return
                ? std::clamp(size() - same_after_ + 1, trip.first, trip.last)
                : trip.last;
  positions[trip.last].tail = {0, -kNever, latest_return};
  DurationSegment tail = positions[leg].tail;
  for (const int first = trip.first; leg > first; positions[--leg].tail = tail) {
    const Ticks drive = positions[leg].arc.drive;
    DurationSegment stop = positions[leg - 1].stop;
    if (has_several_windows) {
      const std::vector<Window>& windows = data_->tasks[stops[leg - 1]].windows;
      const Ticks latest = tail.latest_start - drive - stop.busy;
      stop.latest_start = std::prev(std::ranges::upper_bound(windows, latest, {}, &Window::opens))->closes;
    }
    tail = stop.then(drive, tail);
  }
}

}  // namespace dockvrp
