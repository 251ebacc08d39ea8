// Among plans of equal cost, the one in which shipments are on board least and a place's orders travel
// together.
#pragma once

#include "solution.hpp"

namespace dockvrp {

// Where a route comes to a place more than once, it picks a shipment up at the last visit before its
// delivery, and delivers it at the first visit after its pickup, unless that breaks a rule or costs more.
void shorten_rides(Solution& solution);
// Moves the jobs of one visit to another visit of their place, on any trip, on the same terms.
void join_visits(Solution& solution);

}  // namespace dockvrp
