// The tuning that several of the search's files share, or that a caller varies.
#pragma once

#include <cstdint>

namespace dockvrp {

// How many alternatives a choice compares.
constexpr std::size_t kFew = 4;            // vehicles or positions, where each has to be timed
constexpr std::size_t kNearestTasks = 8;   // neighbours of a task, where a move looks first
constexpr std::size_t kShortlisted = 24;   // neighbours, routes or positions that one insertion looks into
constexpr std::size_t kMostCompared = 64;  // partners, groups or tries, where each is cheap or the move rare

constexpr double kRecentWeight = 0.02;  // of the last event, in a figure that forgets older ones
constexpr int kLongRoute = 8;  // stops, from which a trip may be reordered, and is less often ruined whole

struct MoveParams {
  std::size_t large_day = 800;  // requests or routes, from which looking at all of them takes too long
  int long_route = kLongRoute;  // stops, from which breaks are estimated
  std::size_t most_list_scheduled = 150;  // trips, beyond which most trials book only the routes that changed

  double longest_string = 6;   // the most consecutive stops that a ruin takes out of one trip
  double least_strings = 2;    // that it takes
  double further_stops = 3.5;  // about twice the mean that it takes beyond those
  double skip_chance = 0.7;    // that it passes over a near task, so that it pairs a trip with others too
  double whole_trip_chance = 0.07;  // that its first string is a whole trip, if that is short
  double tail_swap_chance = 0.2;    // that it also trades the tails of two routes
  double reshape_chance = 0.15;     // that it reverses a trip, and again that it changes a vehicle
  double trip_move_chance = 0.25;   // that a trial begins by moving whole trips

  int most_retried = 7;              // unserved requests, in one trial
  double base_prize = 3;             // what serving a request is worth at first, in mean task costs
  double prize_per_absence = 0.001;  // what each trial without a request adds to its prize, in the same unit

  // For a plan that is to change little. Its prizes are well above the charge for moving a task.
  static MoveParams for_small_changes() {
    return {.longest_string = 2,
            .further_stops = 4,
            .skip_chance = 0,
            .whole_trip_chance = 0.04,
            .tail_swap_chance = 0.1,
            .reshape_chance = 0.04,
            .trip_move_chance = 0.1,
            .most_retried = 4,
            .base_prize = 12,
            .prize_per_absence = 0.008};
  }
  // Each route that changes must find its doors, so there the smallest changes pay best.
  static MoveParams for_overbooking() {
    return {.longest_string = 1.5,
            .least_strings = 1,
            .further_stops = 1,
            .skip_chance = 0,
            .whole_trip_chance = 0.1,
            .tail_swap_chance = 0.03,
            .reshape_chance = 0.1,
            .trip_move_chance = 0.05};
  }
};

// The measured time of the search's steps, in about nanoseconds. Work is counted in these, so that a seed
// repeats; they steer nothing else.
namespace effort {
constexpr std::int64_t kTrial = 800;     // choosing and judging a move
constexpr std::int64_t kChange = 60;     // changing or copying a route, its length aside
constexpr std::int64_t kInsertion = 60;  // setting out to insert a request
constexpr std::int64_t kBound = 42;      // the cost bound of one position
constexpr std::int64_t kForecast = 20;   // following one leg for a forecast
constexpr std::int64_t kArc = 12;        // looking up a new arc
constexpr std::int64_t kLeg = 5;         // testing a leg, or a route, for an insertion
constexpr std::int64_t kStep = 2;        // passing one stop or vehicle in a loop
}  // namespace effort

}  // namespace dockvrp
