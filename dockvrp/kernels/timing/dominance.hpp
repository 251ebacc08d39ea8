// Keeps the labels that no other dominates.
#pragma once

#include "label.hpp"

namespace dockvrp {

// Dominance holds start by start, so a label may lose some of its starts and keep others.
class LabelDominance {
 public:
  // With `counts_parts`, fewer added first parts are also a reason to keep a label.
  void set_vehicle(const VehicleType& type, bool counts_parts);
  // Adds the label to those at the same stop. All lose their dominated starts, and equal neighbours merge.
  // `moving_on` is the time in which a driver who has rested here stops being fresh.
  void insert(Label& label, std::vector<Label>& labels, Ticks moving_on);
  // Keeps the starts at which `one`, delayed by `delay`, is no worse than `other` in clock, counts and cost.
  bool no_worse(Interval& starts, const Label& one, const Label& other, Ticks delay = 0);

  std::int64_t work() const { return work_; }

 private:
  void trim(const Label& one, Label& other, Ticks moving_on);
  bool absorb(Label& one, const Label& other);

  DrivingRules rules_{};
  // Up to this own break, a first part can do harm: it turns an own break into the second part, which
  // could have been the first part of a later rest.
  int last_second_part_ = kNone;
  bool counts_parts_ = false;
  std::int64_t work_ = 0;
};

}  // namespace dockvrp
