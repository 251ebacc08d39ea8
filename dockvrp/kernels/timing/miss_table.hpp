// Times a route whose windows may be missed: the least total miss, then the earliest end. Driving rules are
// left out.
//
// Take the driving and the work done so far off the clock. What remains, the *net time*, is the route's start
// plus its waiting, and never falls along the route. Some best timing has every net time at the start or at
// the edge of a window, so a dynamic programme over those values is exact for any number of windows. Its
// states are the numbers of stops served and of breaks taken.
//
// A break may lie anywhere on its leg. Several on one leg are each judged as if it had the leg to itself.
#pragma once

#include "visits.hpp"

namespace dockvrp {

// A stop or an own break. It should begin in one of `windows`, and must begin in one of `allowed`.
struct Activity {
  std::vector<Window> windows, allowed;
  Ticks length = 0;
  Ticks drive = 0;           // to a stop
  std::vector<char> on_leg;  // by leg: whether a break may be taken there
};

struct Activities {
  Ticks loading = 0;
  std::vector<Activity> stops, breaks;  // the last stop is the end
  bool may_lead = false;                // whether anything may begin before its window opens

  // The window that the times from `first` to `last` miss by the least, and by how much: negative if they
  // are early, and kNever if they are and may not be.
  std::pair<std::size_t, Ticks> nearest(std::span<const Window> windows, Ticks first, Ticks last) const;
};

class MissTable {
 public:
  // The activities must stay as they are while the table is in use.
  void build(const Activities& activities);
  // The starts at which the least miss or the end may bend upwards.
  std::span<const Ticks> breakpoints() const { return std::span(times_).subspan(1); }
  // Of all best timings, the one that does everything earliest. Empty if no timing is allowed.
  std::vector<Visit> schedule(Seconds start);

  // Roughly nanoseconds of effort so far.
  std::int64_t work() const { return work_; }

 private:
  using Value = std::pair<Ticks, Ticks>;  // the miss from here on, and the last net time

  // An activity that begins from `offset` to `offset + slack` after its net time.
  struct Transition {
    const Activity* activity;
    EventKind kind;
    std::size_t from, to;
    Ticks offset, slack;
  };

  void list_transitions();
  void list_times();
  void fill(std::size_t column, std::size_t next);
  Value value_of(const Transition& transition, std::size_t column) const;
  const Transition& best_transition(std::size_t state, std::size_t& column) const;
  std::size_t column_after(std::size_t column) const { return column == 0 ? after_start_ : column + 1; }
  Ticks begin_of(const Transition& transition, Ticks net_time, Ticks clock) const;

  const Activities* activities_ = nullptr;
  std::vector<Transition> transitions_;  // by the state that they leave
  std::size_t states_ = 0;
  std::vector<Ticks> times_;     // by column: the net time. Column 0 is that of the start last asked for.
  std::size_t after_start_ = 0;  // the column that follows it in time
  std::vector<Value> values_;    // by column and state: the best from this net time on
  std::int64_t work_ = 0;
};

}  // namespace dockvrp
