// LabelSet under `stops_count`: any standstill that is long enough restarts the count of driving. A *top-up*
// is an added break that makes it so.
//
// An own break that is topped up on the road has one place for a whole range of starts (`in_steps`), and is
// no longer tried on a leg that has very many ways to take its breaks. A start may then end late, or be lost.
#include "labels.hpp"

namespace dockvrp {

// Drives all but `left` of the stretch and halts there. False if that breaks a rule.
bool LabelSet::stand(Label& label, const Stretch& stretch, Ticks left) {
  if (left > stretch.drive) return false;
  work_ += kMoveWork + kRulesWork;
  if (stretch.since_rest != kNone) {
    label.driven.raise_to({left + stretch.moved});
    label.worked.raise_to({left + stretch.since_rest});
  }
  drive_on(label, -left);
  wait_until(label, stretch.ready);
  halt(label, rules_.rest);
  record(label, {.kind = EventKind::driving_break, .drive = left, .tops_up = true});
  return within_rules(label);
}

// Stands for as long as a rest, but as a first part and a top-up. Unlike a rest, that leaves a first part
// taken.
void LabelSet::pause_on_road(Label label, Stretch stretch) {
  if (!move_on(label, stretch)) return;
  Convex least_left = driving_beyond_limits(label);
  least_left.raise_to(label.worked + (rules_.rest - rules_.max_working));
  in_steps(label, least_left, [&](Label part, Ticks left) {
    Stretch next{.drive = left, .rests = stretch.rests + 1};
    if (left == 0 || !stand(part, stretch, left)) return;
    if (!part.first_part_taken) add_first_part(part, next);
    if (!top_up(part, left)) return;
    drive_on(part, left);
    advance_if_new(part, next);
  });
}

// Drives as far as the break allows and stands there, so that the break can be topped
// up or adds to the stay at the stop.
void LabelSet::halt_for_own_break(Label label, Stretch stretch, Window window) {
  // Timing a single start is never cut short, since it must find what was promised for that start.
  constexpr std::size_t kMostStates = 1500;  // on one leg
  if ((!log_ && expanded_.size() > kMostStates) || !move_on(label, stretch)) return;
  const Ticks length = type_->breaks[label.breaks_taken].service;
  const auto take = [&](Label part, Ticks left) {
    const Stretch standstill{.drive = 0, .beyond = left, .rests = stretch.rests};
    if (!stand(part, stretch, left)) return;
    take_own_break(part, standstill, window);
    prepare_own_break(part, standstill, window, kNoStarts);
  };
  const auto stand_by = [&](Ticks closes) {
    Convex least_left = driving_beyond_limits(label);
    least_left.raise_to(label.clock() - closes);
    least_left.raise_to(label.worked + (length - rules_.max_working));
    in_steps(label, least_left, take);
    least_left.raise_to(label.worked + (rules_.rest - rules_.max_working));  // a top-up is work too
    if (rules_.max_working != kNoLimit && highest(least_left, label) > 0) in_steps(label, least_left, take);
  };
  stand_by(window.closes);
  // Later breaks may share the standstill, and need it to begin sooner.
  Ticks before = length;
  for (const Break& later : std::span(type_->breaks).subspan(label.breaks_taken + 1)) {
    for (const Window other : later.windows)
      if (const Ticks closes = other.closes - before; window.opens <= closes && closes < window.closes)
        stand_by(closes);
    before += later.service;
  }
}

// Ends a standstill, with and without topping it up to the length of a rest.
void LabelSet::set_off(Label label, const Stretch& stretch) {
  wait_until(label, stretch.ready);
  if (!within_rules(label)) return;
  const Stretch next{.drive = stretch.beyond, .rests = stretch.rests};
  Interval long_enough = kNoStarts;
  if (Label paused = label; highest(label.driven, label) > 0 && top_up(paused, next.drive)) {
    long_enough = paused;
    if (narrow(long_enough, paused.clock(), label.clock())) narrow(long_enough, paused.worked, label.worked);
    drive_on(paused, next.drive);
    advance(paused, next);
  }
  drive_on(label, next.drive);
  for_other_starts(label, long_enough, [&](const Label& part) { advance(part, next); });
}

// With a split break, a top-up is written too short to be the next part, and the rest of it as waiting.
bool LabelSet::top_up(Label& label, Ticks left) {
  const Ticks part = label.first_part_taken ? rest_length(label) : rules_.first_part;
  label.earliest = std::max(label.earliest, label.pause_clock.flat);
  label.busy = std::max(label.busy, label.pause_clock.rising);
  label.worked.raise_to(label.pause_worked);
  label.driven = {0};
  record(label, {.kind = EventKind::driving_break,
                 .drive = left,
                 .length = rules_.rest,
                 .tops_up = true,
                 .longest = part - kSecond});
  return within_rules(label);
}

}  // namespace dockvrp
