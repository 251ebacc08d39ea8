#include "route.hpp"

namespace dockvrp {
namespace {

DurationSegment start_of_day(const VehicleType& type) {
  if (!type.begun) return DurationSegment::visit(type.shift, 0);
  const auto back = DurationSegment::visit({type.shift.opens, type.shift.opens}, 0);
  return back.then(
      0, DurationSegment::visit({type.begun->ready * kSecond, kNever}, type.begun->unloading * kSecond));
}

}  // namespace

Overlap::Overlap(Sequence one, Sequence other) {
  const int most = static_cast<int>(std::min(one.size(), other.size()));
  while (front < most && one[front] == other[front]) ++front;
  while (front + back < most && one.rbegin()[back] == other.rbegin()[back]) ++back;
}

bool Route::update(const ProblemData& data, Overlap same) {
  const auto allowed = [this](int stop) { return stop == kReload || type->skilled[stop]; };
  if (!std::ranges::all_of(same.middle(stops), allowed) ||
      !loads.build(data, *type, stops, data.has(Feature::pickups)))
    return false;
  const bool was_one_trip = trips.size() == 1;
  find_trips(data);
  if (tasks() > type->max_tasks || std::ssize(trips) > type->max_trips) return false;
  lay_arcs(data, same);
  if (!was_one_trip || trips.size() != 1) same = {};  // a change in one trip moves the times of all
  if (!trace_heads(data, same.front)) return false;
  trace_tails(data, same.back);
  bound = {*type, boundaries.back().before.then(0, boundaries.back().after), totals};
  return stops.empty() || bound.cost < HUGE_VAL;
}

bool Route::close(const ProblemData& data, Segment& head, int leg) const {
  // The next stop's setup depends on where the vehicle comes from.
  if (data.has(Feature::setups) && leg < size() && stops[leg] != kReload &&
      !head.append(data, *type, stops[leg++]))
    return false;
  return head.join(*type, segments[leg].tail);
}

void Route::find_trips(const ProblemData& data) {
  trips.clear();
  for (int first = 0, last = 0; first < size(); first = ++last) {
    last = data.has(Feature::trips) ? std::find(stops.begin() + first, stops.end(), kReload) - stops.begin()
                                    : size();
    Trip& trip = trips.emplace_back(Trip{first, last, {}});
    if (data.dimensions > 0) trip.spare = type->capacity[0] - loads.on(first)[0];
    if (data.has(Feature::releases))
      for (const int task : tasks_of(trip))
        trip.depot.release = std::max(trip.depot.release, data.tasks[task].release);
    trip.depot.loading = type->loading([&](std::size_t d) { return loads.on(first)[d]; }) * kSecond;
    if (data.has(Feature::pickups) && unloads_after(trip))
      trip.depot.unloading =
          unloading_time(*type, [&](std::size_t d) { return loads.on(last)[d]; }) * kSecond;
  }
  boundaries.resize(trips.size() + 1);
}

void Route::lay_arcs(const ProblemData& data, Overlap same) {
  const auto growth = size() + 1 - std::ssize(positions);
  const auto splice = [&](auto& legs) {
    const auto first = legs.begin() + same.front;
    growth > 0 ? legs.insert(first, growth, {}) : legs.erase(first, first - growth);
  };
  splice(positions);
  splice(segments);
  const auto place = [&](int stop) {
    return stop == size()                       ? type->end
           : stop < 0 || stops[stop] == kReload ? type->start
                                                : data.tasks[stops[stop]].place;
  };
  for (int leg = same.front; leg <= size() - same.back; ++leg)
    positions[leg].arc = Arc::between(*type, place(leg - 1), place(leg));
}

// A head begins at the earliest departure and a tail ends at the latest return. Insertions only tighten both.
bool Route::trace_heads(const ProblemData& data, int same_stops) {
  DurationSegment day = boundaries[0].before = start_of_day(*type);
  totals = {};
  for (std::size_t index = 0; index < trips.size(); ++index) {
    const Trip& trip = trips[index];
    Segment head{{0, trip.depot.load().end(day.earliest_end)}, totals, type->start};
    int leg = trip.first;
    if (same_stops > 0 && segments[0].head.time.earliest_end == head.time.earliest_end)
      head = segments[leg = same_stops - 1].head;
    for (;; ++leg) {
      segments[leg].head = head;
      positions[leg].ready = head.time.earliest_end;
      if (leg == trip.last) break;
      if (!head.append(data, *type, stops[leg], positions[leg].arc)) return false;
    }
    (totals = head.totals).add(positions[leg].arc);
    if (!trip.depot.add_trip(day, head.time.then(positions[leg].arc.drive, {}))) return false;
    boundaries[index + 1].before = day;
  }
  return stops.empty() || day.earliest_end <= type->shift.closes;
}

void Route::trace_tails(const ProblemData& data, int same_stops) {
  DurationSegment day = boundaries.back().after = DurationSegment::visit(type->shift, 0);
  Totals later;
  for (auto index = std::ssize(trips) - 1; index >= 0; --index) {
    const Trip& trip = trips[index];
    int leg = trip.last;
    Segment tail{{0, -kNever, day.latest_start - trip.depot.unloading}, later, positions[leg].arc.to};
    if (same_stops > 0 && segments[leg].tail.time.latest_start == tail.time.latest_start)
      tail = segments[leg -= same_stops - 1].tail;
    for (;; --leg) {
      segments[leg].tail = tail;
      // An insertion at the same place would save the next stop its setup.
      const Ticks setup = data.has(Feature::setups) && leg < trip.last ? type->work[stops[leg]].setup : 0;
      positions[leg].due = tail.time.latest_start + setup;
      if (leg == trip.first) break;
      const Arc& way_there = positions[leg - 1].arc;
      tail.prepend(data, *type, stops[leg - 1], way_there.from != way_there.to, positions[leg].arc);
    }
    (later = tail.totals).add(positions[leg].arc);
    day = trip.depot.load().then(positions[leg].arc.drive, tail.time).then(trip.depot.unloading, day);
    boundaries[index].after = day;
  }
}

}  // namespace dockvrp
