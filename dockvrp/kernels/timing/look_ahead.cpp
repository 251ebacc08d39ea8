#include "look_ahead.hpp"

namespace dockvrp {

void LookAhead::measure(const VehicleType& type, const DrivingRules& rules, std::span<const Leg> legs) {
  type_ = &type;
  rules_ = rules;
  suffixes_.clear();
  Suffix suffix{0, 0, type_->shift.opens, type_->shift.closes};
  for (auto leg = legs.rbegin(); leg != legs.rend(); ++leg) {
    suffixes_.push_back(suffix);
    if (leg != legs.rbegin() && !leg->windows.empty()) {
      // Of several windows, the last opening and the first closing give an upper bound of the waiting.
      suffix.duration += leg->stay;
      suffix.earliest_end = std::max(suffix.earliest_end, leg->windows.back().opens + suffix.duration);
      suffix.duration = std::max(suffix.duration, suffix.earliest_end - leg->windows.front().closes);
      suffix.deadline = std::min(suffix.deadline - leg->stay, leg->windows.back().closes);
    }
    suffix.driving += leg->drive;
    suffix.duration += leg->drive;
    suffix.deadline -= leg->drive;
  }
  suffixes_.push_back(suffix);
}

bool LookAhead::needs_no_rest(const Label& label) const {
  const auto stays_below = [&](const Convex& count, Ticks limit) { return highest(count, label) <= limit; };
  // Even if the count grows all the time until the shift ends.
  const auto outlasts_shift = [&](const Convex& count, Ticks limit) {
    const Ticks spare = limit - type_->shift.closes;
    if (count(label.first) > label.clock()(label.first) + spare) return false;
    Interval starts = label;
    return narrow(starts, count, label.clock() + spare) && starts.first == label.first &&
           starts.last == label.last;
  };
  const Suffix& suffix = suffixes_.back();
  const bool work_fits =
      (!has_break_left(label) && stays_below(label.worked, rules_.max_working - suffix.duration) &&
       stays_below(label.work_offset, rules_.max_working - suffix.earliest_end)) ||
      outlasts_shift(label.worked, rules_.max_working);
  return work_fits && (stays_below(label.driven, rules_.max_driving - suffix.driving) ||
                       outlasts_shift(label.driven, rules_.max_driving));
}

void LookAhead::level_counts(Label& label) const {
  const Suffix& suffix = suffixes_.back();
  Ticks end = type_->shift.closes;
  label.driven.raise_to({rules_.max_driving - suffix.driving});
  if (!has_break_left(label) && !rules_.stops_count) {
    const Ticks first_part = rules_.first_part == kNever ? 0 : rules_.first_part;  // may add to the work
    label.worked.raise_to({rules_.max_working - first_part - suffix.duration});
    end = std::min(end, suffix.earliest_end + first_part);
  }
  label.work_offset.raise_to({rules_.max_working - end});
  label.worked.raise_to(label.clock() + (rules_.max_working - type_->shift.closes));
  if (!rules_.stops_count) return;
  label.pause_clock.raise_to(label.clock());
  label.pause_worked.raise_to(label.worked);
}

}  // namespace dockvrp
