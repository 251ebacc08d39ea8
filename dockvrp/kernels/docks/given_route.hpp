// What a route that must be kept asks of the docks, for `schedule` and plan mode.
//
// `schedule` keeps the rules other than windows first, then misses windows by the least, then takes the
// least cost and the least shift. Plan mode misses windows by the least, then keeps the other rules, then
// takes the shortest route and the earliest start.
#pragma once

#include <utility>

#include "../timing/fixed_route.hpp"
#include "demand.hpp"

namespace dockvrp {

class GivenRoute {
 public:
  // `steps` select plan mode. Else shifts count from `departure`.
  GivenRoute(const ProblemData& data, int vehicle, Sequence stops, Seconds departure,
             const std::optional<std::vector<ListedStep>>& steps);

  // At first it allows only valid timings, if there are any. Its curve is empty if forced times allow none.
  const Demand& demand() const { return demand_; }
  void allow_misses();

  // For several operations: the curve of the first, if each must begin within its windows. Where no valid
  // timing is among them, it holds only two promising starts.
  void trace_within(std::span<const DockOperation> operations, std::span<const std::vector<Window>> windows,
                    CostCurve& curve);
  // Makes each later operation begin at its slot.
  void fix(std::span<const Slot> slots);
  // Under the windows or slots that were last set.
  std::optional<TimingCost> cost_at(Seconds start);
  Timing timing(Seconds start) { return route_.timing(start).value_or(Timing{}); }
  const FixedRoute& route() const { return route_; }
  // The work since the last call.
  std::int64_t new_work() { return route_.work() - std::exchange(work_before_, route_.work()); }

  const int vehicle;

 private:
  void trace_misses();
  void trace_between(Seconds first, std::optional<TimingCost> at_first, Seconds last,
                     std::optional<TimingCost> at_last, int& evaluations_left);
  bool is_near(const TimingCost& one, const TimingCost& other) const;
  void add_piece(const CurvePiece& piece);

  FixedRoute route_;
  bool plan_mode_;
  Demand demand_;
  CostCurve starts_;
  std::int64_t work_before_ = 0;
};

}  // namespace dockvrp
