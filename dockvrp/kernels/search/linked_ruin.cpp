// What follows the removal of strings in a trial on linked routes. ruin.cpp has the same moves for all rules.
#include "ruin.hpp"

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerMatchedLeg = 8;

const LinkedRoutes::Leg& leg_at(const LinkedRoutes& routes, int vehicle, Sequence stops, int leg) {
  return routes.leg(leg == 0 ? routes.start_of(vehicle) : stops[leg - 1]);
}

// As `Ruin::matching_leg`. If the other route is `reversed`, its legs still count in their present order.
int matching_leg(const LinkedRoutes& routes, const LinkedRoutes::Leg& own, int vehicle, Sequence stops,
                 bool reversed) {
  const VehicleType& type = *routes.ring(own.vehicle).type;
  std::pair<Ticks, int> best{kNever, 0};
  for (int leg = 0; leg <= std::ssize(stops); ++leg) {
    const LinkedRoutes::Leg& other = leg_at(routes, vehicle, stops, leg);
    const Ticks there = type.travel.least_time(own.from, reversed ? other.from : other.to),
                back = type.travel.least_time(reversed ? other.to : other.from, own.to);
    const Ticks late =
        std::max<Ticks>(0, own.ready + there - other.due) + std::max<Ticks>(0, other.ready + back - own.due);
    best = std::min(best, {there + back - other.drive + (routes.has_ordering_windows() ? late : 0), leg});
  }
  return best.second;
}

}  // namespace

void Ruin::reshape(LinkedRoutes& routes) {
  const bool may_reverse = !routes.has_ordering_windows();
  if (cuts_.size() > 1 && random_->chance(params_->tail_swap_chance))
    swap_tails(routes, cuts_[0], cuts_[1 + random_->below(cuts_.size() - 1)].vehicle,
               may_reverse && random_->chance(params_->reversed_tail_chance));
  else if (may_reverse && random_->chance(params_->reversal_chance))
    reverse(routes, random_->pick(cuts_));
  if (solution_->data().types.size() > 1 && random_->chance(params_->vehicle_change_chance))
    change_vehicle(routes, random_->pick(cuts_).vehicle);
}

void Ruin::swap_tails(LinkedRoutes& routes, Cut cut, int partner, bool reverses_partner) {
  routes.read_stops(cut.vehicle, kept_);
  routes.read_stops(partner, other_kept_);
  if (kept_.empty() || other_kept_.empty()) return;
  const int leg = std::min<int>(cut.leg, kept_.size());
  int other_leg = dockvrp::matching_leg(routes, leg_at(routes, cut.vehicle, kept_, leg), partner, other_kept_,
                                        reverses_partner);
  solution_->charge(kWorkPerMatchedLeg * std::ssize(other_kept_));
  if (reverses_partner) {
    std::ranges::reverse(other_kept_);
    other_leg = static_cast<int>(other_kept_.size()) - other_leg;
  }
  const Sequence own(kept_), other(other_kept_);
  if (splice(routes, cut.vehicle, own.first(leg), other.subspan(other_leg), spliced_[0]) &&
      splice(routes, partner, other.first(other_leg), own.subspan(leg), spliced_[1]))
    routes.exchange(cut.vehicle, spliced_[0], partner, spliced_[1]);
}

// A head and a tail, less the stops at the join that keep them from fitting.
bool Ruin::splice(const LinkedRoutes& routes, int vehicle, Sequence head, Sequence tail,
                  std::vector<int>& stops) {
  const VehicleType& type = *routes.ring(vehicle).type;
  Load excess = type.capacity.empty() ? 0 : -type.capacity[0];
  for (const Sequence part : {head, tail})
    for (const int task : part) excess += routes.stop(task).amount[0];
  const auto is_late = [&] {
    if (!routes.has_ordering_windows() || head.empty() || tail.empty()) return false;
    const LinkedRoutes::Leg &last = routes.leg(head.back()),
                            &way_in = routes.leg(routes.leg(tail[0]).previous);
    return last.ready + type.travel.least_time(last.from, way_in.to) > way_in.due;
  };
  for (int dropped = 0; excess > 0 || is_late(); ++dropped) {
    if (dropped == params_->most_dropped_at_join) return false;
    const bool from_head = tail.empty() || (!head.empty() && random_->chance(0.5));
    excess -= routes.stop(from_head ? head.back() : tail.front()).amount[0];
    from_head ? head = head.first(head.size() - 1) : tail = tail.subspan(1);
  }
  stops.assign(head.begin(), head.end());
  stops.insert(stops.end(), tail.begin(), tail.end());
  return true;
}

// Reverses the stops before the cut, those after it, or all.
void Ruin::reverse(LinkedRoutes& routes, Cut cut) {
  routes.read_stops(cut.vehicle, kept_);
  const auto middle = kept_.begin() + std::min<int>(cut.leg, kept_.size());
  const int part = random_->below(3);
  std::reverse(part == 1 ? middle : kept_.begin(), part == 0 ? middle : kept_.end());
  routes.clear(cut.vehicle);
  routes.fill(cut.vehicle, kept_);
}

void Ruin::change_vehicle(LinkedRoutes& routes, int vehicle) {
  const int other = other_vehicle(solution_->route(vehicle));
  if (other == kNone || other == vehicle) return;
  routes.read_stops(vehicle, kept_);
  routes.read_stops(other, other_kept_);
  routes.exchange(vehicle, other_kept_, other, kept_);
}

}  // namespace dockvrp
