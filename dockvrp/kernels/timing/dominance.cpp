#include "dominance.hpp"

namespace dockvrp {
namespace {

constexpr int kPairWork = 10, kCountsWork = 24;  // in nanoseconds, roughly

// Keeps the starts at which the clock of `one` plus `delay` is at most that of `other`.
bool no_later(Interval& starts, const Label& one, const Label& other, Ticks delay) {
  if (one.busy + delay > other.busy) starts.last = std::min(starts.last, other.earliest - one.busy - delay);
  if (one.earliest + delay > other.earliest)
    starts.first = std::max(starts.first, one.earliest + delay - other.busy);
  return !starts.empty();
}

// Keeps the starts at which the lateness of `one` costs no more than that of `other`.
bool no_dearer(Interval& starts, const Label& one, const Label& other) {
  const double excess = one.late.at_zero - other.late.at_zero, slope = one.late.slope - other.late.slope;
  if (slope == 0) return excess <= 0;
  const double level = std::clamp<double>(-excess / slope, -kNoLimit, kNoLimit);  // the second of equal costs
  if (slope > 0) starts.last = std::min(starts.last, static_cast<Seconds>(std::floor(level)) * kSecond);
  if (slope < 0)
    starts.first = std::max(starts.first, static_cast<Seconds>(std::ceil(level) - 1) * kSecond + 1);
  return !starts.empty();
}

}  // namespace

void LabelDominance::set_vehicle(const VehicleType& type, bool counts_parts) {
  counts_parts_ = counts_parts;
  if (!type.rules) return;
  rules_ = *type.rules;
  last_second_part_ = kNone;
  for (int index = 0; index < std::ssize(type.breaks); ++index)
    if (const Ticks length = type.breaks[index].service; rules_.second_part <= length && length < rules_.rest)
      last_second_part_ = index;
}

void LabelDominance::insert(Label& label, std::vector<Label>& labels, Ticks moving_on) {
  const auto overlaps = [&](const Label& kept) {
    return kept.first <= label.last && label.first <= kept.last;
  };
  work_ += kPairWork * std::ssize(labels);
  for (const Label& kept : labels) {
    if (overlaps(kept)) trim(kept, label, moving_on);
    if (label.empty()) return;
  }
  for (std::size_t index = labels.size(); index-- > 0;) {
    Label& kept = labels[index];
    if (overlaps(kept)) trim(label, kept, moving_on);
    if (!kept.empty() && !absorb(label, kept)) {
      if (!absorb(kept, label)) continue;
      label = kept;
    }
    kept = labels.back();
    labels.pop_back();
  }
  labels.push_back(label);
}

bool LabelDominance::no_worse(Interval& starts, const Label& one, const Label& other, Ticks delay) {
  if (!no_later(starts, one, other, delay) || !no_dearer(starts, one, other)) return false;
  if (!one.regulated) return true;
  work_ += kCountsWork;
  return other.regulated && narrow(starts, one.driven, other.driven) &&
         narrow(starts, one.worked + delay, other.worked) &&
         narrow(starts, one.work_offset, other.work_offset) &&
         (!rules_.stops_count || (narrow(starts, one.pause_clock, other.pause_clock) &&
                                  narrow(starts, one.pause_worked, other.pause_worked)));
}

// Takes from `other` the starts at which `one` is as good, if need be after a break on the spot.
inline void LabelDominance::trim(const Label& one, Label& other, Ticks moving_on) {
  if (one.breaks_taken < other.breaks_taken || one.added_parts > other.added_parts) return;
  Interval shared{std::max(one.first, other.first), std::min(one.last, other.last)};
  if (!no_later(shared, one, other, 0) || !no_dearer(shared, one, other)) return;
  if (!one.regulated) return remove_starts(other, shared);
  // To match a first part, `one` may have to add one. That must not count against it.
  const bool may_add_part = !counts_parts_ || one.added_parts < other.added_parts;
  const Ticks first_part = !other.first_part_taken ? 0 : may_add_part ? rules_.first_part : kNoLimit;
  const Ticks to_match = rules_.rest_due(one.first_part_taken) + (other.fresh ? 0 : moving_on) + first_part;
  if (Interval starts = shared; no_later(starts, one, other, to_match)) remove_starts(other, starts);
  if (other.empty() || one.fresh > other.fresh) return;
  const bool nearer_second_part = one.first_part_taken > other.first_part_taken || one.fresh < other.fresh;
  if (nearer_second_part && one.breaks_taken <= last_second_part_) return;
  if (no_worse(shared, one, other, one.first_part_taken ? 0 : first_part)) remove_starts(other, shared);
}

// Extends `one` over the adjacent starts of `other`, if its functions give the same values there.
inline bool LabelDominance::absorb(Label& one, const Label& other) {
  if (one.last + 1 < other.first || other.last + 1 < one.first) return false;
  if (one.breaks_taken != other.breaks_taken || one.first_part_taken != other.first_part_taken ||
      one.fresh != other.fresh || one.added_parts != other.added_parts || one.late != other.late)
    return false;
  Interval starts = other;
  if (one.regulated != other.regulated || !no_later(starts, one, other, 0) ||
      !no_later(starts, other, one, 0))
    return false;
  const auto whole = [&] { return starts.first == other.first && starts.last == other.last; };
  if (!whole() || !no_worse(starts, one, other) || !no_worse(starts, other, one) || !whole()) return false;
  one.first = std::min(one.first, other.first);
  one.last = std::max(one.last, other.last);
  return true;
}

}  // namespace dockvrp
