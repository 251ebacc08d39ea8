#include "visits.hpp"

#include <tuple>

#include "cost_curve.hpp"

namespace dockvrp {
namespace {

// The events of a label in order. A break also leaves the driving that later breaks on its leg must leave.
std::vector<Event> events_of(const std::vector<Event>& log, int last) {
  std::vector<Event> events;
  Ticks left = 0;
  for (int index = last; index != kNone; index = log[index].previous) {
    Event& event = events.emplace_back(log[index]);
    if (event.kind == EventKind::stop)
      left = 0;
    else
      event.drive = left = std::max(left, event.drive);
    left += std::max<Ticks>(event.follows, 0);
  }
  std::ranges::reverse(events);
  return events;
}

// Whether a break is taken as soon as it may be, rather than as far along its leg as it may be. The first
// part of a split break stays with the stop or rest that it precedes.
bool is_taken_early(const Event& event, const Event& next) {
  if (event.rests || event.tops_up) return false;
  return event.kind == EventKind::own_break || (next.kind == EventKind::own_break && !next.rests);
}

std::vector<Visit> earliest_visits(const std::vector<Event>& events, Ticks departure, Ticks halted) {
  std::vector<Visit> visits;
  Ticks clock = departure, left = 0;
  for (auto event = events.begin(); event != events.end(); ++event) {
    if (event == events.begin() || event[-1].kind == EventKind::stop)
      left = std::ranges::find(event, events.end(), EventKind::stop, &Event::kind)->drive;
    Ticks drive = left;
    if (event->follows != kNone) {
      drive = event->follows;
    } else if (event->kind != EventKind::stop) {
      drive -= event->drive;
      if (is_taken_early(*event, event[1])) drive = std::clamp<Ticks>(event->release - clock, 0, drive);
    }
    left -= drive;
    const Ticks arrival = clock + drive, begin = std::max(arrival, event->release);
    if (drive > 0) halted = arrival;
    clock = event->tops_up ? std::max(begin, halted + event->length) : begin + event->length;
    visits.push_back({event->kind, drive, arrival, begin, clock});
  }
  return visits;
}

// Ends each rest later until the work after it is short enough, and extends it over the waiting that
// follows on the spot. Returns whether any moved. Rests only ever move as far as they must, so repeating
// this ends at the timing that the label promised.
bool delay_rests(std::vector<Event>& events, const std::vector<Visit>& visits, Ticks max_working) {
  bool moved = false;
  Ticks off_duty = visits.back().end;
  for (auto index = std::ssize(events) - 2; index >= 0; --index) {
    Event& event = events[index];
    if (!event.rests) continue;
    Ticks needed_end = off_duty - max_working;
    if (event.kind == EventKind::driving_break && visits[index + 1].drive == 0)
      needed_end = std::max(needed_end, visits[index + 1].begin);
    if (needed_end > visits[index].end) {
      event.release = needed_end - event.length;
      moved = true;
    }
    off_duty = event.kind == EventKind::driving_break ? visits[index].arrival : visits[index].begin;
  }
  return moved;
}

// An added break is extended rather than waited for. A top-up appears only if it takes time.
std::vector<Visit> as_reported(const std::vector<Event>& events, const std::vector<Visit>& visits) {
  std::vector<Visit> reported;
  Ticks drive = 0;
  for (std::size_t index = 0; index < visits.size(); ++index) {
    Visit visit = visits[index];
    visit.drive = drive += visit.drive;
    if (visit.kind == EventKind::driving_break)
      visit.begin = std::max(visit.arrival, visit.end - events[index].longest);
    if (events[index].tops_up && visit.end == visit.arrival) continue;
    reported.push_back(visit);
    drive = 0;
  }
  return reported;
}

}  // namespace

std::vector<Visit> visits_of(const VehicleType& type, const std::vector<Label>& labels,
                             const std::vector<Event>& log, Ticks departure) {
  const auto rank = [&](const Label& label) {
    const Ticks end = label.clock()(label.first);
    const Seconds start = label.first / kSecond;
    return std::tuple(timing_cost(type.costs, end / kSecond - start).money + label.late(start), end,
                      label.added_parts);
  };
  std::vector<Event> events = events_of(log, std::ranges::min(labels, {}, rank).event);
  const Ticks halted = departure - type.driver().standing;
  std::vector<Visit> visits = earliest_visits(events, departure, halted);
  if (!type.rules) return visits;
  while (delay_rests(events, visits, type.rules->max_working))
    visits = earliest_visits(events, departure, halted);
  return as_reported(events, visits);
}

}  // namespace dockvrp
