// The doors and crews that are still free, to the second.
#pragma once

#include "../timing/evaluator.hpp"

namespace dockvrp {

// When and where an operation is done. `dock` is kNone if it takes no door.
struct Slot {
  Seconds start = 0;
  int dock = kNone;

  bool operator==(const Slot&) const = default;
};

// Calls `visit(calendar, start, end)` for each calendar that the operation needs in this slot.
void for_each_hold(const ProblemData& data, const DockOperation& operation, Slot slot, auto visit) {
  if (slot.dock != kNone) {
    const Doors& doors = data.doors[slot.dock];
    visit(slot.dock, slot.start, slot.start + operation.length + doors.changeover);
    if (doors.hours != kNone) visit(doors.hours, slot.start, slot.start + operation.length);
  }
  if (operation.crew != kNone) visit(operation.crew, slot.start, slot.start + operation.length);
}

// Likewise for a route. One that comes to a group again within the changeover has kept its door.
void for_each_hold(const ProblemData& data, std::span<const DockOperation> operations,
                   std::span<const Slot> slots, auto visit) {
  for (std::size_t index = 0; index < slots.size(); ++index)
    for_each_hold(data, operations[index], slots[index], [&](int calendar, Seconds start, Seconds end) {
      for (std::size_t next = index + 1; next < slots.size() && slots[next].start < end; ++next)
        if (slots[next].dock == calendar) end = slots[next].start;
      if (start < end) visit(calendar, start, end);
    });
}

// Which of several equally good starts to take.
enum class TieBreak { early, late };

// The free capacity of one dock group or crew, as a step function.
class ResourceProfile {
 public:
  void reset(const std::vector<Level>& calendar) { levels_ = calendar; }
  void add(Seconds start, Seconds end, int capacity);
  // The start in [first, last] nearest to that end with room throughout. Outside the range if there is none.
  Seconds fit(Seconds first, Seconds last, Seconds length, TieBreak end) const;
  // The first time from `time` on without room, or `limit` if that is sooner.
  Seconds free_until(Seconds time, Seconds limit) const;

 private:
  std::size_t level_at(Seconds time) const;
  std::size_t split(Seconds time);

  std::vector<Level> levels_;
};

// The profiles of all dock groups and crews. An operation needs a door of one group, and a crew.
class DepotProfile {
 public:
  // Frees all doors and crews.
  void reset(const ProblemData& data);
  void add(std::span<const DockOperation> operations, std::span<const Slot> slots, int capacity);

  // The free slot among these starts that is nearest to that end of them.
  std::optional<Slot> nearest_slot(const DockOperation& operation, Interval starts, TieBreak end) const;
  // The free slot of least cost, with that cost.
  std::optional<std::pair<Slot, TimingCost>> best_slot(const DockOperation& operation, const CostCurve& curve,
                                                       TieBreak tie) const;
  // A slot at the start of `wish`: at its dock if that has room, and else at any group that has.
  std::optional<Slot> slot_at(const DockOperation& operation, Slot wish) const;
  // The times at which the operation can begin, among the starts from `first` to `last`.
  void free_windows(const DockOperation& operation, Seconds first, Seconds last,
                    std::vector<Window>& windows) const;

 private:
  std::optional<Seconds> fit(const DockOperation& operation, int dock, Seconds first, Seconds last,
                             TieBreak end) const;

  const ProblemData* data_ = nullptr;
  std::vector<ResourceProfile> profiles_;  // by calendar
};

// Puts the windows in order, and joins those that overlap or touch.
void merge_overlaps(std::vector<Window>& windows);

// The ticks that are reported as these seconds. A speed factor leaves fractions.
inline Window ticks_of(Seconds first, Seconds last) {
  return {first * kSecond, last * kSecond + kSecond - 1};
}

}  // namespace dockvrp
