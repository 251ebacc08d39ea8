// The tuning of the search's moves. dockvrp/search/params.py holds that of the loops around them.
#pragma once

#include <cstdint>

namespace dockvrp {

// How much a ruin removes: the mean number of stops, and the longest string.
struct RuinSize {
  double stops, string;
};

// A member that ends in `chance` is the probability of a choice in one trial.
struct MoveParams {
  // The first plan
  std::size_t least_for_savings = 800;  // requests; fewer are inserted one by one
  std::size_t savings_neighbours = 60;

  // Ruin
  RuinSize usual{9, 7}, large{25, 30};
  int trials_in_area = 8;  // in a row, that begin at one of the nearest `area_tasks`
  std::size_t area_tasks = 12;
  double fewest_strings = 1.85;  // a draw from here up is rounded down: ruins of one route rarely pay
  double large_chance = 0.03;
  double timed_chance = 0.5;        // that neighbours are near in time too
  double whole_trip_chance = 0.2;   // for the first string
  double short_trip = 6;            // stops; with more, that chance falls
  double whole_route_chance = 0.2;  // that all other trips of that vehicle go too
  double split_string_chance = 0.5, split_string_growth = 0.9;
  double tail_swap_chance = 0.4, vehicle_change_chance = 0.1;
  int most_dropped_at_join = 6;  // stops, to make two exchanged tails fit
  int vehicles_compared = 4;     // for a change of vehicle

  // Trips
  double trip_move_chance = 0.25;  // that a trial begins by moving whole trips
  double trip_ruin_chance = 0.3;   // that a ruin follows such a move
  double reload_chance = 0.15;     // that a ruin adds or removes a reload

  // The order of one long trip
  int long_trip = 20;           // stops
  double reorder_chance = 0.2;  // if it is the whole plan
  int tour_neighbours = 8;      // of a stop, that a move may put beside it
  int longest_swapped = 30;     // stops, in each string of a perturbation

  // Recreate
  double blink = 0.01, high_blink = 0.2, high_blink_chance = 0.05;  // a blink skips a position
  double nearby_chance = 0.7;                                       // that only near routes are tried
  std::size_t nearby_tasks = 40;                                    // whose routes count as near
  double new_trip_chance = 0.02;  // of opening one at any cost, as its first stop never looks worth it
  double priority_chance = 0.7;   // that high priorities are inserted first
  int idle_vehicles_tried = 3;    // in a group whose hours differ
  int most_evaluated = 6;         // feasible candidates for one request
  int candidate_stops = 600,
      fewest_candidates = 4;  // a route of n stops keeps candidate_stops / n candidates

  // Trials on linked routes
  double linked_chance = 1;                       // where they suit the problem
  std::size_t inner_tasks = 8, outer_tasks = 24;  // neighbours, after which a cheap position is taken
  double inner_share = 0.5, outer_share = 1;      // cheap is this share of the way to the last of them
  std::size_t farther_tasks = 48;                 // more, unless only near routes are tried; at most 64
  double fully_scanned_tasks = 30;                // divided by the tasks: the chance that all legs are tried
  double most_full_scan_chance = 0.7;
  double reversed_tail_chance = 0.5, reversal_chance = 0.15;  // where no windows order the stops

  // Unserved requests. Prizes are in mean task costs.
  int most_retried = 10;
  double base_prize = 2, prize_per_absence = 0.001, absence_memory = 0.97;
  double prize_per_temperature = 2;  // so that heat alone does not empty the routes
  double patience = 5000;            // trials after which an unserved request gets half the attention

  // Timing and docks
  int always_exact_below = 8;             // stops; such routes are timed exactly at every change
  double least_exact_share = 0.02;        // of the trials, in which longer routes are too
  double most_exact_share = 0.1;          // it rises with the share of estimates that fail
  double most_avoided_share = 0.95;       // of the trials, that do without list scheduling where it fails
  double most_booked_share = 0.9;         // of those, that book every change at once, where the rest fail too
  double rebooking_chance_between = 0.2;  // as `rebooking_chance`, when only the changed routes are booked
  double failure_weight = 0.01;           // of one trial, in the recent shares of failures
  std::size_t most_list_scheduled = 150;  // routes; with more, most trials book only the routes that changed
  double early_chance = 0.2;              // that ties between slots go to the earliest
  double rebooking_chance = 0.3;          // that a booked trial changes only the timetable
  double rebooking_temperature = 0.1;     // as a share of the search's: such changes are small
  double saving_margin = 3, saving_memory = 0.99;  // for the expected saving of a new timetable

  // For a plan that is to change little.
  static MoveParams for_small_changes() {
    MoveParams params;
    params.usual = {4, 2};
    params.large_chance = params.vehicle_change_chance = 0.02;
    params.whole_trip_chance = 0.05;
    params.tail_swap_chance = params.trip_move_chance = 0.1;
    params.most_retried = 3;
    params.base_prize = 12;  // well above the charge for a move
    params.prize_per_absence = 0.008;
    return params;
  }
};

}  // namespace dockvrp
