#include "list_scheduling.hpp"

#include <utility>

namespace dockvrp {

constexpr std::int64_t kWorkPerOperation = 150;

ListScheduler::Outcome ListScheduler::run(TimingCost allowance) {
  reset();
  while (routes_left_ > 0) {
    if (!advance()) return Outcome::no_room;
    if (cost_ > allowance) return Outcome::too_dear;
  }
  scheduler_->adopt(bookings_);
  return Outcome::adopted;
}

void ListScheduler::reset() {
  pending_.clear();
  for (const int vehicle : scheduler_->vehicles()) {
    bookings_[vehicle].slots.resize(pending_.emplace_back(last_operation(vehicle)).operation + 1);
    scheduler_->charge(kWorkPerOperation * std::ssize(bookings_[vehicle].slots));
  }
  std::ranges::stable_sort(pending_, {}, &Request::latest_end);
  routes_left_ = pending_.size();
  cost_ = {};
  now_ = kNever;
  for (OperationClass& among : classes_) {
    among.queue.clear();
    among.briefest = kNever;
  }
  profile_.reset(scheduler_->data());
}

// The route is shortest while its last operation starts between two times: the one from which the route's
// start can follow no later, and the one up to which its end comes no later.
ListScheduler::Request ListScheduler::last_operation(int vehicle) const {
  const Demand& demand = scheduler_->demand(vehicle);
  const Seconds length = demand.operations.back().length;
  if (demand.chain.empty()) return {demand.cheapest.last + length, demand.cheapest.first, length, vehicle, 0};
  const auto& [before, after, first, last] = demand.chain.back();
  const Ticks start_stays = before.latest_start + before.busy, end_stays = after.earliest_end - after.busy;
  const Seconds spare = demand.per_hour > 0 ? 0 : demand.longest - demand.shortest;
  const Seconds earliest = (before.earliest_end + kSecond - 1) / kSecond;
  const Seconds latest = std::min(std::max(std::max(start_stays, end_stays) / kSecond + spare, earliest),
                                  after.latest_start / kSecond);
  const Seconds due =
      demand.per_hour > 0 ? std::max(earliest, std::min(start_stays, end_stays) / kSecond) : earliest;
  return {latest + length, due, length, vehicle, static_cast<int>(demand.chain.size()) - 1};
}

// It is overdue once it moves the route's start. Where time is free, only the hard limit counts.
ListScheduler::Request ListScheduler::predecessor(const Request& request, Slot slot) const {
  const Demand& demand = scheduler_->demand(request.vehicle);
  const int operation = request.operation - 1;
  const auto& [before, link, first, last] = demand.chain[operation];
  for (const DoorChange& change : demand.door_changes)
    if (std::cmp_equal(change.later, request.operation)) slot.start -= demand.pause(change, slot.dock);
  const Ticks latest = std::min(
      {link.latest_start, slot.start * kSecond - link.busy, demand.operations[operation].window.closes});
  const Ticks free_from = demand.per_hour > 0 ? std::min(before.latest_start + before.busy, latest) : 0;
  const Seconds length = demand.operations[operation].length;
  return {latest / kSecond + length, std::max(free_from, before.earliest_end) / kSecond, length,
          request.vehicle, operation};
}

// An operation that takes no time needs no queue. False if its route cannot keep its slot.
bool ListScheduler::enqueue(const Request& request) {
  if (request.length == 0) return place(request, {request.latest_end});
  const Demand& demand = scheduler_->demand(request.vehicle);
  const DockOperation& operation = demand.operations[request.operation];
  auto among = std::ranges::find_if(classes_, [&](const OperationClass& known) {
    return known.crew == operation.crew && known.rate == demand.per_hour &&
           std::ranges::equal(known.docks, operation.docks);
  });
  if (among == classes_.end())
    among = classes_.insert(among, {operation.docks, operation.crew, demand.per_hour});
  among->briefest = std::min(among->briefest, request.length);
  among->queue.insert(std::ranges::upper_bound(among->queue, request.due, {}, &Request::due), request);
  return true;
}

// Takes up one operation, or else goes back to the next time at which one may end. False if one finds no
// room.
bool ListScheduler::advance() {
  Seconds next = pending_.empty() ? -kNever : pending_.back().latest_end;
  if (next >= now_) {
    const Request request = pending_.back();
    pending_.pop_back();
    return enqueue(request);
  }
  std::optional<std::tuple<double, OperationClass*, std::size_t, int>> best;
  for (OperationClass& among : classes_) {
    if (among.queue.empty()) continue;
    const auto [position, slack] = most_urgent(among);
    const Request& request = among.queue[position];
    const auto slot = profile_.nearest_slot(scheduler_->demand(request.vehicle).operations[request.operation],
                                            {0, now_ - request.length}, TieBreak::late);
    if (!slot) return false;
    next = std::max(next, slot->start + request.length);
    const std::tuple choice{slack / (among.rate + 1e-3), &among, position,
                            slot->dock};  // free time comes last
    if (slot->start + request.length == now_ && (!best || choice < *best)) best = choice;
  }
  now_ = next;
  if (!best) return true;
  const auto [_, among, position, dock] = *best;
  const Request request = among->queue[position];
  among->queue.erase(among->queue.begin() + position);
  return place(request, {now_ - request.length, dock});
}

// Among overdue operations the briefest goes first, since it holds up the others least.
std::pair<std::size_t, Seconds> ListScheduler::most_urgent(const OperationClass& among) const {
  std::pair<std::size_t, Seconds> best{among.queue.size() - 1, kNever};
  for (std::size_t position = among.queue.size(); position-- > 0;) {
    const Request& request = among.queue[position];
    if (std::max(among.briefest, now_ - request.due) >= best.second) break;
    const Seconds slack = std::max(request.length, now_ - request.due);
    if (slack < best.second) best = {position, slack};
    if (among.rate == 0) break;  // then the due date is a hard limit
  }
  return best;
}

// False if the route cannot keep the slot.
bool ListScheduler::place(Request request, Slot slot) {
  const Demand& demand = scheduler_->demand(request.vehicle);
  BookedRoute& booking = bookings_[request.vehicle];
  booking.slots[request.operation] = slot;
  profile_.add({&demand.operations[request.operation], 1}, {&slot, 1}, -1);
  if (request.operation > 0) {
    const Request earlier = predecessor(request, slot);
    pending_.insert(std::ranges::upper_bound(pending_, earlier.latest_end, {}, &Request::latest_end),
                    earlier);
    return slot.start >= demand.chain[request.operation].before.earliest_end / kSecond;
  }
  const BookedRoute& present = scheduler_->booking(request.vehicle);
  const bool is_known = !demand.chain.empty() && present.slots == booking.slots;
  const auto cost = is_known ? present.cost : scheduler_->cost_at(demand, booking.slots);
  if (!cost || demand.first_hurried(booking.slots)) return false;
  cost_ = cost_ + (booking.cost = *cost);
  --routes_left_;
  return true;
}

}  // namespace dockvrp
