// Pricing: a labelling algorithm that finds routes of low reduced cost and adds them to a pool.
//
// Paths grow backwards from the route's end, one task a stage, so that a finished path knows its load
// and picks its loading start against the dock prices in one step. They never repeat a task. They are
// timed as duration segments, which relaxes breaks and the gaps between windows; the pool times each route
// exactly. Keeps no state between calls.
#pragma once

#include "paths.hpp"

namespace dockvrp::pricing {

// The limits that make labelling a heuristic.
struct Beam {
  Dominance dominance;
  int expansions;  // extensions of each path
  int per_task;    // paths kept for each task in a stage
  int states;      // paths kept in a stage
  bool guided;     // rank and prune paths by the completion bound
};

// Adds up to `selection.routes` new routes for each group of vehicles. The result is exact if the pool is
// relaxed, the beam has no limits and dominance is not `any`.
LeastCosts generate_routes(const Request& request, const Beam& beam);

}  // namespace dockvrp::pricing
