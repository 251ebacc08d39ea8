// The one list of the rules that a problem may use. A quick way of timing or pricing names the features that
// it supports and is off for all others, so a new rule is safe as soon as it stands here.
#pragma once

#include <initializer_list>

namespace dockvrp {

enum class Feature {
  // Of tasks.
  setups,
  several_windows,
  releases,
  pickups,  // without them a vehicle is fullest when it leaves
  shipments,
  lateness,
  // Of tasks, but of no vehicle type, as they change no route's times or cost.
  stages,
  outsourcing,
  goods,  // that some dock group does not take
  // Of vehicles.
  locked,
  trips,  // it may load again, or its day has begun
  own_breaks,
  driving_rules,
  night_duty,
  overtime,
  speed_factor,
  traffic,
  depot_loop,       // it may stop at its depot, and the matrix's way from there to there is not free
  avoidable_wait,   // a cap on loading before the compact start
  first_trip_wait,  // that cap on a route with later dock operations, where it concerns only the first trip
};

class Features {
 public:
  constexpr Features(std::initializer_list<Feature> features = {}) {
    for (const Feature feature : features) add(feature);
  }

  constexpr void add(Feature feature, bool used = true) {
    bits_ |= unsigned{used} << static_cast<int>(feature);
  }
  constexpr void add(Features others) { bits_ |= others.bits_; }
  constexpr bool has(Feature feature) const { return bits_ >> static_cast<int>(feature) & 1; }
  constexpr bool within(Features supported) const { return !(bits_ & ~supported.bits_); }

 private:
  unsigned bits_ = 0;
};

}  // namespace dockvrp
