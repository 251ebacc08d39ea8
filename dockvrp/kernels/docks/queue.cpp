#include "queue.hpp"

#include <queue>

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerCall = 130;

// A vehicle with calls still to make.
struct Turn {
  Seconds rank, ready;
  Call *call, *end;

  bool operator<(const Turn& other) const {  // a heap has the least rank on top
    return std::pair(rank, end[-1].latest) > std::pair(other.rank, other.end[-1].latest);
  }
};

// A limit on the time between two events becomes an earliest time for the first, and a latest for the second.
// The two share what a timing leaves spare.
Ticks halfway(Ticks first, Ticks second, Ticks limit) { return (first + second - limit) / 2; }

bool is_rest(const VehicleType& type, const Visit& visit) {
  return type.rules && visit.kind != EventKind::stop && visit.end - visit.begin >= type.rules->rest_due(true);
}

// When the next rest begins, or else the end.
Ticks end_of_work(const VehicleType& type, std::span<const Visit> visits) {
  return std::find_if(visits.begin(), visits.end() - 1, [&](auto& each) { return is_rest(type, each); })
      ->begin;
}

}  // namespace

void list_calls(const RouteLegs& route, Seconds start, std::span<const Visit> visits,
                std::vector<Call>& calls) {
  const VehicleType& type = *route.type;
  const bool is_timed = !visits.empty();
  const Ticks longest =
      is_timed || type.begun ? std::min(type.max_route_time, kLastSecond) * kSecond : kNever;
  const Ticks max_working = is_timed && type.rules ? type.rules->max_working : kNever;
  calls.assign(1, {route.operations[0], {route.first_loading(), -kNever, route.operations[0].window.closes}});
  Ticks opens = route.operations[0].window.opens;
  if (is_timed)
    opens = calls[0].operation.window.opens =
        std::max({opens, halfway(start * kSecond, visits.back().end, longest),
                  halfway(start * kSecond, end_of_work(type, visits), max_working)});
  Ticks rest_due = opens + max_working - type.driver().worked;
  bool has_part = type.driver().first_part_taken;
  auto own = type.breaks.begin();
  for (const Leg& leg : route.legs) {
    DurationSegment& link = calls.back().link;
    for (; is_timed && visits[0].kind != EventKind::stop; visits = visits.subspan(1)) {
      const auto& [kind, drive, arrival, begin, end] = visits[0];
      const bool is_own = kind == EventKind::own_break;
      const Window window = is_own ? windows_from(own++->windows, begin) : Window{0, kNever};
      const Ticks enough = is_own ? kNever : type.rules->rest_due(has_part);  // an added break may stretch
      auto pause = DurationSegment::visit(window, std::min(end - begin, enough));
      if (has_part = !is_rest(type, visits[0]); !has_part) {
        pause.earliest_end =
            std::max(pause.earliest_end, halfway(end, end_of_work(type, visits.subspan(1)), max_working));
        pause.latest_start =
            std::min(window.closes, std::exchange(rest_due, pause.earliest_end + max_working));
      }
      link.extend(drive, pause);
    }
    Window window = windows_from(leg.windows, is_timed ? visits[0].begin : 0);
    if (&leg == &route.legs.back()) window.closes = std::min({window.closes, rest_due, opens + longest});
    const bool is_call =
        calls.size() < route.operations.size() && &route.legs[route.operations[calls.size()].leg] == &leg;
    link.extend(is_timed ? visits[0].drive : leg.drive,
                DurationSegment::visit(window, is_call ? 0 : leg.stay));
    if (is_call) calls.push_back({route.operations[calls.size()], {leg.stay, -kNever, window.closes}});
    visits = visits.subspan(is_timed);
  }
  Ticks latest = kNever;
  for (auto call = calls.rbegin(); call != calls.rend(); ++call)
    call->latest = (latest = std::min(call->link.latest_start, latest - call->link.busy)) / kSecond;
}

Seconds DoorQueue::shortage(const ProblemData& data, std::vector<std::vector<Call>>& routes, double most) {
  profile_.reset(data);
  std::priority_queue<Turn> coming, waiting;  // by when they are ready, and by when they must be done
  for (std::vector<Call>& calls : routes)
    if (!calls.empty()) {
      const Seconds ready = calls[0].operation.window.opens / kSecond;
      coming.push({ready, ready, calls.data(), calls.data() + calls.size()});
    }
  Seconds now = 0, lacking = 0;
  while (lacking <= most && !(coming.empty() && waiting.empty())) {
    for (; !coming.empty() && (waiting.empty() || coming.top().ready <= now); coming.pop()) {
      const auto [_, ready, call, end] = coming.top();
      now = std::max(now, ready);
      waiting.push({call->latest + call->operation.length, ready, call, end});
    }
    auto [due, ready, call, end] = waiting.top();
    DockOperation operation = call->operation;
    // A vehicle that unloads and can load at once saves a changeover by keeping its door.
    const bool stays = call + 1 != end && !operation.docks.empty() &&
                       data.changeover(operation.docks[0]) > 0 &&
                       call->link.end(now * kSecond) == (now + operation.length) * kSecond &&
                       std::ranges::equal(operation.docks, call[1].operation.docks);
    if (stays) operation.length += call[1].operation.length;
    any_start_.pieces.assign(1, {stays ? now : ready, kLastSecond, {}, {}});
    const auto found = profile_.best_slot(operation, any_start_, TieBreak::early);
    const Slot free = found ? found->first : Slot{call->latest + operation.length};
    now = std::max(now, std::min(free.start, due));
    if (!coming.empty() && coming.top().ready <= now) continue;  // that one may be more urgent
    waiting.pop();
    work += kWorkPerCall;
    call->slot = {std::min(free.start, call->latest), free.dock};
    const Seconds late = std::min(free.start - call->slot.start, operation.length);
    lacking += late;
    if ((operation.length -= late) > 0) profile_.add({&operation, 1}, {&free, 1}, -1);
    if (stays) call[1].slot = {call->slot.start + call->operation.length, free.dock}, ++call;
    ready = (call->link.end(call->slot.start * kSecond) + kSecond - 1) / kSecond;
    if (++call != end) coming.push({ready, ready, call, end});
  }
  return lacking;
}

}  // namespace dockvrp
