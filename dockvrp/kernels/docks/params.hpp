// The tuning of the dock scheduler's searches. dockvrp/docks/params.py holds the work that they may take.
#pragma once

#include <array>
#include <cstdint>

namespace dockvrp {

// A member that ends in `chance` is the probability of a choice in one move.
struct DockParams {
  // List scheduling forwards
  int forward_tries = 6;  // each with an operation that found no room moved up

  // Cost curves of given routes
  int curve_evaluations = 3000;  // for one curve, beyond its breakpoints
  std::size_t starts_tried = 3;  // the cheapest ones, beside the earliest

  // Rebooking
  std::size_t routes_compared = 400;  // among more, a sample has enough that are near in time
  double own_time_chance = 0.5;       // to rebook around a route's slot, and not where it would like to be
  double same_order_chance = 0.8;     // that a route keeps its place in the order
  double order_noise = 4;             // in lengths of the operation, at most
  double early_chance = 0.2;          // that ties go to the earliest slot
  int shifting_passes = 20;           // at most, to move all routes as early as they can go

  // Removing overload. Patience is in rounds without progress, each of which moves every route in an
  // overload.
  int cells_per_operation = 24;  // of time, each with a weight of its own
  double weight_rise = 0.3, weight_decay = 0.99, most_weight = 1e6;
  std::array<double, 6> allowances{0, 0.02, 0.1, 0.3, 0.6, 0.95};  // shares of a route's present overload
  std::array<double, 3> lowered_allowances{0, 0.3, 0.7};           // shares of one operation's
  double progress = 0.95;                                          // the overload must fall to this share
  std::size_t patience_per_pair = 20;                              // of routes
  int heavy_overload = 5;                                          // in mean operations
  std::size_t heavy_patience = 40;                                 // with that much left
  std::size_t restart_after = 600;
  std::size_t most_tried_alone = 8;  // routes that are still without room

  // Lowering the cost
  double rebooking_chance = 0.35, sliding_chance = 0.15;  // the other moves change the order of a queue
  double whole_queue_chance = 0.15;                       // that all that follows is packed anew
  std::size_t most_slid_after_move = 3;                   // routes
  std::size_t largest_block = 64;                         // operations that slide together
  std::int64_t first_slide = 64;                          // seconds
  int moves_before_kick = 20;                             // for each route, that gain nothing
  int kick_moves = 3;                                     // are accepted at any cost
  int most_kicks = 40;                                    // in a row that lead to nothing better
};

inline constexpr DockParams kDocks;

}  // namespace dockvrp
