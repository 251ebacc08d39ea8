// The problem as the kernels read it. Built once, never changed, and shared between threads.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "costs.hpp"
#include "features.hpp"

namespace dockvrp {

struct Window {
  Ticks opens, closes;
};

// A set of kinds of dock groups, as bits. Groups that take the same goods are of one kind.
using GroupKinds = std::uint64_t;
constexpr GroupKinds kAllKinds = ~GroupKinds{};

using Skills = std::set<std::int64_t>;

enum class TaskKind { job, pickup, delivery };

struct Task {
  TaskKind kind;
  int place, partner, priority;
  double weight;                // its priority as a number that may be summed, even under `strict_priority`
  std::vector<Window> windows;  // the last one closes when the task is as late as it may be
  Lateness lateness;
  Window hull;    // from the first opening to the last closing
  Ticks release;  // the loading of its trip starts no earlier
  Amount delivery, pickup;
  GroupKinds goods = kAllKinds;  // that take its goods
  Skills skills;
  int vehicle = kNone;  // to which it is pinned, as its skills say too
  int stage = 0;
  double outsourcing_cost = HUGE_VAL;  // of the whole request; infinite if no carrier takes it

  bool has_carrier() const { return outsourcing_cost < HUGE_VAL; }
  // What the task needs on board from the depot.
  Load loaded(std::size_t dimension) const { return kind == TaskKind::job ? delivery[dimension] : 0; }
};

struct Work {
  Ticks setup, service;
};

struct Break {
  std::vector<Window> windows;
  Ticks service;
  std::optional<Amount> max_load;

  bool allows(const Load* load) const {
    return !max_load || std::equal(max_load->begin(), max_load->end(), load, std::greater_equal{});
  }
};

struct DrivingRules {
  static constexpr std::int64_t kMostRests = 1000;  // only absurd rules ask for more
  Ticks max_driving, max_working, rest;             // `max_working` may be kNever
  Ticks first_part, second_part;                    // of a split break; kNever if it may not be split
  bool stops_count;  // whether any `rest` without driving restarts the count of driving

  bool splits() const { return first_part != kNever; }
  Ticks rest_due(bool first_part_taken) const {
    return first_part_taken ? std::min(second_part, rest) : rest;
  }
};

// A driver whose day began before the plan does, back at the depot when the vehicle's window opens.
struct DayBegun {
  Ticks driven, worked;  // since the last rest
  Ticks standing;        // since the last driving
  bool first_part_taken;
  Amount load;        // brought back, and still on board
  Seconds unloading;  // still to be done
  Seconds ready;      // nothing loads or unloads earlier
};
inline const DayBegun kFreshDriver{};

// Loading or unloading: how long it takes, and where it may be done.
struct Handling {
  Seconds fixed = 0;
  std::vector<double> per_unit;
  std::vector<int> docks;  // calendars of the groups that allow it; just kNone if doors are unlimited

  bool takes_time() const { return fixed > 0 || !per_unit.empty(); }
  // Whole seconds to handle `amount(dimension)`.
  template <class AmountOf>
  Seconds operator()(AmountOf amount) const {
    if (per_unit.empty()) return fixed;
    double variable = 0;
    for (std::size_t d = 0; d < per_unit.size(); ++d) variable += per_unit[d] * amount(d);
    const double exact = std::min(fixed + variable - 1e-9, 1e12);
    const auto whole = static_cast<Seconds>(exact);
    return whole + (whole < exact);
  }
};

// The doors and the crew at a task's place.
struct Site {
  std::vector<int> docks;  // calendars of the groups that take the vehicle
  int crew;                // calendar, or kNone
};

// Vehicles that differ only in their names.
struct VehicleType {
  std::vector<int> vehicles;
  std::string name;  // of the first, for messages
  int group;         // equal for types that differ only in hours or breaks
  int start, end;
  Window shift;
  Amount capacity;
  const char* skilled;  // by task
  const Work* work;     // by task

  Travel travel;
  CostEvaluator costs;
  Features features;  // its own, and those of all tasks

