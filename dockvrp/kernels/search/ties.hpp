// Among plans of equal cost and as many vehicles, the one that uses the vehicles that are listed first.
#pragma once

#include "solution.hpp"

namespace dockvrp {

// Puts each idle vehicle in place of a later one, if routes can be handed on from one to the other at no
// cost, directly or by way of other vehicles. On a very large and varied fleet its work may run out first.
// The vehicles in `kept` keep their routes.
void use_earlier_vehicles(Solution& solution, const std::vector<int>& kept);

}  // namespace dockvrp
