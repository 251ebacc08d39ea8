// First trips for a large day, by Clarke and Wright's savings between near requests.
//
// One insertion after another gives routes that span the region, which subproblems are slow to repair.
#pragma once

#include "move_context.hpp"

namespace dockvrp {

// Trips of several unserved requests, each of which some vehicle could drive if the docks were free. There
// may be more of them than of such vehicles, so those with the most priority and the most tasks come first.
std::vector<std::vector<int>> trips_by_savings(const MoveContext& context, WorkLimit& limit);

}  // namespace dockvrp
