// Iterated local search on the order of one long trip, with 2-opt and Or-opt. It looks at arc costs alone, so
// a move takes far less time than a ruin. It therefore suits only trips whose windows leave the order free.
#pragma once

#include "move_context.hpp"

namespace dockvrp {

class TourMoves : MoveContext {
 public:
  explicit TourMoves(const MoveContext& context)
      : MoveContext(context), position_of_(data_->tasks.size()), pending_(data_->tasks.size()) {}

  // Now and then reorders the trip that serves the task: more often, the more of the plan that trip is.
  // Returns whether it tried.
  bool maybe_apply(int task);

 private:
  // A stop or an end of the trip, with the costs of the arc to the next one and of the way back.
  struct Node {
    int task, place;
    double onward = 0, back = 0;
  };

  bool order_is_free(const SearchRoute& route, const TripSpan& trip) const;
  void take(const SearchRoute& route, const TripSpan& trip);
  void perturb();
  void descend();
  bool improve_around(int position);
  bool two_opt(int before, int last);
  bool or_opt(int first, int last, int after, bool reversed);
  void move(int first, int last, int after, bool reversed);
  void reverse(int first, int last);
  void link(int position);
  double cost(int from, int to) const;

  const VehicleType* type_ = nullptr;
  std::vector<Node> nodes_;
  std::vector<int> position_of_;                // by task; 0 if it is on another trip
  IndexSets pending_;                           // tasks whose arcs have changed since they were looked at
  std::vector<std::pair<int, int>> reversals_;  // since the last perturbation, which they can undo
  double change_ = 0;                           // in cost, since then
  std::vector<int> stops_;
};

}  // namespace dockvrp
