#include "demand.hpp"

#include "../timing/fixed_route.hpp"

namespace dockvrp {
namespace {

// The visit in the window that it uses, and no later than it is. A driving break may stretch, so only its
// least length counts.
DurationSegment segment_of(const VehicleType& type, const Visit& visit, std::span<const Window> windows,
                           const Lateness* lateness) {
  if (visit.kind == EventKind::driving_break) return {std::min(visit.end - visit.begin, type.rules->rest)};
  const auto used = std::ranges::lower_bound(windows, visit.begin, {}, &Window::closes);
  Window window = used == windows.end() ? windows.back() : *used;
  if (lateness) window.closes = std::min(window.closes, std::max(lateness->due, visit.arrival));
  return DurationSegment::visit(window, visit.end - visit.begin);
}

// A share of a route's cost. Traffic makes all starts differ a little, which must not narrow the best ones.
constexpr double kNegligible = 2e-4;

void level(CostCurve& curve, double negligible) {
  for (CurvePiece& piece : curve.pieces)
    if (std::max(piece.at_first.money, piece.at(piece.last).money) <= negligible)
      piece.at_first.money = piece.slope.money = 0;
}

// The latest of those that cost least.
Seconds best_start(const CostCurve& curve) {
  const auto rank = [](const CurvePiece& piece) {
    return std::pair(piece.least(), piece.slope != TimingCost{});
  };
  const CurvePiece best = std::ranges::min(curve.pieces, {}, rank);
  return best.slope > TimingCost{} ? best.first : best.last;
}

}  // namespace

void Demand::describe(RouteEvaluator& evaluator, Sequence route_stops, const CostCurve& starts) {
  const RouteLegs& route = evaluator.route();
  type = route.type;
  take_operations(route);
  least_money = starts.least.money;
  shortest = static_cast<Seconds>(starts.least.preference);
  longest = type->max_route_time;
  per_hour = timing_cost(type->costs, shortest + 1).money - timing_cost(type->costs, shortest).money;
  trace(starts, curve);
  if (type->travel.has_traffic()) level(curve, kNegligible * starts.least_cost() * kMoneyScale);
  find_cheapest();
  chain.resize(operations.size() > 1 ? operations.size() : 0);
  if (chain.empty()) return;
  stops.assign(route_stops.begin(), route_stops.end());
  using enum Feature;
  constexpr Features kSupported{setups, several_windows, releases,       pickups,         shipments,
                                trips,  depot_loop,      avoidable_wait, first_trip_wait, overtime};
  chain_is_exact = type->features.within(kSupported) &&
                   std::ranges::all_of(route.legs, [](const Leg& leg) { return leg.windows.size() == 1; });
  bound_chain(route);
  if (!chain_is_exact) link_chain(route, evaluator.schedule(best_start(starts)));
  const Seconds earliest = starts.hull().first;
  chain[0].before = DurationSegment::visit({earliest * kSecond, operations[0].window.closes}, 0);
  for (std::size_t next = 1; next < chain.size(); ++next)
    chain[next].before = chain[next - 1].before.then(0, chain[next - 1].link);
}

// Where no group takes both of two such operations, the pause between them is certain.
void Demand::take_operations(const RouteLegs& route) {
  data = &route.data();
  operations = route.operations;
  door_changes.clear();
  for (std::size_t later = 1; later < operations.size(); ++later) {
    const std::span<const int> docks = operations[later].docks;
    if (docks.empty()) continue;
    const auto [quickest, slowest] =
        std::ranges::minmax(docks, {}, [&](int dock) { return data->changeover(dock); });
    Ticks between = 0;
    for (int earlier = later - 1, leg = operations[later].leg; earlier >= 0; --earlier) {
      for (; leg > operations[earlier].leg; --leg)
        between += route.legs[leg].drive + (leg < operations[later].leg ? route.legs[leg].stay : 0);
      const DoorChange change{static_cast<std::size_t>(earlier), later, between / kSecond};
      const DockOperation& other = operations[earlier];
      if (pause(change, slowest) == 0) break;
      if (other.place != operations[later].place || other.length == 0) continue;
      if (docks.size() > 1 || !std::ranges::equal(docks, other.docks)) door_changes.push_back(change);
      if (std::ranges::find_first_of(docks, other.docks) == docks.end())
        operations[later].pause = pause(change, quickest);
      break;
    }
  }
}

bool Demand::hurries(const DoorChange& change, std::span<const Slot> slots) const {
  const Slot from = slots[change.earlier], to = slots[change.later];
  return from.dock != to.dock &&
         to.start < from.start + operations[change.earlier].length + data->changeover(to.dock);
}

const DoorChange* Demand::first_hurried(std::span<const Slot> slots) const {
  for (const DoorChange& change : door_changes)
    if (hurries(change, slots)) return &change;
  return nullptr;
}

void Demand::find_cheapest() {
  TimingCost least = kUnlimited;
  for (const CurvePiece& piece : curve.pieces) least = std::min(least, piece.least().without_preference());
  cheapest = {kNever, -kNever};
  for (const CurvePiece& piece : curve.pieces)
    for (const Seconds start : {piece.first, piece.last})
      if (piece.at(start).without_preference() == least)
        cheapest = {std::min(cheapest.first, start), std::max(cheapest.last, start)};
}

TimingCost Demand::cost_of(Seconds start, const TimingCost& timed) const {
  return {0, timed.money - least_money,
          preferred ? std::abs(start - *preferred) : timed.preference - shortest};
}

Interval Demand::starts_of(std::size_t operation) const {
  if (operation > 0)
    return may_miss ? Interval{0, kLastSecond} : Interval{chain[operation].earliest, chain[operation].latest};
  return curve.hull();
}

void Demand::add_later_starts(std::span<const Visit> visits, std::vector<Slot>& slots) const {
  int leg = 0;
  for (const Visit& visit : visits)
    if (visit.kind == EventKind::stop && slots.size() < operations.size() &&
        leg++ == operations[slots.size()].leg)
      slots.push_back({visit.begin / kSecond});
}

void Demand::trace(const CostCurve& starts, CostCurve& traced) const {
  traced.pieces.clear();
  for (const CurvePiece& piece : starts.pieces) {
    const auto add = [&](Seconds first, Seconds last, double preference) {
      traced.pieces.push_back(
          {first, last, cost_of(first, piece.at(first)), {0, piece.slope.money, preference}});
    };
    const Seconds wish = std::clamp(preferred.value_or(0), piece.first, piece.last);
    if (piece.first < wish) add(piece.first, wish, -1);
    if (wish < piece.last || piece.first == wish)
      add(wish, piece.last, preferred ? 1 : piece.slope.preference);
  }
}

// The links without breaks, and the earliest and latest starts that follow from them.
void Demand::bound_chain(const RouteLegs& route) {
  Ticks earliest = operations[0].window.opens;
  for (std::size_t index = 0; index < chain.size(); ++index) {
    const bool is_last = index + 1 == chain.size();
    const int end = is_last ? static_cast<int>(route.legs.size()) - 1 : operations[index + 1].leg;
    DurationSegment link{operations[index].length * kSecond, -kNever, operations[index].window.closes};
    for (int leg = operations[index].leg + 1; leg <= end; ++leg) {
      const Leg& next = route.legs[leg];
      link.extend(next.drive,
                  DurationSegment::visit(windows_from(next.windows, 0), leg < end ? next.stay : 0));
    }
    chain[index].link = link;
    chain[index].earliest = earliest / kSecond;
    earliest = link.end(earliest);
  }
  Ticks latest = kNever;
  for (auto operation = chain.rbegin(); operation != chain.rend(); ++operation) {
    latest = std::min(operation->link.latest_start, latest - operation->link.busy);
    operation->latest = latest / kSecond;
  }
}

void Demand::link_chain(const RouteLegs& route, const std::vector<Visit>& visits) {
  std::size_t index = 0, breaks = 0;
  int leg = 0;
  DurationSegment link{route.first_loading()};
  for (const Visit& visit : visits) {
    const bool is_stop = visit.kind == EventKind::stop;
    if (is_stop && index + 1 < chain.size() && leg == operations[index + 1].leg) {
      const DurationSegment stop =
          segment_of(*type, visit, route.legs[leg].windows, route.legs[leg].lateness);
      chain[index++].link = link.then(visit.drive, {0, stop.earliest_end - stop.busy, stop.latest_start});
      link = {stop.busy, -kNever, stop.latest_start};
    } else {
      const bool is_own = visit.kind == EventKind::own_break;
      link.extend(visit.drive,
                  segment_of(*type, visit, is_own ? type->breaks[breaks++].windows : route.legs[leg].windows,
                             is_stop ? route.legs[leg].lateness : nullptr));
    }
    leg += is_stop;
  }
  chain[index].link = link;
}

}  // namespace dockvrp
