// Stands in for the dock scheduler where the doors have become too few for a plan.
//
// At full doors nearly every change of a valid plan finds no slot, so the search hardly moves. Here the doors
// may be overbooked, at a price for each second of their shortage (queue.hpp).
#pragma once

#include "../docks/queue.hpp"
#include "move_context.hpp"

namespace dockvrp {

class Overbooking : MoveContext {
 public:
  explicit Overbooking(const MoveContext& context) : MoveContext(context) {}

  // Whether the open trial's shortage costs at most `allowance`. The trial must then be kept.
  bool admit(double allowance);

  double price = 1;
  Seconds shortage = 0;
  std::vector<int> seeds;  // the tasks that have moved, and those of the routes that have no time to spare
  std::vector<Tour> best;  // with the least shortage, and then by the objective. Its slots need not be valid.

 private:
  bool describe(int vehicle, bool with_breaks);
  void note_plan();

  RouteEvaluator evaluator_{*data_};
  DoorQueue queue_;
  CostCurve curve_;
  std::vector<std::vector<Call>> calls_{data_->type_of.size()};  // by vehicle
  std::pair<Seconds, Objective> least_{kNever, {}};
};

}  // namespace dockvrp