  std::int64_t max_tasks, max_distance;
  Ticks max_travel;
  Seconds max_route_time, max_night_duty = kNever;
  std::span<const Window> night;  // in which `max_night_duty` applies
  std::optional<DrivingRules> rules;
  std::vector<Break> breaks;
  Ticks break_time = 0;  // of all those breaks
  std::optional<DayBegun> begun;
  std::vector<int> locked;           // the stops that it must make, if there are any
  std::vector<Window> locked_trips;  // when each may start loading; but when the day's first may depart

  std::int64_t max_trips;
  Handling loading, unloading;
  int crew;                                    // calendar, or kNone
  GroupKinds goods = kAllKinds;                // at which it may load; all if it takes no door
  const std::optional<Site>* sites = nullptr;  // by task, for those that need a door. Null if none does.

  const DayBegun& driver() const { return begun ? *begun : kFreshDriver; }
  // Whether it has a route in every plan.
  bool is_committed() const { return begun || !locked.empty(); }
  double leg_cost(int from, int to) const { return costs.travel(travel.least_way(from, to)); }
  // Setup is skipped when the vehicle already stands at the place.
  Ticks stay(int task, bool moved) const { return work[task].service + (moved ? work[task].setup : 0); }
  // The most route time that any start from `first` to `last` allows. To exceed `max_night_duty`, a route has
  // to lie between two nights.
  Seconds longest_route(Seconds first, Seconds last) const {
    Seconds longest = max_night_duty;
    for (const Window period : night) {
      longest = std::max(longest, period.opens / kSecond - first);
      if (period.closes / kSecond > last) return std::min(longest, max_route_time);
      first = std::max(first, period.closes / kSecond);
    }
    return max_route_time;
  }
};

// From `time` until the next level, `free` more loadings fit.
struct Level {
  Seconds time;
  std::int64_t free;
};

// What a dock group's calendar does not say. That calendar stays open for the changeover after closing time.
struct Doors {
  Seconds changeover = 0;
  int hours = kNone;  // a calendar of the opening hours, where the changeover would bridge a closure
  GroupKinds goods = kAllKinds;  // its own kind
};

struct ProblemData {
  std::vector<Task> tasks;
  std::vector<VehicleType> types;
  std::vector<std::vector<int>> groups;       // their types
  std::vector<int> type_of;                   // by vehicle
  std::vector<std::vector<Level>> calendars;  // dock groups first, then crews and opening hours
  std::vector<Doors> doors;                   // by calendar
  std::size_t dimensions = 0;
  Seconds max_avoidable_wait = kNever;
  bool strict_priority = false;
  Features features;  // of all tasks and vehicles

  bool has(Feature feature) const { return features.has(feature); }
  // Whether their stages let one stop follow the other. Either may be a depot.
  bool in_order(int before, int after) const {
    return before < 0 || after < 0 || tasks[before].stage <= tasks[after].stage;
  }
  bool in_order(Sequence stops) const {
    const auto falls = [this](int before, int after) { return !in_order(before, after); };
    return !has(Feature::stages) || std::ranges::adjacent_find(stops, falls) == stops.end();
  }
  Seconds changeover(int calendar) const { return calendar == kNone ? 0 : doors[calendar].changeover; }
  // Those at which the vehicle may load a trip with these tasks.
  GroupKinds goods_of(const VehicleType& type, Sequence trip) const {
    GroupKinds kinds = type.goods;
    if (has(Feature::goods) && kinds != kAllKinds)
      for (const int task : trip) kinds &= tasks[task].goods;
    return kinds;
  }
  bool takes(int dock, GroupKinds kinds) const { return dock == kNone || doors[dock].goods & kinds; }

  // Storage that the types point into.
  std::vector<Window> night;
  std::vector<Matrix> matrices;
  std::map<std::pair<std::string, Ticks>, std::vector<Period>> traffic;  // by profile and pace
  std::vector<std::vector<Work>> work_tables;
  std::vector<std::vector<std::optional<Site>>> site_tables;
  // By a vehicle's skills and sites.
  std::map<std::pair<Skills, const void*>, std::vector<char>> skill_tables;

  ProblemData() = default;
  ProblemData(ProblemData&&) = default;  // a copy would point into the original
};

// Fills in the features of the problem and of each type, once all else is read.
void list_features(ProblemData& data);

}  // namespace dockvrp
