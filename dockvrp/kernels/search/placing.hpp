// Makes a valid plan out of tours from anywhere: a user, another thread, or the master.
#pragma once

#include "dispatch.hpp"

namespace dockvrp {

// Replaces the plan by these tours. They keep their loading times if all of those fit, and else get the best
// timetable found. Stops that break a rule, or for which there is no door, are left unserved.
void place(Solution& solution, Dispatcher& dispatcher, const std::vector<Tour>& tours);

}  // namespace dockvrp
