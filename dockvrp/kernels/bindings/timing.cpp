#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "../docks/profile.hpp"
#include "bindings.hpp"

namespace dockvrp {
namespace {

const VehicleType& checked_type(const ProblemData& data, std::size_t vehicle, Sequence tasks) {
  require_stops(data, tasks);
  return data.types[data.type_of.at(vehicle)];
}

std::optional<CostCurve> evaluate(const ProblemData& data, std::size_t vehicle,
                                  const std::vector<int>& tasks) {
  CostCurve starts;
  if (!RouteEvaluator(data).evaluate(checked_type(data, vehicle, tasks), tasks, starts)) return std::nullopt;
  return starts;
}

// The visits and the dock operations. Those after the first begin at the `later` starts, or as early as they
// can if there are none.
auto schedule(const ProblemData& data, std::size_t vehicle, const std::vector<int>& stops,
              std::uint32_t start, const std::vector<std::uint32_t>& later) {
  std::pair<std::vector<Visit>, std::vector<DockOperation>> result;
  RouteEvaluator evaluator(data);
  if (!evaluator.take(checked_type(data, vehicle, stops), stops)) return result;
  if (CostCurve curve; data.has(Feature::traffic)) evaluator.evaluate(curve);  // for its plans of breaks
  result.second = evaluator.route().operations;
  require(later.empty() || later.size() + 1 == result.second.size(), "each dock operation needs one start");
  for (std::size_t index = 0; index < later.size(); ++index) {
    const Window second = ticks_of(later[index], later[index]);
    evaluator.route().restrict(index + 1, {&second, 1});
  }
  result.first = evaluator.schedule(start);
  return result;
}

// The calendar, start and end of each period for which a valid route holds a door or a crew.
auto holds(const ProblemData& data, std::size_t vehicle, const std::vector<int>& stops,
           const std::vector<std::pair<std::uint32_t, std::optional<int>>>& given) {
  RouteLegs route(data);
  require(route.build(checked_type(data, vehicle, stops), stops) && route.operations.size() == given.size(),
          "the slots do not suit the route");
  std::vector<Slot> slots;
  for (const auto& [start, dock] : given) {
    require(!dock || in_range(*dock, data.doors.size()), "no such dock");
    slots.push_back({start, dock.value_or(kNone)});
  }
  std::vector<std::tuple<int, Seconds, Seconds>> periods;
  for_each_hold(data, route.operations, slots, [&](int calendar, Seconds start, Seconds end) {
    periods.emplace_back(calendar, start, end);
  });
  return periods;
}

std::optional<Seconds> end_of(const CostCurve& starts, std::int64_t start) {
  const auto timed = starts.at(start);
  return timed ? std::optional(start + static_cast<Seconds>(timed->preference)) : std::nullopt;
}

double cost_of(const CostCurve& starts, std::int64_t start) {
  return starts.cost_of(starts.at(start).value_or(kUnlimited));
}

void raise_input_error(const std::exception_ptr& exception, void*) {
  try {
    std::rethrow_exception(exception);
  } catch (const TooManyBreaks& error) {
    PyErr_SetString(nb::module_::import_("dockvrp.errors").attr("InputError").ptr(), error.what());
  }
}

}  // namespace

void bind_timing(nb::module_& module) {
  nb::register_exception_translator(raise_input_error);
  nb::class_<CurvePiece>(module, "CurvePiece")
      .def_ro("first", &CurvePiece::first)
      .def_ro("last", &CurvePiece::last);
  nb::class_<CostCurve>(module, "CostCurve")
      .def_ro("pieces", &CostCurve::pieces)
      .def_ro("base_cost", &CostCurve::base_cost)
      .def_ro("loading", &CostCurve::loading)
      .def_ro("compact", &CostCurve::compact)
      .def_prop_ro("least_cost", &CostCurve::least_cost)
      .def("end", &end_of)
      .def("cost", &cost_of);
  nb::enum_<EventKind>(module, "EventKind")
      .value("stop", EventKind::stop)
      .value("own_break", EventKind::own_break)
      .value("driving_break", EventKind::driving_break);
  nb::class_<DockOperation>(module, "DockOperation")
      .def_ro("leg", &DockOperation::leg)
      .def_ro("loads", &DockOperation::loads)
      .def_prop_ro("is_task", [](const DockOperation& operation) { return operation.task != kNone; });
  nb::class_<Visit>(module, "Visit")
      .def_ro("kind", &Visit::kind)
      .def_ro("drive", &Visit::drive)
      .def_ro("arrival", &Visit::arrival)
      .def_ro("begin", &Visit::begin)
      .def_ro("end", &Visit::end);
  module.attr("RELOAD") = kReload;
  module.def("evaluate", &evaluate);
  module.def("schedule", &schedule);
  module.def("holds", &holds);
}

}  // namespace dockvrp
