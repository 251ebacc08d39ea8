// The ruins that differ on linked routes.
#include "ruin.hpp"

namespace dockvrp {

// As `swap_tails`. Without windows a route can run either way, so the other one is sometimes reversed first.
void Ruin::swap_linked_tails(LinkedRoutes& routes, Cut cut, int partner) {
  routes.read_stops(cut.vehicle, kept_);
  routes.read_stops(partner, other_kept_);
  if (kept_.empty() || other_kept_.empty()) return;
  const bool reverses = !routes.has_windows() && random_->chance(params_->reversal_chance);
  const VehicleType& type = *routes.ring(cut.vehicle).type;
  const auto node_of = [&](int vehicle, Sequence stops, int leg) {
    return leg == 0 ? routes.start_of(vehicle) : stops[leg - 1];
  };
  const int leg = std::min<int>(cut.leg, kept_.size());
  const LinkedRoutes::Leg& own = routes.leg(node_of(cut.vehicle, kept_, leg));
  const auto misfit = [&](int index) {
    const LinkedRoutes::Leg& other = routes.leg(node_of(partner, other_kept_, index));
    const Ticks there = type.drive(own.from, reverses ? other.from : other.to),
                back = type.drive(reverses ? other.to : other.from, own.to);
    const Ticks late =
        std::max<Ticks>(0, own.ready + there - other.due) + std::max<Ticks>(0, other.ready + back - own.due);
    return there + back - other.drive + (routes.has_windows() ? late : 0);
  };
  std::pair<Ticks, int> best{kNever, 0};
  for (int index = 0; index <= std::ssize(other_kept_); ++index)
    best = std::min(best, {misfit(index), index});
  int other_leg = best.second;
  if (reverses) {
    std::ranges::reverse(other_kept_);
    other_leg = static_cast<int>(other_kept_.size()) - other_leg;
  }
  solution_->charge(8 * std::ssize(other_kept_));
  const Sequence first(kept_), second(other_kept_);
  if (!splice_linked(routes, cut.vehicle, first.first(leg), second.subspan(other_leg), reverses,
                     spliced_[0]) ||
      !splice_linked(routes, partner, second.first(other_leg), first.subspan(leg), reverses, spliced_[1]))
    return;
  routes.clear(cut.vehicle);
  routes.clear(partner);
  routes.fill(cut.vehicle, spliced_[0]);
  routes.fill(partner, spliced_[1]);
}

// A head and a tail, less the stops at the join that keep them from fitting.
bool Ruin::splice_linked(const LinkedRoutes& routes, int vehicle, Sequence head, Sequence tail, bool,
                         std::vector<int>& stops) {
  const VehicleType& type = *routes.ring(vehicle).type;
  Load excess = type.capacity.empty() ? 0 : -type.capacity[0];
  for (const Sequence part : {head, tail})
    for (const int task : part) excess += routes.stop(task).amount[0];
  const auto is_late = [&] {
    if (!routes.has_windows() || head.empty() || tail.empty()) return false;
    const LinkedRoutes::Leg &last = routes.leg(head.back()),
                            &way_in = routes.leg(routes.leg(tail[0]).previous);
    return last.ready + type.drive(last.from, way_in.to) > way_in.due;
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

void Ruin::change_linked_vehicle(LinkedRoutes& routes, int vehicle) {
  const int other = other_vehicle(solution_->route(vehicle));
  if (other == kNone || other == vehicle) return;
  routes.read_stops(vehicle, kept_);
  routes.read_stops(other, other_kept_);
  routes.clear(vehicle);
  routes.clear(other);
  routes.fill(vehicle, other_kept_);
  routes.fill(other, kept_);
}

}  // namespace dockvrp
