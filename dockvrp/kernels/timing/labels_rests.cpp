// LabelSet: the breaks that driving rules add.
#include "labels.hpp"

namespace dockvrp {

void refuse_endless_rests(const VehicleType& type, Ticks drive) {
  constexpr Ticks kNoRoad = 1'000'000 * kSecond;  // how matrices mark a leg that cannot be driven
  if (drive < kNoRoad)
    throw TooManyBreaks(type.name +
                        " has driving_rules that ask for more than 1000 breaks between two stops. "
                        "Check that max_driving and max_working are in seconds.");
}

void LabelSet::try_rest(Label label, const Stretch& stretch) {
  const Ticks shortest = prefers_parts(label) ? rules_.first_part + rules_.second_part : rest_length(label);
  if (!be_done_by(label, latest_begin_ - shortest)) return;
  if (stretch.rests >= DrivingRules::kMostRests) return refuse_endless_rests(*type_, leg_->drive);
  // Two rests in a row need driving between them.
  Interval on_the_spot = label;
  if (!stretch.just_rested || !narrow(on_the_spot, label.driven, 0)) on_the_spot = kNoStarts;
  Stretch rested = stretch;
  rested.just_rested = true;
  for_other_starts(label, on_the_spot, [&](Label part) {
    take_rest(part, rested, {EventKind::driving_break, 0, 0, rest_length(part)}, kNever);
    if (rules_.stops_count && splits()) pause_on_road(part, stretch);
    if (!prefers_parts(part) || rules_.first_part >= rules_.max_working) return;
    if (Stretch split = rested; add_first_part(part, split))
      take_rest(part, split, {EventKind::driving_break, 0, 0, rest_length(part)}, kNever);
  });
}

// Puts the rest as late on the stretch as it can be. An own break must begin by `closes`.
void LabelSet::take_rest(Label label, Stretch stretch, Event event, Ticks closes) {
  work_ += kMoveWork + kRulesWork;
  const bool own = event.kind == EventKind::own_break;
  Convex left = driving_beyond_limits(label);
  if (own) left.raise_to(label.clock() - closes);
  if (stretch.since_rest > rules_.max_working || !narrow(label, left, stretch.drive) ||
      !narrow(label, label.work_offset + stretch.ready, rules_.max_working))
    return;
  // An own break cannot be extended, but it can begin as late as its window and the work before it allow.
  label.work_offset = own ? label.work_offset - (rules_.max_working + event.length) : Convex{};
  if (own) label.work_offset.raise_to({-closes - event.length});
  label.driven = label.worked = left;
  label.first_part_taken = false;
  label.fresh = splits();
  event.drive = stretch.beyond + left(label.first);
  event.rests = true;
  record(label, event);

  Convex clock = label.clock();
  clock.raise_to(left + stretch.ready);
  clock = clock + event.length;
  label.busy = clock.rising;
  stretch.ready += event.length;
  stretch.since_rest = stretch.moved = 0;
  const bool may_repeat = ++stretch.rests > 2 || (own && type_->breaks.size() > 1);
  const auto go_on = [&](Label part, Ticks earliest) {
    part.earliest = earliest;
    may_repeat ? advance_if_new(part, stretch) : advance(part, stretch);
  };
  if (clock.falling - label.first <= clock.flat) return go_on(label, clock.flat);
  in_steps(label, {clock.flat, clock.falling}, go_on);
}

// False if the driver is fresh and cannot move on.
bool LabelSet::add_first_part(Label& label, Stretch& stretch) {
  if (!move_on(label, stretch)) return false;
  spend(label, rules_.first_part);
  label.first_part_taken = true;
  label.added_parts += log_ != nullptr;
  stretch.ready += rules_.first_part;
  if (stretch.since_rest != kNone) stretch.since_rest += rules_.first_part;
  record(label, {EventKind::driving_break, 0, 0, rules_.first_part});
  return true;
}

// Places some of the stretch's driving before a fresh driver's next break. False if it has none left.
bool LabelSet::move_on(Label& label, Stretch& stretch) {
  if (!label.fresh) return true;
  if (stretch.drive < kSecond) return false;
  label.fresh = false;
  const Ticks stint = std::min({stretch.drive, first_stint_, rules_.max_driving});
  stretch.drive -= stint;
  stretch.ready += stint;
  if (stretch.since_rest != kNone) {
    label.driven.raise_to({stretch.moved = stint});
    label.worked.raise_to({stretch.since_rest += stint});
  }
  record(label, {.kind = EventKind::driving_break, .tops_up = true, .follows = stint});
  if (rules_.stops_count && stretch.drive == 0) return stand(label, stretch, 0);
  return true;
}

// Whether a rest just after the stop is as good as one just before it. The driver must then have the road and
// the time to move on before the next break.
bool LabelSet::can_rest_later(const Label& label) const {
  if (!label.regulated || !splits()) return true;
  return moving_on_ == kSecond && (!has_break_left(label) || own_break_can_follow(label));
}

// The driving at the end of the stretch that has to follow a rest.
Convex LabelSet::driving_beyond_limits(const Label& label) const {
  Convex left{0};
  left.raise_to(label.driven - rules_.max_driving);
  left.raise_to(label.worked - rules_.max_working);
  return left;
}

}  // namespace dockvrp
