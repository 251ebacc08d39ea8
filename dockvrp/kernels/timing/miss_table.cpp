#include "miss_table.hpp"

#include <ranges>

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerValue = 12;

// The part of the times from `first` to `last` that the activity allows. Only a break asks for more than an
// instant, and it has a single allowed window.
Window allowed_part(const Activity& activity, Ticks first, Ticks last) {
  const auto window = std::ranges::lower_bound(activity.allowed, first, {}, &Window::closes);
  if (window == activity.allowed.end()) return {kNever, 0};
  return {std::max(first, window->opens), std::min(last, window->closes)};
}

}  // namespace

std::pair<std::size_t, Ticks> Activities::nearest(std::span<const Window> windows, Ticks first,
                                                  Ticks last) const {
  const std::size_t next = std::ranges::lower_bound(windows, first, {}, &Window::closes) - windows.begin();
  const Ticks early = next == windows.size() ? kNever : windows[next].opens - last;
  if (early <= 0) return {next, 0};
  const Ticks late = next == 0 ? kNever : first - windows[next - 1].closes;
  if (may_lead && early < late) return {next, -early};
  return {next == 0 ? 0 : next - 1, late};
}

void MissTable::build(const Activities& activities) {
  activities_ = &activities;
  list_transitions();
  list_times();
  values_.assign((times_.size() + 1) * states_, {kNever, 0});
  for (std::size_t column = times_.size() - 1; column > 0; --column) fill(column, column + 1);
}

// A state is `stops served * (breaks + 1) + breaks taken`, so transitions lead to higher ones.
void MissTable::list_transitions() {
  const auto& [loading, stops, breaks, may_lead] = *activities_;
  const std::size_t width = breaks.size() + 1;
  states_ = (stops.size() + 1) * width;
  transitions_.clear();
  Ticks before_leg = loading;
  for (std::size_t leg = 0; leg < stops.size(); ++leg) {
    const Activity& stop = stops[leg];
    Ticks offset = before_leg;
    for (std::size_t taken = 0; taken < width; ++taken) {
      const std::size_t state = leg * width + taken;
      if (taken < breaks.size() && breaks[taken].on_leg[leg])
        transitions_.push_back({&breaks[taken], EventKind::own_break, state, state + 1, offset, stop.drive});
      transitions_.push_back({&stop, EventKind::stop, state, state + width, offset + stop.drive, 0});
      if (taken < breaks.size()) offset += breaks[taken].length;
    }
    before_leg += stop.drive + stop.length;
  }
}

void MissTable::list_times() {
  times_.assign(1, -1);
  for (const Transition& transition : transitions_)
    for (const auto* windows : {&transition.activity->windows, &transition.activity->allowed})
      for (const Window window : *windows)
        for (const Ticks edge : {window.opens - transition.offset, window.closes - transition.offset})
          for (const Ticks time : {edge, edge - transition.slack})
            if (0 <= time && time < kNever / 2 && time != times_.back()) times_.push_back(time);
  std::ranges::sort(times_);
  times_.erase(std::ranges::unique(times_).begin(), times_.end());
}

// From each state the route goes on at this column's net time, or waits for that of the `next` column.
void MissTable::fill(std::size_t column, std::size_t next) {
  Value* values = &values_[column * states_];
  std::copy_n(&values_[next * states_], states_, values);
  values[states_ - 1] = {0, times_[column]};
  for (const Transition& transition : transitions_ | std::views::reverse)
    values[transition.from] = std::min(values[transition.from], value_of(transition, column));
  work_ += kWorkPerValue * std::ssize(transitions_);
}

MissTable::Value MissTable::value_of(const Transition& transition, std::size_t column) const {
  const Ticks soonest = times_[column] + transition.offset;
  const auto [first, last] = allowed_part(*transition.activity, soonest, soonest + transition.slack);
  const auto [later_miss, end] = values_[column * states_ + transition.to];
  if (first > last) return {kNever, 0};
  const Ticks miss =
      later_miss + std::abs(activities_->nearest(transition.activity->windows, first, last).second);
  return miss < kNever ? Value{miss, end} : Value{kNever, 0};
}

// The first that leads to the state's value. It moves `column` on to its net time.
const MissTable::Transition& MissTable::best_transition(std::size_t state, std::size_t& column) const {
  const Value best = values_[column * states_ + state];
  for (;; column = column_after(column))
    for (const Transition& transition : std::ranges::equal_range(transitions_, state, {}, &Transition::from))
      if (value_of(transition, column) == best) return transition;
}

// The earliest time within the slack that misses the windows by the least.
Ticks MissTable::begin_of(const Transition& transition, Ticks net_time, Ticks clock) const {
  const Ticks soonest = net_time + transition.offset;
  const auto [allowed, last] = allowed_part(*transition.activity, soonest, soonest + transition.slack);
  const Ticks first = std::max(allowed, clock);
  const std::vector<Window>& windows = transition.activity->windows;
  const Window window = windows[activities_->nearest(windows, first, std::max(first, last)).first];
  return std::max(std::min(window.opens, last), first);
}

std::vector<Visit> MissTable::schedule(Seconds start) {
  times_[0] = start * kSecond;
  after_start_ = std::upper_bound(times_.begin() + 1, times_.end(), times_[0]) - times_.begin();
  fill(0, after_start_);
  std::vector<Visit> visits;
  if (values_[0].first == kNever) return visits;
  auto stop = activities_->stops.begin();
  Ticks clock = times_[0] + activities_->loading, driven = 0;
  for (std::size_t state = 0, column = 0; state + 1 < states_;) {
    const Transition& transition = best_transition(state, column);
    const bool is_stop = transition.kind == EventKind::stop;
    const Ticks wanted = begin_of(transition, times_[column], clock), left = stop->drive - driven;
    const Ticks drive = is_stop ? left : std::min(left, wanted - clock);
    const Ticks arrival = clock + drive, begin = std::max(wanted, arrival);
    clock = begin + transition.activity->length;
    visits.push_back({transition.kind, drive, arrival, begin, clock});
    driven = is_stop ? 0 : driven + drive;
    stop += is_stop;
    state = transition.to;
  }
  work_ += 4 * kWorkPerValue * std::ssize(visits);
  return visits;
}

}  // namespace dockvrp
