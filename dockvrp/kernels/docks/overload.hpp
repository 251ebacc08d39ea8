// Finds room for all routes at nearly full docks, where fitting them in one by one fails.
//
// Every route gets slots, even where that overloads the doors or crews. Routes that take part in an overload
// then move to where they cause the least. Overload is weighted by its time, and the weight rises wherever it
// stays, which drives it on until it meets idle time (guided local search; Voudouris and Tsang, 1999).
#pragma once

#include "../problem/random.hpp"
#include "scheduler.hpp"

namespace dockvrp {

// True if all routes are booked afterwards. Otherwise at least as many are booked as before. It pays no heed
// to costs, and makes its own trials.
bool remove_overload(DockScheduler& scheduler, WorkLimit& limit, Random& random);

}  // namespace dockvrp
