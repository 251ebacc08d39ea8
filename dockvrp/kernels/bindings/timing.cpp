#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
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

// The visits, and for each unloading and reload the leg that leads to it and whether it is a reload. Those
// operations begin at the `later` starts, or as early as they can if there are none.
auto schedule(const ProblemData& data, std::size_t vehicle, const std::vector<int>& stops,
              std::uint32_t start, const std::vector<std::uint32_t>& later) {
  std::pair<std::vector<Visit>, std::vector<std::pair<int, bool>>> result;
  RouteEvaluator evaluator(data);
  const VehicleType& type = checked_type(data, vehicle, stops);
  if (!evaluator.take(type, stops)) return result;
  const std::vector<DockOperation>& operations = evaluator.route().operations;
  require(later.empty() || later.size() + 1 == operations.size(),
          "each unloading and reload needs one start");
  std::vector<Window> pinned(operations.size());
  for (std::size_t index = 1; index < operations.size(); ++index) {
    result.second.emplace_back(operations[index].leg, operations[index].loads);
    if (later.empty()) continue;
    pinned[index] = ticks_of(later[index - 1], later[index - 1]);
    evaluator.route().restrict(index, {&pinned[index], 1});
  }
  result.first = evaluator.schedule(start);
  return result;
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
  nb::class_<Visit>(module, "Visit")
      .def_ro("kind", &Visit::kind)
      .def_ro("drive", &Visit::drive)
      .def_ro("arrival", &Visit::arrival)
      .def_ro("begin", &Visit::begin)
      .def_ro("end", &Visit::end);
  module.attr("RELOAD") = kReload;
  module.def("evaluate", &evaluate);
  module.def("schedule", &schedule);
}

}  // namespace dockvrp
