#include "list_scheduling.hpp"

#include <utility>

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerOperation = 95;

Seconds second_after(Ticks time) { return (time + kSecond - 1) / kSecond; }

// Insertion sort, as only a few items are out of place.
template <class T, class Before>
void sift_last(std::vector<T>& items, std::size_t position, Before before) {
  const T item = items[position];
  for (; position > 0 && before(item, items[position - 1]); --position) items[position] = items[position - 1];
  items[position] = item;
}

}  // namespace

ListScheduler::ListScheduler(DockScheduler& scheduler)
    : scheduler_(&scheduler),
      data_(&scheduler.data()),
      resources_(scheduler.data().calendars.size()),
      listed_(scheduler.data().type_of.size()),
      bookings_(listed_.size()) {}

ListScheduler::OperationClass& ListScheduler::class_for(const DockOperation& operation, double rate) {
  for (OperationClass& among : classes_)
    if (among.crew == operation.crew && among.rate == rate &&
        std::ranges::equal(among.docks, operation.docks))
      return among;
  return classes_.emplace_back(OperationClass{operation.docks, operation.crew, rate});
}

ListScheduler::Outcome ListScheduler::run(TimingCost allowance) {
  reset();
  while (routes_left_ > 0) {
    while (!pending_.empty() && pending_.back().latest_end >= now_) {
      const Request request = pending_.back();
      pending_.pop_back();
      if (request.length > 0)
        enqueue(request);
      else if (!place(request, {request.latest_end}))
        return Outcome::no_room;
    }
    if (const Choice choice = choose(); choice.among) {
      const Request request = with_predecessors(choice.among->queue[choice.position], choice);
      choice.among->queue.erase(choice.among->queue.begin() + choice.position);
      const Seconds start = now_ - request.length;
      if (defer(request, start)) continue;
      if (!place(request, {start, choice.dock})) return Outcome::no_room;
      occupy(choice.dock, start);
      occupy(choice.among->crew, start);
    } else if (routes_left_ > 0) {
      now_ = std::max(next_event(), pending_.empty() ? -kNever : pending_.back().latest_end);
      if (now_ < 0) return Outcome::no_room;
    }
    if (cost_ > allowance) return Outcome::too_dear;
  }
  scheduler_->adopt(bookings_);
  return Outcome::adopted;
}

