// Local search on a timetable, by taking a few routes off their doors and booking them again.
#pragma once

#include "../problem/random.hpp"
#include "scheduler.hpp"

namespace dockvrp {

// Books the vehicle's route together with up to `most - 1` others that use the doors at about the same time,
// in a new order. False if one of them finds no room; the trial must then be undone.
bool rebook_around(DockScheduler& scheduler, int vehicle, int most, TieBreak tie, Random& random);

// Tries up to `rounds` rebookings and keeps those that cost no more. Then it moves every route as early as it
// can go at no cost. It makes its own trials.
void improve(DockScheduler& scheduler, std::int64_t rounds, Random& random);

constexpr int kMostRebooked = 12;         // routes in one rebooking
constexpr std::size_t kFailedTries = 30;  // in a row, after which a search of timetables moves on

}  // namespace dockvrp
