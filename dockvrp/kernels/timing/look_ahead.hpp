// What the rest of a route says about the labels at a stop: which are too late, and which limits of the
// driving rules they can no longer reach.
#pragma once

#include "label.hpp"
#include "legs.hpp"

namespace dockvrp {

class LookAhead {
 public:
  // `legs` are all that will follow, the one to the end included.
  void measure(const VehicleType& type, const DrivingRules& rules, std::span<const Leg> legs);
  void next_stop() { suffixes_.pop_back(); }

  // The latest time to leave the present stop.
  Ticks deadline() const { return suffixes_.back().deadline; }
  // Whether no start can reach a limit of the rules any more.
  bool needs_no_rest(const Label& label) const;
  // Counts that cannot reach their limit are all equally good. Raising them to the highest such value lets
  // more labels dominate each other.
  void level_counts(Label& label) const;

 private:
  // The route after a stop, without breaks. It must begin by `deadline`.
  struct Suffix {
    Ticks driving;
    Ticks duration;      // the most that it adds to the work, with the waiting that no rest can absorb
    Ticks earliest_end;  // its windows hold it up until then at most
    Ticks deadline;
  };

  bool has_break_left(const Label& label) const { return label.breaks_taken < std::ssize(type_->breaks); }

  const VehicleType* type_ = nullptr;
  DrivingRules rules_{};
  std::vector<Suffix> suffixes_;  // from the end back to the present stop
};

}  // namespace dockvrp
