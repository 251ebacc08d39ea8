#include "forward_scheduling.hpp"

#include "params.hpp"

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerOperation = 130;

}  // namespace

ForwardScheduler::ForwardScheduler(DockScheduler& scheduler)
    : scheduler_(&scheduler),
      profile_(scheduler.data()),
      ranks_(scheduler.data().type_of.size()),
      bookings_(ranks_.size()) {}

bool ForwardScheduler::run(TimingCost allowance) {
  adopted_ = false;
  for (const int vehicle : scheduler_->vehicles()) rank_operations(vehicle);
  for (int tries = 0; tries < kDocks.forward_tries; ++tries) {
    const auto late = first_without_room();
    if (!late) return price(allowance);
    const Demand& demand = scheduler_->demand(late->vehicle);
    const Seconds latest = demand.chain.empty() ? demand.cheapest.last : demand.chain[late->operation].latest;
    // If the vehicle itself is not back in time, its operation before is the one to move.
    const int operation = late->operation - (late->operation > 0 && late->ready > latest);
    Seconds& rank = ranks_[late->vehicle][operation];
    rank = std::min(rank, latest) -
           static_cast<Seconds>(random_.uniform() * demand.operations[operation].length);
  }
  return false;
}

// An operation without a slot is due between the last start that does not delay its route, and its latest.
void ForwardScheduler::rank_operations(int vehicle) {
  const Demand& demand = scheduler_->demand(vehicle);
  std::vector<Seconds>& ranks = ranks_[vehicle];
  ranks.clear();
  for (const Slot& slot : scheduler_->booking(vehicle).slots) ranks.push_back(slot.start);
  if (!ranks.empty()) return;
  if (demand.chain.empty()) ranks.push_back(demand.cheapest.first);
  for (const Precedence& step : demand.chain) {
    const Seconds free_until = (step.after.earliest_end - step.after.busy) / kSecond;
    const Seconds due = std::min(std::max(free_until, step.earliest), step.latest);
    const double share = random_.uniform();
    ranks.push_back(due + static_cast<Seconds>(share * share * (step.latest - due)));
  }
}

std::optional<ForwardScheduler::Request> ForwardScheduler::first_without_room() {
  profile_.rebuild();
  heap_.clear();
  for (const int vehicle : scheduler_->vehicles()) {
    bookings_[vehicle].slots.clear();
    heap_.push_back({ranks_[vehicle][0], 0, vehicle, 0});
  }
  std::make_heap(heap_.begin(), heap_.end());
  while (!heap_.empty()) {
    std::pop_heap(heap_.begin(), heap_.end());
    const Request request = heap_.back();
    heap_.pop_back();
    scheduler_->charge(kWorkPerOperation);
    const auto slot = slot_for(request);
    if (!slot) return request;
    const Demand& demand = scheduler_->demand(request.vehicle);
    profile_.add(demand.operations[request.operation], *slot, -1);
    bookings_[request.vehicle].slots.push_back(*slot);
    if (const int next = request.operation + 1; next < std::ssize(demand.operations)) {
      const Ticks ready = demand.chain[request.operation].link.end(slot->start * kSecond);
      heap_.push_back(
          {ranks_[request.vehicle][next], (ready + kSecond - 1) / kSecond, request.vehicle, next});
      std::push_heap(heap_.begin(), heap_.end());
    }
  }
  return std::nullopt;
}

// A route's first loading starts its paid time, so it comes no earlier than its rank unless it has to.
std::optional<Slot> ForwardScheduler::slot_for(const Request& request) {
  const Demand& demand = scheduler_->demand(request.vehicle);
  if (demand.chain.empty()) {
    const auto best = profile_.best_slot(demand.operations[0], demand.curve, TieBreak::early);
    return best ? std::optional(best->first) : std::nullopt;
  }
  const Precedence& step = demand.chain[request.operation];
  const Seconds earliest = std::max(request.ready, step.before.earliest_end / kSecond);
  const Seconds wish =
      request.operation > 0 ? earliest : std::min(std::max(request.rank, earliest), step.latest);
  const auto slot = fit(request, wish, step.latest, TieBreak::early);
  return slot || wish == earliest ? slot : fit(request, earliest, wish, TieBreak::late);
}

std::optional<Slot> ForwardScheduler::fit(const Request& request, Seconds first, Seconds last, TieBreak end) {
  const Demand& demand = scheduler_->demand(request.vehicle);
  flat_.pieces.assign(1, {first, last, {}, {}});
  const auto best = profile_.best_slot(demand.operations[request.operation], flat_, end);
  return best ? std::optional(best->first) : std::nullopt;
}

// False if a route cannot keep its slots after all.
bool ForwardScheduler::price(TimingCost allowance) {
  TimingCost total;
  for (const int vehicle : scheduler_->vehicles()) {
    const BookedRoute& present = scheduler_->booking(vehicle);
    BookedRoute& booking = bookings_[vehicle];
    const auto cost = present.slots == booking.slots
                          ? present.cost
                          : scheduler_->cost_at(scheduler_->demand(vehicle), booking.slots);
    if (!cost) return false;
    total = total + (booking.cost = *cost);
    if (total > allowance) return true;
  }
  scheduler_->adopt(bookings_);
  return adopted_ = true;
}

}  // namespace dockvrp
