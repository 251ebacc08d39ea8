// A part of a trip with its totals. Segments join in constant time, which is what makes a move cheap to
// price. The result is exact for single windows and no breaks; otherwise it is a lower bound.
#pragma once

#include "../timing/break_table.hpp"
#include "../timing/rest_bound.hpp"

namespace dockvrp {

// The way between two places for one vehicle type.
struct Arc {
  int from = kNone, to = kNone;
  Ticks drive = 0;
  std::int64_t distance = 0;  // counted only under a limit
  double cost = 0;

  static Arc between(const VehicleType& type, int from, int to) {
    return along(type, from, to, type.travel.least_way(from, to));
  }
  // For a caller that has looked up the way.
  static Arc along(const VehicleType& type, int from, int to, Way way) {
    const std::int64_t distance = type.max_distance == kNever ? 0 : type.travel.distance(from, to);
    return {from, to, way.time, distance, type.costs.travel(way)};
  }
};

struct Totals {
  Ticks driving = 0;
  std::int64_t distance = 0;
  double cost = 0;  // of arcs and tasks

  void add(const Arc& arc, double other_cost = 0) {
    add(Totals{arc.drive, arc.distance, arc.cost + other_cost});
  }
  void remove(const Arc& arc, double other_cost = 0) {
    add(Totals{-arc.drive, -arc.distance, -arc.cost - other_cost});
  }
  void add(const Totals& other) {
    driving += other.driving;
    distance += other.distance;
    cost += other.cost;
  }
};

// Consecutive stops, as they are built up one by one. Its totals may cover more of the route than its time.
struct Segment {
  DurationSegment time;
  Totals totals;
  int place = kNone;  // where it ends; of a tail that is to be joined, where it begins

  // `append` and `join` return false if a window is missed; the segment is then unspecified.

  bool append(const ProblemData& data, const VehicleType& type, int task) {
    return append(data, type, task, Arc::between(type, place, data.tasks[task].place));
  }

  bool append(const ProblemData& data, const VehicleType& type, int index, const Arc& arc) {
    const Task& task = data.tasks[index];
    const Ticks arrival = time.earliest_end + arc.drive, stay = type.stay(index, arc.from != arc.to);
    if (arrival > task.hull.closes) return false;
    const Window window =
        data.has(Feature::several_windows) ? windows_from(task.windows, arrival) : task.hull;
    time = time.then(arc.drive, DurationSegment::visit(window, stay));
    totals.add(arc, type.costs.work(stay));
    place = arc.to;
    return true;
  }

  bool join(const VehicleType& type, const Segment& tail) {
    const Arc arc = Arc::between(type, place, tail.place);
    totals.add(arc);
    totals.add(tail.totals);
    return time.extend(arc.drive, tail.time);
  }
};

// What a trip needs at the depot.
struct DepotTimes {
  Ticks release = 0, loading = 0, unloading = 0;

  DurationSegment load() const { return DurationSegment::visit({release, kNever}, loading); }
  // Adds the loading, the time on the road and the unloading to a day. False if a window is missed.
  bool add_trip(DurationSegment& day, const DurationSegment& road) const {
    day = day.then(0, load());
    if (!day.extend(0, road)) return false;
    day = day.then(0, {unloading});
    return true;
  }
};

// The least that a whole day can cost.
struct CostBound {
  double cost = HUGE_VAL;  // infinite if it breaks a limit
  Ticks idle = 0;          // route time that more work could fill for free
  Ticks busy = 0;
  bool needs_breaks = false;

  CostBound() = default;
  CostBound(const VehicleType& type, const DurationSegment& day, const Totals& totals) : busy(day.busy) {
    if (totals.driving > type.max_travel || totals.distance > type.max_distance) return;
    busy += type.break_time;
    const Ticks shortest = std::max(day.shortest(), busy);
    needs_breaks = !type.breaks.empty();
    if (type.rules &&
        (type.begun || totals.driving > type.rules->max_driving || shortest > type.rules->max_working)) {
      needs_breaks = true;
      busy += RestBound(type, shortest, busy, totals.driving).time;
    }
    const Ticks route_time = std::max(shortest, busy);
    if (route_time / kSecond > type.max_route_time) return;
    if (route_time / kSecond > type.max_night_duty) {
      if (route_time / kSecond > type.longest_route(type.shift.opens / kSecond, day.latest_start / kSecond))
        return;
      needs_breaks = true;  // only exact timing knows whether it can keep off the night
    }
    cost =
        type.costs.use() + totals.cost + type.costs.work(type.break_time) + type.costs.route_time(route_time);
    if (type.features.has(Feature::overtime)) cost += type.costs.overtime(route_time);
    idle = route_time - busy;
  }
};

}  // namespace dockvrp
