// LabelSet: where a label takes the vehicle's own breaks.
#include "labels.hpp"

namespace dockvrp {

// For a label that arrives without waiting: whether its next own break is as good just after the stop.
bool LabelSet::own_break_can_follow(const Label& label) const {
  if (!breaks_can_wait_) return false;
  const Break& own = type_->breaks[label.breaks_taken];
  const Window window = own.windows[0];
  Ticks latest = label.clock()(label.last) + leg_->stay;  // at which the break would have to begin
  if (label.regulated) {
    const Ticks worked = highest(label.worked, label);
    const Ticks first_part = splits() && !label.first_part_taken ? rules_.first_part : 0;
    if (worked + leg_->stay + first_part + own.service > rules_.max_working) return false;
    // The last rest may yet be extended. A rest may replace the wait for the break, or make it a first part.
    const Ticks offset = std::max(label.work_offset.flat, label.work_offset.falling - label.last);
    latest = std::max(latest, std::min(worked - offset, latest_begin_) + leg_->stay);
    const bool waits = label.clock()(label.first) + leg_->stay < window.opens;
    if (splits() || waits)
      latest = std::max(latest, (splits() ? latest : std::min(latest, window.opens)) + time_to_rest_);
  }
  if (latest > window.closes) return false;
  const bool is_last = label.breaks_taken + 1 == std::ssize(type_->breaks);
  return is_last ||
         std::max(latest, window.opens) + own.service + time_to_rest_ <= (&own)[1].windows[0].opens;
}

// Takes the next own break on this stretch, except for starts that finish the stop before its window opens.
void LabelSet::try_own_break(const Label& label, const Stretch& stretch, const Arrival& arrival) {
  const Break& own = type_->breaks[label.breaks_taken];
  if (!leg_->allows(label.breaks_taken)) return;
  Interval starts = label;
  for (const Window& window : own.windows) {
    if (window.opens + own.service + stretch.beyond > std::min(latest_begin_, label.last + longest_)) return;
    const Ticks last = std::min(starts.last, window.closes + stretch.drive - label.busy);
    if (std::max(label.earliest - stretch.drive, stretch.ready) > window.closes || last < starts.first)
      continue;
    // Calls `action` for the starts that do not finish the stop by `time`.
    const auto unless_done_by = [&](Ticks time, auto action) {
      Interval done = arrival.served;
      if (last_leg_ || !breaks_can_wait_ || !narrow(done, arrival.done, time)) done = kNoStarts;
      if (done.first > starts.first || done.last < last)
        for_other_starts(restricted(label, {starts.first, last}), done, action);
    };
    unless_done_by(window.opens, [&](const Label& due) { take_own_break(due, stretch, window); });
    if (label.regulated && stretch.beyond == 0)
      unless_done_by(window.opens - time_to_rest_,
                     [&](const Label& due) { prepare_own_break(due, stretch, window, arrival.unhindered); });
    if (&window == &own.windows.back()) return;
    // Without rules, the earliest window is best. With them it is best for starts that have time to rest
    // before it, and to finish the stretch and rest again before the next one opens.
    if (!label.regulated) {
      starts.first = last + 1;
      continue;
    }
    const Ticks drive = stretch.drive + stretch.beyond, rested_by = window.closes - time_to_rest_;
    const Ticks rests = 2 + drive / std::max(std::min(rules_.max_driving, rules_.max_working), kSecond);
    if (std::max(label.earliest - stretch.drive, stretch.ready) <= rested_by &&
        own.service <= rules_.max_working &&
        time_to_rest_ <= ((&window)[1].opens - window.closes - own.service - drive) / rests)
      starts.first = std::max(starts.first, rested_by + stretch.drive - label.busy + 1);
  }
}

// Tries what may come just before an own break. Starts outside `unhindered` try a rest in any case.
void LabelSet::prepare_own_break(const Label& label, const Stretch& stretch, Window window,
                                 Interval unhindered) {
  const Ticks length = type_->breaks[label.breaks_taken].service;
  const bool rests = length >= rest_length(label);
  if (rules_.stops_count && !rests && stretch.drive > 0) halt_for_own_break(label, stretch, window);
  if (splits() && !rests && !label.first_part_taken) {
    // A first part makes the break a rest, or replaces waiting for a break that is itself too short.
    Label split = label;
    const bool helps = length >= rules_.second_part ||
                       (length < rules_.first_part && be_done_by(split, window.opens + stretch.drive - 1));
    if (Stretch after = stretch; helps && add_first_part(split, after)) take_own_break(split, after, window);
  }
  // A rest is better after the break, unless it replaces waiting, the break would exceed the limit of
  // work, or the break is wanted as the first part of the next rest.
  const bool more_follow = label.breaks_taken + 1 < std::ssize(type_->breaks);  // they may bring it forward
  Interval later = not_before(label, window.opens + (more_follow ? stretch.drive : 0));
  if (!rests) narrow(later, label.worked + length, rules_.max_working);
  const bool as_good_after = label.first_part_taken ? rests && rules_.first_part <= rules_.second_part
                                                    : rules_.first_part + rules_.second_part <= rules_.rest;
  if ((length >= rules_.first_part && !as_good_after) || prefers_parts(label)) later = kNoStarts;
  if (const Label easy = restricted(label, unhindered); !easy.empty())
    for_other_starts(easy, later, [&](const Label& part) { try_rest(part, stretch); });
}

void LabelSet::take_own_break(Label label, Stretch stretch, Window window) {
  if (stretch.ready > window.closes || !be_done_by(label, window.closes + stretch.drive)) return;
  const Ticks length = type_->breaks[label.breaks_taken].service;
  const bool rests = label.regulated && length >= rest_length(label);
  if (label.fresh && !rests) {
    Label moved = label;
    if (Stretch after = stretch; move_on(moved, after)) take_own_break(moved, after, window);
  }
  ++label.breaks_taken;
  work_ += kMoveWork;
  const Convex since_rest = stretch.since_rest == kNone ? Convex{stretch.drive} : label.driven;
  const Convex left = label.clock() - window.closes;  // driving that must follow the break
  if (stretch.since_rest == kNone) {
    label.work_offset.raise_to(label.worked - (stretch.drive + window.closes));
  } else {  // the rest before it may have to move forward
    label.driven.raise_to(left + stretch.moved);
    label.worked.raise_to(left + stretch.since_rest);
    label.work_offset.raise_to({stretch.since_rest - window.closes});
  }
  stretch.ready = std::max(stretch.ready, window.opens);
  stretch.just_rested = false;
  Event event{EventKind::own_break, stretch.beyond + std::max<Ticks>(left(label.first), 0), window.opens,
              length};
  if (rests) return take_rest(label, stretch, event, window.closes);
  if (!label.fresh) return count_as_work(label, stretch, event);
  event.follows = 0;  // so the driving since the last rest all comes after the break
  in_steps(label, since_rest, [&](Label part, Ticks driving) {
    wait_until(part, stretch.ready + driving);
    count_as_work(part, stretch, event);
  });
}

// For an own break that is no rest.
void LabelSet::count_as_work(Label label, Stretch stretch, Event event) {
  spend(label, event.length);
  stretch.ready += event.length;
  if (stretch.since_rest != kNone) stretch.since_rest += event.length;
  label.first_part_taken |= label.regulated && !label.fresh && event.length >= rules_.first_part;
  record(label, event);
  type_->breaks.size() > 1 ? advance_if_new(label, stretch) : advance(label, stretch);
}

}  // namespace dockvrp
