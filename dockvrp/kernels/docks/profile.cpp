#include "profile.hpp"

#include <utility>

namespace dockvrp {

void merge_overlaps(std::vector<Window>& windows) {
  std::ranges::sort(windows, {}, &Window::opens);
  std::size_t count = 0;
  for (const Window window : windows) {
    if (count > 0 && window.opens <= windows[count - 1].closes + 1)
      windows[count - 1].closes = std::max(windows[count - 1].closes, window.closes);
    else
      windows[count++] = window;
  }
  windows.resize(count);
}

// A binary search without branches, which the processor would mostly guess wrong.
std::size_t ResourceProfile::level_at(Seconds time) const {
  std::size_t level = 0;
  for (std::size_t left = levels_.size(); left > 1; left -= left / 2)
    level += levels_[level + left / 2].time <= time ? left / 2 : 0;
  return level;
}

std::size_t ResourceProfile::split(Seconds time) {
  const std::size_t level = level_at(time);
  if (levels_[level].time == time) return level;
  levels_.insert(levels_.begin() + level + 1, {time, levels_[level].free});
  return level + 1;
}

void ResourceProfile::add(Seconds start, Seconds end, int capacity) {
  const std::size_t first = split(start), after = split(end);
  for (std::size_t level = first; level < after; ++level) levels_[level].free += capacity;
  for (const std::size_t level : {after, first})
    if (levels_[level].free == levels_[level - 1].free) levels_.erase(levels_.begin() + level);
}

Seconds ResourceProfile::fit(Seconds first, Seconds last, Seconds length, TieBreak end) const {
  if (end == TieBreak::early) {
    for (std::size_t level = level_at(first); first <= last && levels_[level].time < first + length; ++level)
      if (levels_[level].free <= 0) first = levels_[level + 1].time;
    return first;
  }
  for (std::size_t next = level_at(last + length - 1) + 1; first <= last && levels_[next].time > last; --next)
    if (levels_[next - 1].free <= 0) last = levels_[next - 1].time - length;
  return last;
}

Seconds ResourceProfile::free_until(Seconds time, Seconds limit) const {
  std::size_t level = level_at(time);
  while (levels_[level].free > 0 && levels_[level].time < limit) ++level;
  return std::min(levels_[level].time, limit);
}

void DepotProfile::reset(const ProblemData& data) {
  data_ = &data;
  profiles_.resize(data.calendars.size());
  for (std::size_t calendar = 0; calendar < profiles_.size(); ++calendar)
    profiles_[calendar].reset(data.calendars[calendar]);
}

void DepotProfile::add(std::span<const DockOperation> operations, std::span<const Slot> slots, int capacity) {
  for_each_hold(*data_, operations, slots, [&](int calendar, Seconds start, Seconds end) {
    profiles_[calendar].add(start, end, capacity);
  });
}

// Door and crew push the start along in turn, until both have room.
std::optional<Seconds> DepotProfile::fit(const DockOperation& operation, int dock, Seconds first,
                                         Seconds last, TieBreak end) const {
  Seconds& start = end == TieBreak::early ? first : last;
  for (bool is_pushed = true; is_pushed;) {
    is_pushed = false;
    for_each_hold(*data_, operation, {0, dock}, [&](int calendar, Seconds, Seconds held) {
      if (first > last) return;
      const Seconds before = std::exchange(start, profiles_[calendar].fit(first, last, held, end));
      is_pushed |= start != before && calendar != dock;  // the door comes first, and need not be asked again
    });
  }
  return first <= last ? std::optional(start) : std::nullopt;
}

std::optional<Slot> DepotProfile::nearest_slot(const DockOperation& operation, Interval starts,
                                               TieBreak end) const {
  std::optional<Slot> best;
  for (const int dock : operation.docks) {
    const auto start = fit(operation, dock, starts.first, starts.last, end);
    if (!start) continue;
    best = {*start, dock};
    end == TieBreak::early ? starts.last = *start - 1 : starts.first = *start + 1;
  }
  return best;
}

std::optional<std::pair<Slot, TimingCost>> DepotProfile::best_slot(const DockOperation& operation,
                                                                   const CostCurve& curve,
                                                                   TieBreak tie) const {
  std::optional<std::pair<Slot, TimingCost>> best;
  const int direction = tie == TieBreak::early ? 1 : -1;
  for (auto piece = curve.pieces.rbegin(); piece != curve.pieces.rend(); ++piece) {  // later ones wait less
    if (best && best->second < piece->least()) continue;
    const TimingCost flat{};
    const TieBreak end = piece->slope == flat ? tie : piece->slope < flat ? TieBreak::late : TieBreak::early;
    const auto slot = nearest_slot(operation, {piece->first, piece->last}, end);
    if (!slot) continue;
    const TimingCost cost = piece->at(slot->start);
    if (!best ||
        std::pair(cost, direction * slot->start) < std::pair(best->second, direction * best->first.start))
      best = {*slot, cost};
  }
  return best;
}

std::optional<Slot> DepotProfile::slot_at(const DockOperation& operation, Slot wish) const {
  std::optional<Slot> slot;
  for (const int dock : operation.docks)
    if ((!slot || dock == wish.dock) && fit(operation, dock, wish.start, wish.start, TieBreak::late))
      slot = {wish.start, dock};
  return slot;
}

void DepotProfile::free_windows(const DockOperation& operation, Seconds first, Seconds last,
                                std::vector<Window>& windows) const {
  windows.clear();
  for (const int dock : operation.docks) {
    for (Seconds from = first; const auto start = fit(operation, dock, from, last, TieBreak::early);) {
      Seconds until = last;
      for_each_hold(*data_, operation, {0, dock}, [&](int calendar, Seconds, Seconds held) {
        until = profiles_[calendar].free_until(*start, until + held) - held;
      });
      windows.push_back(ticks_of(*start, until));
      from = until + 1;
    }
  }
  merge_overlaps(windows);
}

}  // namespace dockvrp
