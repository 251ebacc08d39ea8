#include <nanobind/stl/array.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "../pricing/labelling.hpp"
#include "../pricing/ng_labelling.hpp"
#include "bindings.hpp"

namespace dockvrp {
namespace {

using namespace pricing;
using Indices = std::vector<int>;
using Unlocked = nb::call_guard<nb::gil_scoped_release>;
using namespace nb::literals;

Prices checked_prices(const ProblemData& data, const Duals& duals) {
  require(duals.tasks.size() == data.tasks.size() && duals.types.size() == data.types.size(),
          "each task and each vehicle type needs one dual");
  require(duals.interval > 0 && duals.use_interval > 0, "the interval must be positive");
  require_tasks(data, duals.open);
  for (const auto& [calendar, begin, price] : duals.periods)
    require(in_range(calendar, data.calendars.size()) && begin >= 0 && price >= 0, "bad price for a period");
  for (const auto& [type, begin, price] : duals.in_use)
    require(in_range(type, data.types.size()) && begin >= 0 && price >= 0, "bad price for a vehicle in use");
  for (const auto& [tasks, penalty] : duals.cuts) require_tasks(data, tasks);
  for (const auto& [tasks, price] : duals.sets) require_tasks(data, tasks);
  const auto [dimension, price] = duals.overload;
  require(price == 0 || (price > 0 && dimension < data.dimensions), "bad price for an overload");
  return {data, duals};
}

int add_route(ColumnPool& pool, int type, const Indices& tasks) {
  require(in_range(type, pool.data().types.size()), "no such vehicle type");
  require_tasks(pool.data(), tasks);
  return pool.add(type, tasks);
}

void copy_routes(ColumnPool& pool, const ColumnPool& other) {
  require(&pool != &other && &pool.data() == &other.data(), "not another pool of the same problem");
  pool.copy_routes(other);
}

Load overload_of(const ColumnPool& pool, const Column& column, std::size_t dimension) {
  require(in_range(column.type, pool.data().types.size()) && dimension < pool.data().dimensions,
          "no such capacity");
  require_tasks(pool.data(), column.tasks);
  return overload(pool.data(), column.type, column.tasks, dimension);
}

std::vector<Column> price(const ColumnPool& pool, const Duals& duals, const Indices& fixed,
                          const Selection& selection) {
  for (const int route : fixed) require(in_range(route, pool.size()), "no such route");
  return pool.price(checked_prices(pool.data(), duals), fixed, selection);
}

LeastCosts generate(ColumnPool& pool, const Duals& duals, const Beam& beam, const Selection& selection,
                    WorkLimit& work) {
  require(std::min({beam.expansions, beam.per_task, beam.states}) > 0, "a beam's limits must be positive");
  return generate_routes({pool, checked_prices(pool.data(), duals), selection, work}, beam);
}

LeastCosts generate_ng(ColumnPool& pool, const Duals& duals, const NgSearch& search,
                       const Selection& selection, WorkLimit& work) {
  require(search.arcs > 0 && search.load_classes >= 0, "bad limits for ng-routes");
  for (const auto& tasks : search.memory) require_tasks(pool.data(), tasks);
  return generate_routes({pool, checked_prices(pool.data(), duals), selection, work}, search);
}

bool can_price(const ProblemData& data) {
  Features supported = kKeptFeatures;
  supported.add(kRelaxedFeatures);
  return data.features.within(supported);
}

void bind_requests(nb::module_& module) {
  nb::enum_<Dominance>(module, "Dominance")
      .value("any", Dominance::any)
      .value("subset", Dominance::subset)
      .value("same_set", Dominance::same_set);
  nb::class_<Beam>(module, "Beam")
      .def(nb::init<Dominance, int, int, int, bool>(), "dominance"_a, "expansions"_a = kNoCap,
           "per_task"_a = kNoCap, "states"_a = kNoCap, "guided"_a = true);
  nb::class_<NgSearch>(module, "NgSearch")
      .def(nb::init<decltype(NgSearch::memory), int, int, double>(), "memory"_a, "arcs"_a = kNoCap,
           "load_classes"_a = kNoCap, "tolerance"_a = 0);
  nb::class_<Selection>(module, "Selection")
      .def(nb::init<double, int, int, bool>(), "threshold"_a, "routes"_a = kNoCap, "per_task"_a = kNoCap,
           "every_start"_a = false);
  nb::class_<GridStarts>(module, "GridStarts").def(nb::init<int, int>(), "earlier"_a, "later"_a);
  nb::class_<Duals>(module, "Duals")
      .def(nb::init<std::vector<double>, std::vector<double>, Indices, Seconds, decltype(Duals::periods),
                    decltype(Duals::cuts), Seconds, decltype(Duals::in_use), decltype(Duals::sets),
                    decltype(Duals::overload), decltype(Duals::legs)>(),
           "tasks"_a, "types"_a, "open"_a, "interval"_a, "periods"_a, "cuts"_a, "use_interval"_a = 1,
           "in_use"_a = decltype(Duals::in_use){}, "sets"_a = decltype(Duals::sets){},
           "overload"_a = decltype(Duals::overload){}, "legs"_a = decltype(Duals::legs){});
  nb::class_<WorkLimit>(module, "WorkLimit")
      .def(nb::init<std::int64_t, std::function<bool()>>())
      .def_prop_ro("spent", &WorkLimit::spent);
}

void bind_pool(nb::module_& module) {
  nb::class_<Column>(module, "Column")
      .def_rw("route", &Column::route)
      .def_ro("type", &Column::type)
      .def_ro("tasks", &Column::tasks)
      .def_ro("start", &Column::start)
      .def_ro("loading", &Column::loading)
      .def_ro("end", &Column::end)
      .def_ro("dock", &Column::dock)
      .def_ro("cost", &Column::cost)
      .def_ro("reduced_cost", &Column::reduced_cost);
  nb::class_<ColumnPool>(module, "ColumnPool")
      .def(nb::init<const ProblemData&, std::optional<GridStarts>, bool>(), "data"_a, "grid"_a = nb::none(),
           "relaxed"_a = false, nb::keep_alive<1, 2>())
      .def("__len__", &ColumnPool::size)
      .def("emptied", &ColumnPool::emptied, nb::keep_alive<0, 1>())
      .def("add", &add_route)
      .def("copy_routes", &copy_routes, Unlocked())
      .def("excess_load", &overload_of)
      .def("price", &price, Unlocked())
      .def("generate", &generate, Unlocked())
      .def("generate", &generate_ng, Unlocked());
}

}  // namespace

void bind_pricing(nb::module_& module) {
  bind_requests(module);
  bind_pool(module);
  module.def("can_price", &can_price);
  module.def("least_task_costs", &least_task_costs, Unlocked());
  module.attr("NO_CAP") = kNoCap;
  module.attr("MOST_LABELS") = kMostLabels;
}

}  // namespace dockvrp
