#include "../search/search.hpp"

#include <nanobind/stl/function.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "../search/restore.hpp"
#include "../search/rides.hpp"
#include "../search/ties.hpp"
#include "bindings.hpp"

namespace dockvrp {
namespace {

// A Tour, as Python sees it. The slots are flat: start, dock, start, dock.
using Row = std::tuple<int, std::vector<int>, std::vector<Seconds>>;
using Unlocked = nb::call_guard<nb::gil_scoped_release>;

std::vector<Tour> tours_of(const Search& search, const std::vector<Row>& rows) {
  const ProblemData& data = search.solution().data();
  std::vector<Tour> tours;
  std::vector<char> served(data.tasks.size());
  for (const auto& [vehicle, stops, slots] : rows) {
    require(in_range(vehicle, data.type_of.size()), "a vehicle is unknown");
    require_stops(data, stops);
    for (const int stop : stops)
      require(stop == kReload || !std::exchange(served[stop], true), "a task is served twice");
    Tour& tour = tours.emplace_back(Tour{vehicle, stops, {}});
    drop_empty_trips(tour.stops);
    for (std::size_t index = 0; index + 1 < slots.size(); index += 2) {
      require(in_range(slots[index], std::size_t{1} << 32), "a start is out of range");
      tour.slots.push_back({slots[index], static_cast<int>(slots[index + 1])});
    }
  }
  return tours;
}

std::vector<Row> rows_of(const std::vector<Tour>& tours) {
  std::vector<Row> rows;
  for (const Tour& tour : tours) {
    auto& [vehicle, stops, slots] = rows.emplace_back(tour.vehicle, tour.stops, std::vector<Seconds>{});
    for (const Slot& slot : tour.slots) slots.insert(slots.end(), {slot.start, slot.dock});
  }
  return rows;
}

// As `rank` in plan.py: under `strict_priority`, each count is a digit of 32 bits.
nb::int_ lost_priority(const Objective& objective) {
  if (objective.lost_by_priority == LostByPriority{}) return nb::int_(objective.lost_priority);
  nb::object lost = nb::int_(0);
  for (const std::uint32_t count : objective.lost_by_priority.counts)
    lost = (lost << nb::int_(32)) + nb::int_(count);
  return nb::int_(lost);
}

// The cost is rounded, so that the noise of its sums cannot outweigh the number of vehicles.
auto tuple_of(const Objective& objective) {
  const double cost = std::round(objective.cost * 1024) / 1024;
  return std::tuple(lost_priority(objective), objective.lost_tasks, cost, objective.vehicles, objective.busy);
}

void focus(Search& search, const std::vector<int>& tasks) {
  require_tasks(search.solution().data(), tasks);
  search.focus(tasks);
}

void restore(Search& search, const std::vector<Row>& rows, double allowance) {
  restore_tours(search.solution(), tours_of(search, rows), allowance);
}

const Overbooking& overbook(Search& search, const std::vector<Row>& rows) {
  return search.overbook(tours_of(search, rows));
}

bool insert(Search& search, int task, bool keep, bool exhaustive) {
  require_tasks(search.solution().data(), {&task, 1});
  return search.insert(task, keep, exhaustive);
}

void bind_enums(nb::module_& module) {
  nb::enum_<Phase>(module, "Phase")
      .value("minimise_cost", Phase::minimise_cost)
      .value("allow_unassigned", Phase::allow_unassigned)
      .value("minimise_fleet", Phase::minimise_fleet)
      .value("intensify", Phase::intensify);
}

}  // namespace

void bind_search(nb::module_& module) {
  bind_enums(module);
  nb::class_<Acceptance>(module, "Acceptance")
      .def(nb::init<double, Phase, double, double, double, double>(), nb::arg(), nb::arg(),
           nb::arg("surcharge") = 0.0, nb::arg("rising_surcharge") = 0.0, nb::arg("prize_factor") = 1.0,
           nb::arg("door_price") = 0.0);
  nb::class_<Overbooking>(module, "Overbooking")
      .def_ro("shortage", &Overbooking::shortage)
      .def_prop_ro("best", [](const Overbooking& doors) { return rows_of(doors.best); });
  nb::class_<MoveParams>(module, "MoveParams")
      .def(nb::init())
      .def_static("for_small_changes", &MoveParams::for_small_changes)
      .def_static("for_overbooking", &MoveParams::for_overbooking)
      .def_rw("large_day", &MoveParams::large_day)
      .def_rw("long_route", &MoveParams::long_route)
      .def_rw("most_list_scheduled", &MoveParams::most_list_scheduled);
  nb::class_<Neighbours>(module, "Neighbours")
      .def(nb::init<const ProblemData&, Neighbours::Candidates>(), nb::arg(), nb::arg().none(),
           nb::keep_alive<1, 2>());
  nb::class_<RoutePool>(module, "RoutePool")
      .def(nb::init<std::size_t>())
      .def("drain", [](RoutePool& pool) { return rows_of(pool.drain()); }, Unlocked());
  nb::class_<Search>(module, "Search")
      .def(nb::init<const ProblemData&, Neighbours&, std::uint64_t, const MoveParams&>(),
           nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def(
          "restart",
          [](Search& search, const std::vector<Row>& rows) { search.restart(tours_of(search, rows)); },
          Unlocked())
      .def("complete", &Search::complete, Unlocked())
      .def("penalise_moves", [](Search& search, const std::vector<Row>& rows,
                                double penalty) { search.penalise_moves(tours_of(search, rows), penalty); })
      .def("overbook", &overbook, nb::rv_policy::reference_internal)
      .def("restore", &restore, Unlocked())
      .def(
          "use_earlier_vehicles",
          [](Search& search, const std::vector<int>& kept) { use_earlier_vehicles(search.solution(), kept); },
          Unlocked())
      .def(
          "shorten_rides", [](Search& search) { shorten_rides(search.solution()); }, Unlocked())
      .def(
          "join_visits", [](Search& search) { join_visits(search.solution()); }, Unlocked())
      .def("focus", &focus)
      .def("run", &Search::run, nb::arg(), nb::arg(), nb::arg().none(), Unlocked())
      .def("improve_timetable", &Search::improve_timetable, Unlocked())
      .def("insert", &insert, Unlocked())
      .def(
          "current", [](Search& search) { return rows_of(search.current()); }, Unlocked())
      .def(
          "best", [](Search& search) { return rows_of(search.best()); }, Unlocked())
      .def_prop_ro("objective", [](const Search& search) { return tuple_of(search.solution().objective()); })
      .def_prop_ro("best_objective", [](const Search& search) { return tuple_of(search.best_objective()); })
      .def_prop_ro("iterations", &Search::iterations)
      .def_prop_ro("work", [](const Search& search) { return search.solution().work(); })
      .def_prop_ro("cost_per_task", &Search::cost_per_task);
}

}  // namespace dockvrp
