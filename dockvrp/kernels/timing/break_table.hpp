// Estimates the route time of a day with breaks in linear time, and that of an insertion in constant time.
//
// A *state* is a number of own breaks and a number of rests taken. For each leg and state, the table holds
// one segment for the day before and one for the day after, each as good as the best of all ways to get
// there. Each rest is confined to the legs where it falls if the work is spread about evenly between the
// rests. The estimate may therefore be too low or too high, and only exact timing says whether a route is
// valid.
#pragma once

#include "duration_segment.hpp"
#include "legs.hpp"

namespace dockvrp {

class BreakTable {
 public:
  // Returns the route time, or kNever if the breaks find no place. Without `for_insertions`, only that.
  Ticks build(const RouteLegs& route, bool for_insertions);
  void clear() { tails_.clear(); }
  bool is_built() const { return !tails_.empty(); }
  // The route time with one more stop on a leg of this trip, counted from the trip's first. kNever as above.
  Ticks with_stop(std::size_t trip, int leg, Ticks drive_in, const DurationSegment& stop,
                  Ticks drive_out) const;
  // Roughly nanoseconds that the last `build` took.
  std::int64_t work() const { return 7 * (heads_.size() + tails_.size()); }

 private:
  // The day without breaks on both sides of a leg.
  struct Sides {
    DurationSegment before, after;
    Ticks driving_before, driving_after;
  };

  static bool measure(const RouteLegs& route, std::vector<Sides>& sides);
  void place_rests(const RouteLegs& route, const std::vector<Sides>& sides);
  int rest_misses(int leg, int taken, int rests) const;
  int state(int taken, int rests) const { return taken * (rests_ + 1) + rests; }
  Ticks fill_heads(const RouteLegs& route);
  void fill_tails(const RouteLegs& route);
  Ticks route_time(const DurationSegment& day) const;

  const VehicleType* type_ = nullptr;
  int rests_ = 0, states_ = 1;
  Ticks rest_length_ = 0;
  std::vector<char> rest_misses_;               // by leg and state
  std::vector<DurationSegment> heads_, tails_;  // by leg and state. Both allow for breaks on the leg itself.
  std::vector<int> first_legs_;                 // by trip
};

}  // namespace dockvrp
