// Pricing for long routes, over ng-routes (Baldacci, Mingozzi and Roberti, 2011): a route may return to a
// task once it has driven a leg whose `memory` lacks it (Bulhoes, Sadykov and Uchoa, 2018). Labels then
// dominate far more often.
//
// Labels grow backwards from the route's end, in order of time. They obey skills, relaxed timing and the
// tightest dimension of the capacity, and no other rule. For a pool that is not relaxed they never repeat a
// task, and the result is a heuristic's.
#pragma once

#include "network.hpp"

namespace dockvrp::pricing {

struct NgSearch {
  // (from, to, task): a route remembers over the leg that it visits the task at `to` or later.
  std::vector<std::array<int, 3>> memory;
  // A limit on any of these makes the search a heuristic.
  int arcs;          // the cheapest that are kept into each task, and out of it
  int load_classes;  // into which dominance divides the capacity. With 0 a route may exceed it, at a price.
  double tolerance;  // a label dominates another that is up to this much cheaper
};

// Adds up to `selection.routes` new routes for each group of vehicles.
LeastCosts generate_routes(const Request& request, const NgSearch& search);

}  // namespace dockvrp::pricing
