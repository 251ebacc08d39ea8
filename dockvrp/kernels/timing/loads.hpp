// What a vehicle has on board along its route. Leg k leads to stop k, and the last leg to the end.
#pragma once

#include "../problem/problem_data.hpp"

namespace dockvrp {

class LoadProfile {
 public:
  // False if the capacity is exceeded. Without `every_leg`, only the first leg of each trip is worked out,
  // which is the fullest if nothing is picked up.
  bool build(const ProblemData& data, const VehicleType& type, Sequence stops, bool every_leg) {
    dimensions_ = data.dimensions;
    loads_.resize((every_leg || data.has(Feature::trips) ? stops.size() + 1 : 1) * dimensions_);
    for (std::size_t d = 0; d < dimensions_; ++d) {
      for (std::size_t first = 0, last = 0; first <= stops.size(); first = ++last) {
        Load load = 0;
        for (; last < stops.size() && stops[last] != kReload; ++last)
          load += data.tasks[stops[last]].loaded(d);
        for (std::size_t leg = first;; ++leg) {
          if (load > type.capacity[d]) return false;
          loads_[leg * dimensions_ + d] = load;
          if (leg == last || !every_leg) break;
          load += data.tasks[stops[leg]].pickup[d] - data.tasks[stops[leg]].delivery[d];
        }
      }
    }
    return true;
  }

  // For one trip without pickups, whose only load is that of its first leg: takes jobs off and puts others
  // on.
  void exchange(const ProblemData& data, Sequence off, Sequence on) {
    for (std::size_t d = 0; d < dimensions_; ++d) {
      for (const int task : off) loads_[d] -= data.tasks[task].loaded(d);
      for (const int task : on) loads_[d] += data.tasks[task].loaded(d);
    }
  }
  bool fits(const VehicleType& type) const {
    return std::equal(type.capacity.begin(), type.capacity.end(), loads_.begin(), std::greater_equal{});
  }

  // By dimension.
  const Load* on(int leg) const { return loads_.data() + leg * dimensions_; }

 private:
  std::vector<Load> loads_;
  std::size_t dimensions_ = 0;
};

// A vehicle that brings nothing back does not unload, whatever the fixed time.
template <class AmountOf>
Seconds unloading_time(const VehicleType& type, AmountOf amount) {
  if (!type.unloading.takes_time()) return 0;
  for (std::size_t d = 0; d < type.capacity.size(); ++d)
    if (amount(d) > 0) return type.unloading(amount);
  return 0;
}

}  // namespace dockvrp
