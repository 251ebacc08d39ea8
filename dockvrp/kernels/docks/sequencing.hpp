// Iterated local search for the cheapest timetable of given routes, which may spend much more than the search
// for routes can. It rebooks routes (improvement.hpp), or changes the order of a queue and packs it anew.
#pragma once

#include "improvement.hpp"

namespace dockvrp {

// Lowers the cost of the movable routes. It makes its own trials.
void optimise(DockScheduler& scheduler, WorkLimit& limit, Random& random);

}  // namespace dockvrp
