#include "problem_data.hpp"

namespace dockvrp {
namespace {

Features of_tasks(const ProblemData& data) {
  Features features;
  for (const Task& task : data.tasks) {
    features.add(Feature::several_windows, task.windows.size() > 1);
    features.add(Feature::releases, task.release > 0);
    features.add(Feature::pickups, std::ranges::any_of(task.pickup, [](Load load) { return load > 0; }));
    features.add(Feature::lateness, task.lateness.due != kNever);
    features.add(Feature::shipments, task.kind != TaskKind::job);
  }
  for (const auto& table : data.work_tables)
    features.add(Feature::setups, std::ranges::any_of(table, &Work::setup));
  return features;
}

Features of_vehicle(const ProblemData& data, const VehicleType& type) {
  const bool reloads = type.max_trips > 1 || type.begun, returns = reloads || type.unloading.takes_time();
  const bool caps_wait = data.max_avoidable_wait != kNever;
  const Way loop = type.travel.least_way(type.start, type.start);
  Features features;
  features.add(Feature::trips, reloads);
  features.add(Feature::own_breaks, !type.breaks.empty());
  features.add(Feature::driving_rules, type.rules.has_value());
  features.add(Feature::night_duty, type.max_night_duty < type.max_route_time);
  features.add(Feature::overtime, !type.costs.tiers().empty());
  features.add(Feature::traffic, type.travel.has_traffic());
  features.add(Feature::speed_factor, type.travel.pace != kSecond);
  features.add(Feature::depot_loop,
               returns && (loop.time || loop.toll || type.travel.distance(type.start, type.start)));
  features.add(Feature::avoidable_wait, caps_wait);
  features.add(Feature::first_trip_wait, caps_wait && returns);
  return features;
}

}  // namespace

void list_features(ProblemData& data) {
  const Features tasks = data.features = of_tasks(data);
  for (VehicleType& type : data.types) {
    type.features = of_vehicle(data, type);
    type.features.add(tasks);
    data.features.add(type.features);
  }
  data.features.add(Feature::stages, std::ranges::any_of(data.tasks, &Task::stage));
  data.features.add(Feature::outsourcing, std::ranges::any_of(data.tasks, &Task::has_carrier));
  for (const Task& task : data.tasks) data.features.add(Feature::goods, task.goods != kAllKinds);
}

}  // namespace dockvrp
