#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "../docks/timetable.hpp"
#include "bindings.hpp"

namespace dockvrp {
namespace {

using Unlocked = nb::call_guard<nb::gil_scoped_release>;
using OperationRow = std::tuple<Seconds, Seconds, std::optional<int>>;  // start, end and dock group

ListedStep step_of(nb::handle step) {
  using enum ListedStep::Kind;
  static const std::map<std::string, ListedStep::Kind> kinds{
      {"start", start}, {"break", own_break}, {"unload", unload}, {"reload", reload}, {"end", end}};
  const auto kind = kinds.find(nb::cast<std::string>(step.attr("kind")));
  const auto [after, before] = nb::cast<std::pair<std::uint32_t, std::uint32_t>>(step.attr("forced"));
  return {kind == kinds.end() ? task : kind->second,
          nb::cast<std::optional<int>>(step.attr("index")).value_or(kNone),
          {after * kSecond, before * kSecond}};
}

bool add(Timetable& timetable, int vehicle, const std::vector<int>& stops,
         const std::vector<OperationRow>& rows, bool stays, Seconds departure,
         const std::optional<std::vector<nb::object>>& listed) {
  require_stops(timetable.data(), stops);
  require(in_range(vehicle, timetable.data().type_of.size()), "no such vehicle");
  std::vector<GivenOperation> given;
  for (const auto& [start, end, dock] : rows)
    if (0 <= start && start <= end && end <= kLastSecond) given.push_back({start, end, dock.value_or(kNone)});
  std::optional<std::vector<ListedStep>> steps;
  if (listed) std::ranges::transform(*listed, std::back_inserter(steps.emplace()), step_of);
  return timetable.add(vehicle, stops, given, stays, departure, steps);
}

}  // namespace

void bind_docks(nb::module_& module) {
  nb::class_<TimedOperation, DockOperation>(module, "TimedOperation")
      .def_prop_ro("start", [](const TimedOperation& operation) { return operation.slot.start; })
      .def_prop_ro("dock",
                   [](const TimedOperation& operation) {
                     return operation.slot.dock == kNone ? std::nullopt : std::optional(operation.slot.dock);
                   })
      .def_ro("lacks_door", &TimedOperation::lacks_door)
      .def_ro("lacks_crew", &TimedOperation::lacks_crew);
  nb::class_<Timing>(module, "Timing")
      .def_ro("visits", &Timing::visits)
      .def_ro("skips_rests", &Timing::skips_rests)
      .def_ro("too_early", &Timing::too_early);
  nb::class_<TimedRoute>(module, "TimedRoute")
      .def_ro("operations", &TimedRoute::operations)
      .def_ro("timing", &TimedRoute::timing)
      .def_ro("misses", &TimedRoute::misses)
      .def_ro("own_breaks", &TimedRoute::own_breaks);
  nb::class_<Timetable>(module, "Timetable")
      .def(nb::init<const ProblemData&>(), nb::keep_alive<1, 2>())
      .def("add", &add, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none())
      .def("book", &Timetable::book, Unlocked())
      .def("find_room", &Timetable::find_room, Unlocked())
      .def("allow_misses", &Timetable::allow_misses, Unlocked())
      .def("optimise", &Timetable::optimise, Unlocked())
      .def("finish", &Timetable::finish, Unlocked());
}

}  // namespace dockvrp
