// The stops and breaks of a route with their times, read back from the log of its labels.
#pragma once

#include "labels.hpp"

namespace dockvrp {

// One line of a timed route. It is reached at `arrival` after `drive` on the road.
struct Visit {
  EventKind kind;
  Ticks drive, arrival, begin, end;
};

inline Ticks driving_of(std::span<const Visit> visits) {
  Ticks driving = 0;
  for (const Visit& visit : visits) driving += visit.drive;
  return driving;
}

// The cheapest timing among the final `labels` of a single start, and of those the one that ends earliest and
// then splits the fewest breaks. Everything is as early as can be.
std::vector<Visit> visits_of(const VehicleType& type, const std::vector<Label>& labels,
                             const std::vector<Event>& log, Ticks departure);

}  // namespace dockvrp
