// Among routes of equal cost, the one on which shipments are on board least.
#pragma once

#include "solution.hpp"

namespace dockvrp {

// Where a route comes to a place more than once, it picks a shipment up at the last visit before its
// delivery, and delivers it at the first visit after its pickup, unless that breaks a rule or costs more.
void shorten_rides(Solution& solution);

}  // namespace dockvrp
