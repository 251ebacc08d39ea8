// Reads a ProblemData from the Python model, which has refused nonsense. Only positions are checked again.
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/set.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "../timing/evaluator.hpp"
#include "bindings.hpp"

namespace dockvrp {
namespace {

using Cells = nb::ndarray<const std::uint32_t, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Vectors = nb::ndarray<const double, nb::shape<-1, 3>, nb::c_contig, nb::device::cpu>;
using Places = nb::ndarray<const std::int32_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Pairs = std::vector<std::pair<std::int64_t, std::int64_t>>;
constexpr std::int64_t kLargest = 0xFFFFFFFF;

template <class T>
T get(nb::handle object, const char* name) {
  return nb::cast<T>(object.attr(name));
}

// Figures of at most 32 bits cannot overflow a 64-bit sum, even in ticks.
std::int64_t figure(nb::handle object, const char* name) { return get<std::uint32_t>(object, name); }

std::int64_t limit(nb::handle object, const char* name, std::int64_t unit = 1) {
  return object.attr(name).is_none() ? kNever : figure(object, name) * unit;
}

int index_or_none(nb::handle object, const char* name, std::size_t size) {
  const auto index = get<std::optional<int>>(object, name);
  require(!index || in_range(*index, size), "a place, partner or calendar is out of range");
  return index.value_or(kNone);
}

Window window_of(std::pair<Seconds, Seconds> given) {
  return {given.first * kSecond, given.second * kSecond};
}

std::vector<Window> windows_of(nb::handle object, const char* name) {
  std::vector<Window> windows;
  std::ranges::transform(get<Pairs>(object, name), std::back_inserter(windows), window_of);
  return windows;
}

Amount amount_of(nb::handle object, const char* name, std::size_t dimensions) {
  auto amount = get<Amount>(object, name);
  amount.resize(dimensions);
  return amount;
}

// Lateness that is free gets a token rate, so that it is still avoided where that costs nothing.
void read_lateness(Task& task, nb::handle lateness) {
  constexpr double kLeastRate = 0x1p-10;
  Window& last = task.windows.back();
  const Ticks margin = figure(lateness, "margin") * kSecond, due = last.closes - margin;
  last.closes = std::min(last.closes + figure(lateness, "max") * kSecond, kLargest * kSecond);
  if (due < last.closes)
    task.lateness = {due, std::max<double>(figure(lateness, "per_hour"), kLeastRate), due < last.opens,
                     margin};
}

void read_tasks(ProblemData& data, const nb::sequence& tasks, std::size_t places) {
  for (const nb::handle given : tasks) {
    Task& task = data.tasks.emplace_back();
    const auto kind = get<std::string>(given, "kind");
    task.kind = kind == "job" ? TaskKind::job : kind == "pickup" ? TaskKind::pickup : TaskKind::delivery;
    task.place = index_or_none(given, "place", places);
    task.partner = index_or_none(given, "partner", nb::len(tasks));
    task.priority = get<int>(given, "priority");
    task.windows = windows_of(given, "windows");
    if (const nb::object lateness = given.attr("lateness"); !lateness.is_none())
      read_lateness(task, lateness);
    task.hull = {task.windows.front().opens, task.windows.back().closes};
    task.release = task.kind == TaskKind::job ? figure(given, "release_time") * kSecond : 0;
    task.delivery = amount_of(given, "delivery", data.dimensions);
    task.pickup = amount_of(given, "pickup", data.dimensions);
    task.skills = get<Skills>(given, "skills");
    task.vehicle = get<std::optional<int>>(given, "vehicle").value_or(kNone);
    task.stage = get<int>(given, "stage");
    task.outsourcing_cost = get<std::optional<double>>(given, "outsourcing_cost").value_or(HUGE_VAL);
  }
}

void read_costs(VehicleType& type, nb::handle costs, const Matrix* cost_matrix) {
  const auto rate = [&](const char* name) { return static_cast<double>(figure(costs, name)); };
  std::vector<Overtime> tiers;
  for (const nb::handle tier : costs.attr("overtime"))
    tiers.push_back({figure(tier, "after"), static_cast<double>(figure(tier, "per_hour"))});
  type.costs = CostEvaluator({.fixed = rate("fixed"),
                              .per_driving_hour = cost_matrix ? 0 : rate("per_hour"),
                              .per_toll = cost_matrix ? 1 : rate("per_km") / 1000,
                              .per_task_hour = rate("per_task_hour"),
                              .per_route_hour = rate("per_route_hour"),
                              .overtime = tiers});
  type.travel.tolls = cost_matrix ? cost_matrix : rate("per_km") > 0 ? type.travel.distances : nullptr;
}

void read_limits(VehicleType& type, nb::handle limits) {
  type.max_tasks = limit(limits, "tasks");
  type.max_travel = limit(limits, "travel_time", kSecond);
  type.max_distance = limit(limits, "distance");
  type.max_route_time = limit(limits, "route_time");
}

// The daily caps are the vehicle's own limits by other names.
void read_rules(VehicleType& type, nb::handle rules) {
  const auto split = get<std::optional<Pairs::value_type>>(rules, "split");
  type.rules = {figure(rules, "max_driving") * kSecond,   limit(rules, "max_working", kSecond),
                figure(rules, "break_time") * kSecond,    split ? split->first * kSecond : kNever,
                split ? split->second * kSecond : kNever, get<bool>(rules, "stops_count")};
  type.max_travel = std::min(type.max_travel, limit(rules, "max_daily_driving", kSecond));
  type.max_route_time = std::min(type.max_route_time, limit(rules, "max_duty"));
  if (!type.night.empty()) type.max_night_duty = limit(rules, "max_night_duty");
}

void read_day_begun(VehicleType& type, nb::handle vehicle) {
  if (const nb::object day = nb::getattr(vehicle, "begun", nb::none()); !day.is_none())
    type.begun = {figure(day, "driven") * kSecond,
                  figure(day, "worked") * kSecond,
                  figure(day, "standing") * kSecond,
                  get<bool>(day, "first_part_taken"),
                  amount_of(day, "load", type.capacity.size()),
                  figure(day, "unloading"),
                  figure(day, "ready")};
}

void read_breaks(VehicleType& type, nb::handle vehicle) {
  if (const nb::object rules = vehicle.attr("driving_rules"); !rules.is_none()) read_rules(type, rules);
  for (const nb::handle given : vehicle.attr("breaks")) {
    Break& own =
        type.breaks.emplace_back(Break{windows_of(given, "windows"), figure(given, "service") * kSecond, {}});
    type.break_time += own.service;
    if (!given.attr("max_load").is_none()) own.max_load = amount_of(given, "max_load", type.capacity.size());
  }
}

Handling handling_of(const VehicleType& type, nb::handle rule, nb::handle docks) {
  Handling handling;
  if (type.start != kNone && get<bool>(rule, "takes_time"))
    handling = {figure(rule, "fixed"), get<std::vector<double>>(rule, "per_unit"), {}};
  handling.docks = docks.is_none() ? std::vector{kNone} : nb::cast<std::vector<int>>(docks);
  return handling;
}

void read_depot(ProblemData& data, VehicleType& type, nb::handle fleet) {
  const nb::object vehicle = fleet.attr("model");
  type.loading = handling_of(type, vehicle.attr("loading"), fleet.attr("docks"));
  type.unloading = handling_of(type, vehicle.attr("unloading"), fleet.attr("unloading_docks"));
  type.crew = index_or_none(fleet, "crew", data.calendars.size());
  if (const auto& docks = type.loading.docks;
      type.loading.takes_time() && !docks.empty() && docks[0] != kNone) {
    type.goods = 0;
    for (const int dock : docks) type.goods |= data.doors[dock].goods;
  }
  type.max_trips = type.start == kNone ? 1 : figure(vehicle, "max_trips");
}

// A task is also beyond a vehicle that no door at its place takes.
const char* skill_table(ProblemData& data, const Skills& skills, const VehicleType& type) {
  const auto [entry, is_new] = data.skill_tables.try_emplace({skills, type.sites});
  for (std::size_t task = 0; is_new && task < data.tasks.size(); ++task) {
    const bool lacks_door = type.sites && type.sites[task] && type.sites[task]->docks.empty();
    entry->second.push_back(!lacks_door && std::ranges::includes(skills, data.tasks[task].skills));
  }
  return entry->second.data();
}

// The vehicle can then serve only its own tasks, and only those that have a window at their forced times.
// `max_avoidable_wait` counts from the compact start that the route has without those times.
void lock(ProblemData& data, VehicleType& type, nb::handle steps) {
  std::vector<char>& own = data.skill_tables[{{kNever, type.vehicles[0]}, nullptr}];
  std::vector<int> stops;
  for (const nb::handle step : steps)
    if (const int task = index_or_none(step, "index", data.tasks.size()); task != kNone || !stops.empty())
      stops.push_back(task == kNone ? kReload : task);
  CostCurve unforced;
  const bool is_capped = data.max_avoidable_wait != kNever && !type.begun && !stops.empty() &&
                         RouteEvaluator(data).evaluate(type, stops, unforced);
  own.resize(data.tasks.size());
  for (std::vector<Window> common; const nb::handle step : steps) {
    Window forced = window_of(get<Pairs::value_type>(step, "forced"));
    forced.closes += kSecond - 1;  // for as long as the clock shows that second
    const int index = index_or_none(step, "index", data.tasks.size());
    if (index == kNone) {
      if (is_capped)
        forced.opens = std::max(forced.opens, (unforced.hull().first + unforced.loading) * kSecond);
      type.locked_trips.push_back(forced);
    } else if (intersect(data.tasks[index].windows, {&forced, 1}, common); !common.empty()) {
      data.tasks[index].windows = common;
      data.tasks[index].hull = {common.front().opens, common.back().closes};
      own[index] = type.skilled[index];
    }
  }
  type.skilled = own.data();
  type.locked = stops;
  type.features.add(Feature::locked, !stops.empty());
  data.features.add(type.features);
}

void read_traffic(ProblemData& data, Travel& travel, nb::handle fleet) {
  const auto given = get<std::vector<std::tuple<std::int64_t, std::size_t, double>>>(fleet, "traffic");
  if (given.empty()) return;
  const auto [entry, is_new] =
      data.traffic.try_emplace({get<std::string>(fleet.attr("model"), "profile"), travel.pace});
  std::vector<Period>& periods = entry->second;
  if (is_new) {
    for (const auto& [begins, durations, factor] : given)
      periods.push_back({periods.empty() ? -4 * kNever : begins * kSecond, &data.matrices.at(durations),
                         factor * travel.pace});
    periods.push_back({4 * kNever, travel.durations, 1});
  }
  travel.periods = &periods;
  travel.pace = static_cast<Ticks>(travel.pace * get<double>(fleet, "least_factor") + 1e-9);
}

void read_type(ProblemData& data, nb::handle fleet, std::size_t places) {
  const auto matrix = [&](const char* name) {
    const int index = index_or_none(fleet, name, data.matrices.size());
    return index == kNone ? nullptr : &data.matrices[index];
  };
  const nb::object vehicle = fleet.attr("model");
  VehicleType& type = data.types.emplace_back();
  type.vehicles = get<std::vector<int>>(fleet, "vehicles");
  type.name = get<std::string>(vehicle, "name");
  type.group = get<int>(fleet, "group");
  type.night = data.night;
  type.start = index_or_none(vehicle, "start", places);
  type.end = index_or_none(vehicle, "end", places);
  type.shift = window_of(get<Pairs::value_type>(vehicle, "window"));
  type.capacity = amount_of(vehicle, "capacity", data.dimensions);
  if (const int sites = index_or_none(fleet, "sites", data.site_tables.size()); sites != kNone)
    type.sites = data.site_tables[sites].data();
  type.skilled = skill_table(data, get<Skills>(vehicle, "skills"), type);
  type.work = data.work_tables.at(get<std::size_t>(fleet, "work")).data();
  type.travel = {matrix("durations"), matrix("distances"), nullptr, figure(vehicle, "pace")};
  read_traffic(data, type.travel, fleet);
  read_costs(type, vehicle.attr("costs"), matrix("costs"));
  read_limits(type, vehicle.attr("limits"));
  read_breaks(type, vehicle);
  read_day_begun(type, vehicle);
  read_depot(data, type, fleet);
}

void read_work(ProblemData& data, const std::vector<Pairs>& tables) {
  for (const Pairs& table : tables) {
    auto& rows = data.work_tables.emplace_back();
    for (const auto& [setup, service] : table) rows.push_back({setup * kSecond, service * kSecond});
  }
}

// Every calendar runs from minus to plus infinity and is closed at both ends, so scans need no bounds.
void read_calendars(ProblemData& data, const std::vector<Pairs>& calendars) {
  for (const Pairs& given : calendars) {
    auto& levels = data.calendars.emplace_back(1, Level{-kNever, 0});
    for (const auto& [time, free] : given) levels.push_back({time, free});
    require(levels.back().free == 0, "a calendar never closes");
    levels.push_back({kNever, 0});
  }
}

void read_doors(ProblemData& data, nb::handle arranged) {
  using Group = std::tuple<Seconds, std::optional<int>, GroupKinds>;
  for (const auto& [changeover, hours, goods] : get<std::vector<Group>>(arranged, "doors"))
    data.doors.push_back({changeover, hours.value_or(kNone), goods});
  data.doors.resize(data.calendars.size());
  for (const auto& [task, kinds] : get<std::vector<std::pair<std::size_t, GroupKinds>>>(arranged, "goods"))
    data.tasks.at(task).goods = kinds;
  using Row = std::tuple<std::size_t, std::vector<int>, std::optional<int>>;
  for (const auto& rows : get<std::vector<std::vector<Row>>>(arranged, "sites")) {
    auto& table = data.site_tables.emplace_back(data.tasks.size());
    for (const auto& [task, docks, crew] : rows) table.at(task) = {docks, crew.value_or(kNone)};
  }
}

void index_vehicles(ProblemData& data, std::size_t count) {
  data.type_of.assign(count, kNone);
  for (int type = 0; type < std::ssize(data.types); ++type) {
    for (const int vehicle : data.types[type].vehicles) data.type_of.at(vehicle) = type;
    if (data.types[type].group == std::ssize(data.groups)) data.groups.emplace_back();
    data.groups.at(data.types[type].group).push_back(type);
  }
}

// Arrays are not converted, since a copy would not outlive the call.
GreatCircles estimates_of(nb::handle matrix) {
  const auto vectors = nb::cast<Vectors>(matrix.attr("vectors"), false);
  return {vectors.data(), vectors.shape(0), get<double>(matrix, "detour"), get<double>(matrix, "per_metre")};
}

Matrix matrix_of(nb::handle given) {
  if (nb::hasattr(given, "vectors")) return Matrix(estimates_of(given));
  const auto cells = nb::cast<Cells>(given, false);
  return {cells.data(), cells.shape(0)};
}

auto estimate(nb::handle matrix, const Places& origins, const Places& destinations) {
  const GreatCircles estimates = estimates_of(matrix);
  require(origins.size() == destinations.size(), "each origin needs a destination");
  std::vector<std::uint32_t> cells(origins.size());
  {
    const nb::gil_scoped_release unlocked;
    for (std::size_t leg = 0; leg < cells.size(); ++leg) {
      const int from = origins(leg), to = destinations(leg);
      require(in_range(from, estimates.size) && in_range(to, estimates.size), "a place is out of range");
      cells[leg] = estimates(from, to);
    }
  }
  return nb::ndarray<nb::numpy, std::uint32_t>(cells.data(), {cells.size()}).cast();  // which copies them
}

std::uint32_t estimate_one(nb::handle matrix, int from, int to) {
  const GreatCircles estimates = estimates_of(matrix);
  require(in_range(from, estimates.size) && in_range(to, estimates.size), "a place is out of range");
  return estimates(from, to);
}

ProblemData read_problem(nb::handle problem, nb::handle arranged) {
  ProblemData data;
  std::size_t places = kNever;
  for (const nb::handle given : arranged.attr("matrices"))
    places = std::min(places, data.matrices.emplace_back(matrix_of(given)).size());
  const auto vehicles = get<nb::sequence>(problem, "vehicles");
  data.dimensions = get<Amount>(vehicles[0], "capacity").size();
  data.max_avoidable_wait = limit(problem, "max_avoidable_wait");
  data.night = windows_of(problem, "night");
  read_tasks(data, get<nb::sequence>(problem, "tasks"), places);
  data.strict_priority = get<bool>(problem, "strict_priority");
  const auto weights = get<std::vector<double>>(arranged, "weights");
  for (std::size_t task = 0; task < data.tasks.size(); ++task) data.tasks[task].weight = weights.at(task);
  read_work(data, get<std::vector<Pairs>>(arranged, "work"));
  read_calendars(data, get<std::vector<Pairs>>(arranged, "calendars"));
  read_doors(data, arranged);
  for (const nb::handle fleet : arranged.attr("types")) read_type(data, fleet, places);
  index_vehicles(data, nb::len(vehicles));
  list_features(data);
  for (const nb::handle each : arranged.attr("locks"))
    lock(data, data.types.at(nb::cast<int>(each[0])), each[1]);
  return data;
}

}  // namespace

void bind_problem(nb::module_& module) {
  const auto create = [](ProblemData* self, nb::handle problem, nb::handle arranged) {
    new (self) ProblemData(read_problem(problem, arranged));
  };
  const auto is_plain = [](const ProblemData& data) {
    using enum Feature;
    return data.features.within({setups, several_windows, pickups, shipments, speed_factor});
  };
  nb::class_<ProblemData>(module, "ProblemData")
      .def("__init__", create, nb::keep_alive<1, 3>())
      .def_prop_ro("is_plain", is_plain);
  module.def("estimate", &estimate);
  module.def("estimate_one", &estimate_one);
}

}  // namespace dockvrp
