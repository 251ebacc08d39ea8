// A piece of a route with its totals. Pieces join in constant time, which is what makes a move cheap to price.
// The result is exact for single windows and no breaks; otherwise it may be too hopeful, never the reverse.
#pragma once

#include "../span.hpp"

namespace dockvrp {

struct Path {
  Span span;
  Ticks driving = 0;
  std::int64_t distance = 0;  // counted only under a limit
  double cost = 0;            // of its legs and tasks
  int place = kNone;          // where a head ends, or where a tail begins

  static Path departure(const VehicleType& type, Ticks loading) {
    return {Span::visit({type.shift.opens + loading, type.shift.closes}, 0), 0, 0, 0, type.start};
  }
  static Path homecoming(const VehicleType& type) { return {Span::visit(type.shift, 0), 0, 0, 0, type.end}; }

  // Each of these returns false if a window is missed; the path is then unspecified.

  bool append(const Instance& instance, const VehicleType& type, int index) {
    const Task& task = instance.tasks[index];
    const Ticks drive = type.drive(place, task.place), arrival = span.earliest_end + drive;
    if (arrival > task.hull.closes) return false;
    Window window = task.hull;
    if (instance.has_several_windows)
      window.opens = std::ranges::lower_bound(task.windows, arrival, {}, &Window::closes)->opens;
    const Ticks stay = type.stay(index, place != task.place);
    span = span.then(drive, Span::visit(window, stay));
    add_leg(type, place, task.place, drive);
    cost += type.per_task_tick * stay;
    place = task.place;
    return true;
  }

  bool join(const VehicleType& type, const Path& tail) {
    const Ticks drive = type.drive(place, tail.place);
    if (!span.reaches(drive, tail.span)) return false;
    span = span.then(drive, tail.span);
    add_leg(type, place, tail.place, drive);
    driving += tail.driving;
    distance += tail.distance;
    cost += tail.cost;
    return true;
  }

  // For a tail of a route that is known to keep its windows.
  void prepend(const Instance& instance, const VehicleType& type, int index, bool moved) {
    const Task& task = instance.tasks[index];
    const Ticks drive = type.drive(task.place, place), stay = type.stay(index, moved);
    Window window = task.hull;
    if (instance.has_several_windows) {
      const Ticks latest = span.latest_start - drive - stay;
      window.closes = std::prev(std::ranges::upper_bound(task.windows, latest, {}, &Window::opens))->closes;
    }
    span = Span::visit(window, stay).then(drive, span);
    add_leg(type, task.place, place, drive);
    cost += type.per_task_tick * stay;
    place = task.place;
  }

 private:
  void add_leg(const VehicleType& type, int from, int to, Ticks drive) {
    driving += drive;
    if (type.max_distance != kNever) distance += type.distance(from, to);
    cost += type.leg_cost(from, to);
  }
};

// What a whole path costs as a route.
struct Quote {
  double cost = HUGE_VAL;  // infinite if it breaks a limit
  Ticks idle = 0;          // route time that more work could fill for free
  bool needs_breaks = false;

  Quote() = default;
  // `ceiling` is the latest loading start that the docks are expected to grant.
  Quote(const VehicleType& type, const Path& path, Ticks loading, Ticks ceiling = kNever) {
    const Span load = Span::visit(type.shift, loading);
    if (!load.reaches(0, path.span) || path.driving > type.max_travel || path.distance > type.max_distance) return;
    const Span day = load.then(0, path.span);
    const Ticks least = least_route_time(type, day.shortest(), day.busy, path.driving);
    if (least / kSecond > type.max_route_time) return;
    const Ticks route_time = std::max(least, day.earliest_end - ceiling);
    cost = type.fixed_cost + path.cost + type.per_route_second * (1.0 / kSecond) * route_time;
    for (const Break& own : type.breaks) cost += type.per_task_tick * own.service;
    idle = route_time - day.busy;
    needs_breaks = !type.breaks.empty() ||
                   (type.rules && (path.driving > type.rules->max_driving || least > type.rules->max_working));
  }
};

}  // namespace dockvrp
