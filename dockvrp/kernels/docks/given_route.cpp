#include "given_route.hpp"

namespace dockvrp {
namespace {

constexpr double kTier = 0x1p36;  // more than any miss in ticks or route time, and still exact in sums
constexpr Window kAnyTime{0, kNever};
constexpr int kCurveEvaluations = 3000;  // timings for one curve of misses, beyond those at its breakpoints

VehicleType priced_type(const ProblemData& data, int vehicle, bool plan_mode) {
  VehicleType type = data.types[data.type_of.at(vehicle)];
  if (plan_mode) type.costs = CostEvaluator({.per_route_hour = 1});
  return type;
}

}  // namespace

GivenRoute::GivenRoute(const ProblemData& data, int index, Sequence stops, Seconds departure,
                       const std::optional<std::vector<ListedStep>>& steps)
    : vehicle(index),
      route_(data, priced_type(data, index, steps.has_value()), stops, steps),
      plan_mode_(steps) {
  demand_.given = this;
  demand_.preferred = steps ? 0 : departure - route_.operations()[0].length;
  if (route_.valid_starts(starts_)) {
    demand_.describe(route_.evaluator(), stops, starts_);
    return;
  }
  demand_.take_operations(route_.evaluator().route());
  demand_.operations[0].window = route_.operations()[0].window;
  demand_.per_hour = route_.type().costs.per_route_hour();
  allow_misses();
  if (demand_.curve.pieces.empty() || demand_.operations.size() == 1) return;
  std::vector<Slot> slots{{demand_.cheapest.first}};
  demand_.add_later_starts(timing(slots[0].start).visits, slots);
  slots.resize(demand_.operations.size());
  for (const Slot& slot : slots) demand_.chain.push_back({{}, {}, slot.start, slot.start});
}

void GivenRoute::allow_misses() {
  if (std::exchange(demand_.may_miss, true)) return;
  demand_.chain_is_exact = false;
  for (std::size_t index = 1; index < demand_.operations.size(); ++index)
    route_.restrict(index, {&kAnyTime, 1});
  demand_.curve.pieces.clear();
  trace_misses();
  // A search for the best slot goes through the pieces backwards, and skips those that cannot be better.
  std::ranges::stable_sort(demand_.curve.pieces, std::greater{}, &CurvePiece::least);
  demand_.find_cheapest();
}

void GivenRoute::trace_misses() {
  std::vector<Seconds> starts = route_.breakpoints();
  if (starts.empty()) return;
  starts.push_back(std::clamp(*demand_.preferred, starts.front(), starts.back()));
  std::ranges::sort(starts);
  int evaluations_left = kCurveEvaluations;
  std::optional<TimingCost> before;
  for (std::size_t index = 0; index < starts.size(); ++index) {
    const auto cost = cost_at(starts[index]);
    if (index > 0) trace_between(starts[index - 1], before, starts[index], cost, evaluations_left);
    before = cost;
  }
  if (before) add_piece({starts.back(), starts.back(), *before, {}});
}

// Under traffic, rounding bends every line a little.
bool GivenRoute::is_near(const TimingCost& one, const TimingCost& other) const {
  const CostEvaluator& costs = route_.type().costs;
  const double seconds = route_.type().travel.has_traffic() ? 2 : 0;
  const double money = kMoneyScale * costs.driving({static_cast<Ticks>(seconds) * kSecond, 0});
  return std::abs(one.violation - other.violation) <= seconds * kSecond && std::abs(one.money - other.money) <= money &&
         one.preference == other.preference;
}

// Adds the starts from `first` up to but without `last`. Between breakpoints the cost is a minimum of
// straight lines, so a stretch whose middle lies on its chord is straight. Any other is halved.
void GivenRoute::trace_between(Seconds first, std::optional<TimingCost> at_first, Seconds last,
                               std::optional<TimingCost> at_last, int& evaluations_left) {
  if (last == first) return;
  const Seconds middle = (first + last) / 2;
  const bool halves = middle > first && evaluations_left-- > 0;
  const auto at_middle = halves ? cost_at(middle) : at_first;
  if (!at_first && !at_middle && !at_last) return;
  if (at_first && at_last) {
    const TimingCost rise = *at_last - *at_first;
    const double run = static_cast<double>(last - first);
    const CurvePiece chord{
        first, last, *at_first, {rise.violation / run, rise.money / run, rise.preference / run}};
    if (!halves || (at_middle && is_near(chord.at(middle), *at_middle))) return add_piece(chord);
  }
  if (!halves) return at_first ? add_piece({first, first, *at_first, {}}) : void();
  trace_between(first, at_first, middle, at_middle, evaluations_left);
  trace_between(middle, at_middle, last, at_last, evaluations_left);
}

void GivenRoute::add_piece(const CurvePiece& piece) {
  std::vector<CurvePiece>& pieces = demand_.curve.pieces;
  const bool goes_on = !pieces.empty() && pieces.back().last == piece.first &&
                       pieces.back().at(piece.first) == piece.at_first && pieces.back().slope == piece.slope;
  goes_on ? void(pieces.back().last = piece.last) : pieces.push_back(piece);
}

std::optional<TimingCost> GivenRoute::cost_at(Seconds start) {
  const auto best = demand_.may_miss ? route_.timing(start) : route_.valid_timing(start);
  if (!best) return std::nullopt;
  TimingCost cost = demand_.cost_of(start, best->cost);
  cost.violation = static_cast<double>(best->miss);
  (plan_mode_ ? cost.money : cost.violation) += kTier * best->broken_rules();
  return cost;
}

void GivenRoute::fix(std::span<const Slot> slots) {
  for (std::size_t index = 1; index < slots.size(); ++index) {
    const Window second = ticks_of(slots[index].start, slots[index].start);
    route_.restrict(index, {&second, 1});
  }
}

// The starts tried are the earliest, and the one that would be best if the later operations had no queue.
void GivenRoute::trace_within(std::span<const DockOperation> operations,
                              std::span<const std::vector<Window>> windows, CostCurve& curve) {
  for (std::size_t index = 1; index < demand_.operations.size(); ++index)
    route_.restrict(index, windows[index], operations[index].pause);
  curve.pieces.clear();
  if (route_.valid_starts(starts_)) demand_.trace(starts_, curve);
  if (!demand_.may_miss || !(curve = curve.within(windows[0])).pieces.empty()) return;
  const CostCurve free = demand_.curve.within(windows[0]);
  if (free.pieces.empty()) return;
  for (const Seconds start : {free.hull().first, free.best_piece().best_start()})
    if (const auto cost = cost_at(start)) curve.pieces.push_back({start, start, *cost, {}});
}

}  // namespace dockvrp
