// Makes a valid plan out of tours from anywhere: a user, another thread, or the master.
#pragma once

#include "../docks/list_scheduling.hpp"
#include "insertion.hpp"

namespace dockvrp {

// Replaces the plan by these tours. They keep their slots if all of those fit, and else get the best
// timetable found. A tour whose vehicle is taken goes to another of its group, or becomes further trips of
// one. Stops that break a rule, or for which there is no door, are left unserved. Locked routes are in the
// plan whatever the tours say, and it throws if they cannot be.
void load_tours(Solution& solution, Inserter& inserter, ListScheduler& list_scheduler, Random& random,
                const std::vector<Tour>& tours);

}  // namespace dockvrp