void ListScheduler::reset() {
  std::erase_if(requests_, [&](const Request& request) {
    return !(listed_[request.vehicle] = scheduler_->has_route(request.vehicle));
  });
  for (const int vehicle : scheduler_->vehicles())
    if (!std::exchange(listed_[vehicle], true)) requests_.push_back({0, 0, 0, vehicle, 0});
  for (std::size_t position = 0; position < requests_.size(); ++position) {
    const Request& request = requests_[position] = last_operation(requests_[position].vehicle);
    bookings_[request.vehicle].slots.resize(request.operation + 1);
    scheduler_->charge(kWorkPerOperation * (request.operation + 1));
    sift_last(requests_, position,
              [](const Request& a, const Request& b) { return a.latest_end < b.latest_end; });
  }
  pending_ = requests_;
  routes_left_ = pending_.size();
  cost_ = {};
  now_ = kNever - 1;
  for (OperationClass& among : classes_) {
    among.queue.clear();
    among.briefest = kNever;
  }
  for (std::size_t calendar = 0; calendar < resources_.size(); ++calendar) {
    resources_[calendar].level = &data_->calendars[calendar].back();
    resources_[calendar].busy_from.clear();
  }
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
  const Seconds earliest = second_after(before.earliest_end);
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

// Operations that can follow each other at once save a changeover by keeping their door. The result is the
// first of them, with the length of all.
ListScheduler::Request ListScheduler::with_predecessors(Request request, const Choice& choice) {
  const Demand& demand = scheduler_->demand(request.vehicle);
  while (request.operation > 0 && data_->changeover(choice.dock) > 0) {
    const Seconds start = now_ - request.length;
    Request earlier = predecessor(request, {start});
    earlier.length += request.length;
    if (earlier.latest_end < start ||
        !std::ranges::count(demand.operations[earlier.operation].docks, choice.dock) ||
        !has_door(choice.dock, earlier.length) || !has_room(choice.among->crew, earlier.length))
      break;
    bookings_[request.vehicle].slots[request.operation] = {start, choice.dock};
    request = earlier;
  }
  return request;
}

// False if the route cannot keep the slot.
bool ListScheduler::place(Request request, Slot slot) {
  const Demand& demand = scheduler_->demand(request.vehicle);
  BookedRoute& booking = bookings_[request.vehicle];
  booking.slots[request.operation] = slot;
  if (request.operation > 0) {
    wait(predecessor(request, slot));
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

// With breaks or several windows, a much earlier start can be better than a slightly earlier one, or be
// the only one left. The loading then comes up again at that time.
bool ListScheduler::defer(Request request, Seconds start) {
  const Demand& demand = scheduler_->demand(request.vehicle);
  const auto ends_earlier = [&](const CurvePiece& piece) { return piece.last < start; };
  if (!demand.chain.empty() || std::ranges::none_of(demand.curve.pieces, ends_earlier)) return false;
  const TimingCost now = demand.curve.at(start).value_or(kUnlimited).without_preference();
  request.latest_end = -kNever;
  for (const CurvePiece& piece : demand.curve.pieces) {
    const Seconds end = piece.last + request.length;
    if (end < now_ && end > request.latest_end && piece.at(piece.last).without_preference() < now) {
      request.latest_end = end;
      request.due = piece.slope.without_preference() < TimingCost{} ? piece.last : piece.first;
    }
  }
  if (request.latest_end >= 0) wait(request);
  return request.latest_end >= 0;
}

void ListScheduler::wait(const Request& request) {
  pending_.insert(std::ranges::upper_bound(pending_, request.latest_end, {}, &Request::latest_end), request);
}

void ListScheduler::enqueue(const Request& request) {
  const Demand& demand = scheduler_->demand(request.vehicle);
  OperationClass& among = class_for(demand.operations[request.operation], demand.per_hour);
  among.briefest = std::min(among.briefest, request.length);
  among.queue.push_back(request);
  sift_last(among.queue, among.queue.size() - 1,
            [](const Request& a, const Request& b) { return a.due < b.due; });
}

ListScheduler::Choice ListScheduler::choose() {
  Choice best;
  for (OperationClass& among : classes_) {
    const auto dock_for = [&](Seconds length) {
      if (!has_room(among.crew, length)) return among.docks.end();
      return std::ranges::find_if(among.docks, [&](int dock) { return has_door(dock, length); });
    };
    if (among.queue.empty() || dock_for(1) == among.docks.end()) continue;
    const auto [position, slack] = most_urgent(among);
    const auto dock = dock_for(among.queue[position].length);
    const double weighted = slack / (among.rate + 1e-3);  // those whose time is free come last
    if (dock != among.docks.end() && weighted < best.slack) best = {&among, position, *dock, weighted};
  }
  return best;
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

bool ListScheduler::has_door(int dock, Seconds length) {
  return dock == kNone || (has_room(dock, length) && has_room(data_->doors[dock].hours, length));
}

bool ListScheduler::has_room(int calendar, Seconds length) {
  if (calendar == kNone) return true;
  Resource& resource = resources_[calendar];
  const Seconds end = now_ + data_->changeover(calendar);
  while (resource.level->time >= end) --resource.level;
  while (!resource.busy_from.empty() && resource.busy_from.back() >= end) resource.busy_from.pop_back();
  std::int64_t busy = std::ssize(resource.busy_from);
  for (const Level* level = resource.level; busy < level->free; --level) {
    if (level->time <= now_ - length) return true;
    while (busy > 0 && resource.busy_from[busy - 1] >= level->time) --busy;
  }
  return false;
}

// The latest time before now at which the resource may have more room.
Seconds ListScheduler::next_change(int calendar) const {
  if (calendar == kNone) return -kNever;
  const Resource& resource = resources_[calendar];
  const Level* level = resource.level;
  const Seconds changeover = data_->changeover(calendar);
  while (level->time >= now_ + changeover) --level;
  for (auto start = resource.busy_from.rbegin(); start != resource.busy_from.rend(); ++start)
    if (*start < now_ + changeover) return std::max(level->time, *start) - changeover;
  return level->time - changeover;
}

Seconds ListScheduler::next_event() const {
  Seconds next = -kNever;
  for (const OperationClass& among : classes_) {
    if (among.queue.empty()) continue;
    next = std::max(next, next_change(among.crew));
    for (const int dock : among.docks)
      if (dock != kNone) next = std::max({next, next_change(dock), next_change(data_->doors[dock].hours)});
  }
  return next;
}

void ListScheduler::occupy(int calendar, Seconds start) {
  if (calendar == kNone) return;
  std::vector<Seconds>& starts = resources_[calendar].busy_from;
  starts.insert(std::ranges::find_if(starts, [&](Seconds other) { return other >= start; }), start);
}

}  // namespace dockvrp
