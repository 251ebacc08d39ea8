#include "labels.hpp"

#include <string>
#include <tuple>

namespace dockvrp {
namespace {

constexpr std::int64_t kMaxWorkPerLeg = 500'000'000;

}  // namespace

bool LabelSet::time(const RouteLegs& route, Window starts, Seconds longest, std::vector<Event>* log,
                    Ticks first_stint) {
  type_ = route.type;
  log_ = log;
  first_stint_ = first_stint;
  longest_ = (std::min(longest, kNoLimit) + 1) * kSecond;
  const std::span legs = route.legs;
  work_ += kLegWork + kMoveWork + kSuffixWork * std::ssize(legs);
  set_rules(legs);
  depart(starts, route.first_loading());
  for (const Leg& leg : legs) {
    last_leg_ = &leg == &legs.back() && !route.is_partial;
    moving_on_ = !splits() ? 0 : &leg == &legs.back() || (&leg)[1].drive >= kSecond ? kSecond : kNoLimit;
    if (!visit(leg)) return false;
  }
  return true;
}

void LabelSet::set_rules(std::span<const Leg> legs) {
  dominance_.set_vehicle(*type_, log_ != nullptr);
  rules_ = rules_of(*type_);
  ahead_.measure(*type_, rules_, legs);
  time_to_rest_ =
      splits() ? std::max(rules_.rest, rules_.first_part + rules_.second_part) + kSecond : rules_.rest;
  const auto is_wide = [&](Window window) {
    return rules_.max_working == kNoLimit || window.closes - window.opens >= time_to_rest_;
  };
  const auto bars = [&](const Leg& leg) {
    return leg.barred && std::ranges::count(leg.barred, leg.barred + type_->breaks.size(), 1) > 0;
  };
  breaks_can_wait_ = (type_->breaks.empty() || std::ranges::none_of(legs, bars)) &&
                     std::ranges::all_of(type_->breaks, [&](const Break& own) {
                       return std::ranges::all_of(own.windows, is_wide);
                     });
}

// A driver who is already over a limit has to rest at once.
void LabelSet::depart(Window starts, Ticks loading) {
  const DayBegun& begun = type_->driver();
  const Ticks worked = std::min(begun.worked, rules_.max_working);
  Label label{{starts.opens, starts.closes}, 0, starts.opens};
  label.regulated = type_->rules.has_value();
  label.first_part_taken = splits() && begun.first_part_taken;
  label.fresh = splits() && !begun.first_part_taken && begun.driven == 0;
  label.driven = {std::min(begun.driven, rules_.max_driving)};
  label.worked = {worked};
  label.work_offset = {.falling = worked};
  spend(label, loading);
  halt(label, rules_.rest - std::min(begun.standing, rules_.rest));
  if (label.regulated && ahead_.needs_no_rest(label)) label.deregulate();
  labels_.assign(within_rules(label), label);
}

bool LabelSet::visit(const Leg& leg) {
  ahead_.next_stop();
  leg_ = &leg;
  branching_.clear();
  expanded_.clear();
  work_ += kLegWork;
  work_limit_ = work() + kMaxWorkPerLeg;
  if (leg.windows.empty() || labels_.empty()) return false;
  latest_begin_ = std::min(leg.windows.back().closes, ahead_.deadline() - leg.stay);
  for (std::size_t index = labels_.size(); index-- > 0;) {
    Label& label = labels_[index];
    if (!may_top_up(label)) drive_on(label, leg.drive);
    if (be_done_by(label, latest_begin_)) {
      if (has_no_choice(label)) {
        serve_at_once(label);
        continue;
      }
      branching_.push_back(label);
    }
    label = labels_.back();
    labels_.pop_back();
  }
  for (const Label& label : branching_)
    advance(label, may_top_up(label) ? Stretch{0, leg.drive} : Stretch{leg.drive});
  return !labels_.empty();
}

// Whether no start of a label that has just arrived can gain from a break before the stop: none waits there
// or reaches a limit. This holds on most legs.
inline bool LabelSet::has_no_choice(const Label& label) const {
  if (last_leg_ || leg_->windows.size() > 1 || label.clock()(label.first) < leg_->windows[0].opens)
    return false;
  if (leg_->lateness && label.clock()(label.last) > leg_->lateness->due) return false;
  if (label.regulated && (rules_.stops_count || prefers_parts(label) || moving_on_ == kNoLimit ||
                          highest(label.driven, label) > rules_.max_driving ||
                          highest(label.worked, label) + leg_->stay > rules_.max_working))
    return false;
  return !has_break_left(label) || own_break_can_follow(label);
}

// Labels without a choice all change alike, so they are not compared with each other again.
inline void LabelSet::serve_at_once(Label& label) {
  work_ += kPassWork + kPassWork * label.regulated;
  if (label.regulated)
    label.work_offset.raise_to(label.worked -
                               std::min(latest_begin_, leg_->lateness ? leg_->lateness->due : kNever));
  spend(label, leg_->stay);
  label.fresh &= leg_->drive < kSecond;
  if (label.regulated && ahead_.needs_no_rest(label)) label.deregulate();
  record(label, {EventKind::stop, leg_->drive, leg_->windows[0].opens, leg_->stay});
}

// Tries each next move that can help. A break that neither is needed yet nor replaces waiting is left for
// after the stop.
void LabelSet::advance(const Label& label, const Stretch& stretch) {
  if (std::max(label.clock()(label.first), stretch.ready) + stretch.beyond > latest_begin_) return;
  work_ += kMoveWork + kRulesWork * label.regulated;
  if (stretch.beyond > 0) {
    set_off(label, stretch);
    if (splits() && !label.first_part_taken) {
      Label split = label;
      if (Stretch after = stretch; add_first_part(split, after)) set_off(split, after);
    }
    if (has_break_left(label)) try_own_break(label, stretch, {});
    return;
  }
  const Arrival arrival = arrive(label, stretch);
  if (has_break_left(label)) try_own_break(label, stretch, arrival);
  if (!label.regulated) return;
  for_other_starts(label, arrival.unhindered, [&](const Label& hindered) { try_rest(hindered, stretch); });
  const Ticks opens = leg_->windows.back().opens;
  if (!splits() || label.first_part_taken || std::max(label.earliest, stretch.ready) >= opens) return;
  Label waiting = label;
  Stretch after = stretch;
  if (!be_done_by(waiting, opens - 1) || !move_on(waiting, after)) return;
  if (rules_.stops_count && after.drive > 0) {  // the part adds to the standstill at the stop
    if (!stand(waiting, after, 0)) return;
    after = {0};
  }
  add_first_part(waiting, after);
  work_ += kMoveWork + kRulesWork;
  arrive(waiting, after);
}

// Advances the starts for which this leg has seen no state as good. Without this test, the orders and
// windows of several breaks on one leg would multiply.
void LabelSet::advance_if_new(const Label& given, const Stretch& stretch) {
  work_ += std::ssize(expanded_) * 3;
  if (work() > work_limit_)
    throw TooManyBreaks(type_->name + " has too many ways to take its " +
                        std::to_string(type_->breaks.size()) +
                        " breaks between two stops. "
                        "Give it fewer breaks, fewer time_windows for them, or a shorter time_window.");
  Label label = given;
  if (!within_duty(label, std::max(label.earliest, stretch.ready))) return;
  for (const auto& [seen, at] : expanded_) {
    Interval starts{std::max(seen.first, label.first), std::min(seen.last, label.last)};
    if (seen.breaks_taken != label.breaks_taken || starts.empty() ||
        seen.first_part_taken != label.first_part_taken || seen.fresh != label.fresh ||
        seen.added_parts > label.added_parts || at.ready > stretch.ready ||
        at.since_rest > stretch.since_rest ||
        std::tuple(at.drive, at.beyond, at.since_rest == kNone, at.just_rested) !=
            std::tuple(stretch.drive, stretch.beyond, stretch.since_rest == kNone, stretch.just_rested))
      continue;
    if (dominance_.no_worse(starts, seen, label)) remove_starts(label, starts);
    if (label.empty()) return;
  }
  expanded_.emplace_back(label, stretch);
  advance(label, stretch);
}

// A fresh driver stays so only if the last rest lies at the stop. Moving it forward by a second pays only
// where the driver cannot move on afterwards.
LabelSet::Arrival LabelSet::arrive(const Label& label, const Stretch& stretch) {
  if (!label.fresh || stretch.drive < kSecond) return serve(label, stretch);
  Interval at_stop = label;
  if (stretch.since_rest == kNone || !narrow(at_stop, label.driven, 0)) at_stop = kNoStarts;
  Arrival arrival;
  for_other_starts(label, can_rest_later(label) ? at_stop : kNoStarts, [&](Label part) {
    if (Stretch after = stretch; move_on(part, after)) arrival = serve(part, after);
  });
  return at_stop.empty() ? arrival : serve(restricted(label, at_stop), stretch);
}

// Serves the stop in each window that can help.
LabelSet::Arrival LabelSet::serve(const Label& label, const Stretch& stretch) {
  Arrival arrival;
  const Ticks soonest = std::max(label.earliest, stretch.ready);
  Ticks first = label.first;
  auto window = leg_->windows.begin();
  const auto end = leg_->windows.end();
  for (; window != end && first <= label.last; ++window) {
    if (std::max(soonest, first + label.busy) > window->closes) continue;
    Label served = label;
    served.first = first;
    be_done_by(served, window->closes);
    wait_until(served, stretch.ready);
    if (rules_.stops_count && stretch.drive > 0) halt(served, rules_.rest);
    // If work has no limit, a top-up after the stop makes better use of the waiting than a rest before it.
    const bool absorbed = rules_.stops_count && rules_.max_working == kNoLimit && !splits();
    const Ticks first_unhindered = absorbed ? first : not_before(served, window->opens).first;
    const Convex arrived = served.clock();
    wait_until(served, window->opens);
    if (served.regulated)
      served.work_offset.raise_to(served.worked - std::min(window->closes, latest_begin_));
    // A later window lets the last rest end later. That helps only if there is no time for a new rest.
    if (window + 1 != end) {
      work_ += kMoveWork;
      const Ticks spare = served.regulated ? std::max(time_to_rest_, moving_on_) : 0,
                  next = window[1].opens - spare;
      if (served.earliest <= next) first = std::max(first, std::min(served.last, next - served.busy) + 1);
    }
    spend(served, leg_->stay);
    if (!within_rules(served)) continue;
    if (arrival.unhindered.empty() && can_rest_later(label)) {
      arrival.unhindered = {std::max(served.first, first_unhindered), served.last};
      if (prefers_parts(served))
        narrow(arrival.unhindered, served.worked + rules_.first_part, rules_.max_working);
    }
    if (arrival.served.empty()) arrival.served = served, arrival.done = served.clock();
    if (!leg_->lateness)
      keep(served, window->opens);
    else
      charge_lateness(served, leg_->lateness->on_arrival ? arrived : served.clock() - leg_->stay,
                      window->opens);
  }
  return arrival;
}

// Keeps a label that has served the stop. It is late by as much as the time `counted` exceeds the due one.
void LabelSet::charge_lateness(Label label, const Convex& counted, Ticks opens) {
  const auto& [due, per_hour, on_arrival, margin] = *leg_->lateness;
  const Ticks unavoidable = std::max(due, counted.flat / kSecond * kSecond);
  const Ticks busy = counted.rising / kSecond * kSecond, last_level = unavoidable - busy;
  const Convex worked = label.worked - leg_->stay;
  work_ += kMoveWork;
  if (Label rising = restricted(label, {last_level + 1, kNever}); !rising.empty()) {
    rising.late = {label.late.at_zero + per_hour * ((busy - due) / kSecond), label.late.slope + per_hour};
    if (label.regulated && !on_arrival)
      rising.work_offset.raise_to({worked.rising - counted.rising,
                                   std::max(worked.flat, worked.falling - rising.first) - counted.rising});
    keep(rising, opens);
  }
  if ((label = restricted(label, {-kNever, last_level})).empty()) return;
  label.late.at_zero += per_hour * ((unavoidable - due) / kSecond);
  if (label.regulated && !on_arrival) label.work_offset.raise_to(worked - unavoidable);
  keep(label, opens);
}

void LabelSet::keep(Label& label, Ticks opens) {
  if (has_break_left(label) &&
      (last_leg_ || !be_done_by(label, type_->breaks[label.breaks_taken].windows.back().closes)))
    return;
  if (!be_done_by(label, latest_begin_ + leg_->stay) || !within_duty(label, label.earliest)) return;
  if (label.regulated && (last_leg_ || ahead_.needs_no_rest(label))) label.deregulate();
  if (label.regulated) ahead_.level_counts(label);
  record(label, {EventKind::stop, leg_->drive, opens, leg_->stay});
  dominance_.insert(label, labels_, moving_on_);
}

}  // namespace dockvrp
