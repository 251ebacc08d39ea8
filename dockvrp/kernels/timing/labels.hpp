// Times a stop sequence for every loading start at once, under several windows, the vehicle's own breaks
// and driving rules. It follows Goel's labelling for truck driver scheduling.
//
// On each leg a label branches on the order and the windows of its breaks. Their places and times need no
// branching: a rest is put as late on the leg as the rules and the windows of own breaks allow, and is
// extended when waiting follows. Any other break is taken as soon as its window opens.
//
// The first part of a split break counts only after some driving. A driver who has done none since the last
// rest is *fresh*, and branches once more: to stay on the spot for the next break or stop, or to *move on* by
// a second first.
//
// A label is split at the start from which a stop gets later, so that its cost of lateness stays linear.
//
// Every label is a valid timing, and the labels hold the cheapest one for each start. There are two
// exceptions: a rest is never extended so far that it makes a stop later, and labels_standstills.cpp names
// one under `stops_count`.
#pragma once

#include <stdexcept>
#include <utility>

#include "dominance.hpp"
#include "look_ahead.hpp"

namespace dockvrp {

enum class EventKind { stop, own_break, driving_break };

// A stop or break of a label. It may begin at `release` and takes `length`.
struct Event {
  EventKind kind;
  Ticks drive = 0;  // for a stop, the driving of its leg; for a break, the least that must be left after it
  Ticks release = 0, length = 0;
  bool rests = false;
  bool tops_up = false;    // it lasts only until the vehicle has stood still for `length`
  Ticks longest = kNever;  // of an added break; any more time is waiting
  Ticks follows = kNone;   // if set, exactly this much driving lies between the event before and this one
  int previous = kNone;
};

// Thrown when a leg has too many ways to take its breaks, so that no valid timing is lost in silence.
struct TooManyBreaks : std::runtime_error {
  using runtime_error::runtime_error;
};

// For a leg that needs more than `kMostRests`. Throws, unless it is so long as to mark a missing road.
void refuse_endless_rests(const VehicleType& type, Ticks drive);

// Extends the labels of a route leg by leg. Reuse it to avoid allocation.
class LabelSet {
 public:
  // Takes a route over its legs, for loading that starts in `starts`. False if no label is
  // left. Starts that need more route time than `longest` may be dropped. With a log, which needs a single
  // start, each label's events can be read back. A driver moves on by `first_stint` where the leg allows;
  // more than a second may lose timings.
  bool time(const RouteLegs& route, Window starts, Seconds longest, std::vector<Event>* log = nullptr,
            Ticks first_stint = kSecond);

  const std::vector<Label>& labels() const { return labels_; }
  // A running count of steps that take about a nanosecond each.
  std::int64_t work() const { return work_ + dominance_.work(); }

 private:
  // A stretch of a leg. Its label already holds all its driving, so breaks only add their own time.
  struct Stretch {
    Ticks drive;
    Ticks beyond = 0;          // driving that follows; only a standstill (`drive` 0) has any
    Ticks ready = -kNever;     // the breaks so far cannot be over earlier, wherever they are taken
    Ticks since_rest = kNone;  // time in breaks since the last rest, if that lies on this stretch
    Ticks moved = 0;           // driving that has been placed between that rest and the next break
    int rests = 0;
    bool just_rested = false;  // the last break was an added rest, which can be extended freely
  };

  struct Arrival {
    Interval unhindered = kNoStarts;  // starts that need no rest before the stop, and do not wait there
    Interval served = kNoStarts;      // starts that are served in the first window within reach
    Convex done;                      // their clock after the stop
  };

  // In nanoseconds, roughly.
  static constexpr int kLegWork = 20, kPassWork = 18, kMoveWork = 42, kRulesWork = 40, kSuffixWork = 8;

  void set_rules(std::span<const Leg> legs);
  void depart(Window starts, Ticks loading);
  bool visit(const Leg& leg);
  bool has_no_choice(const Label& label) const;
  void serve_at_once(Label& label);
  void advance(const Label& label, const Stretch& stretch);
  void advance_if_new(const Label& label, const Stretch& stretch);
  Arrival arrive(const Label& label, const Stretch& stretch);
  Arrival serve(const Label& label, const Stretch& stretch);
  void keep(Label& label, Ticks opens);
  void charge_lateness(Label label, const Convex& counted, Ticks opens);

  // labels_own_breaks.cpp
  bool own_break_can_follow(const Label& label) const;
  void try_own_break(const Label& label, const Stretch& stretch, const Arrival& arrival);
  void prepare_own_break(const Label& label, const Stretch& stretch, Window window, Interval unhindered);
  void take_own_break(Label label, Stretch stretch, Window window);
  void count_as_work(Label label, Stretch stretch, Event event);

  // labels_rests.cpp
  void try_rest(Label label, const Stretch& stretch);
  void take_rest(Label label, Stretch stretch, Event event, Ticks closes);
  bool add_first_part(Label& label, Stretch& stretch);
  bool move_on(Label& label, Stretch& stretch);
  bool can_rest_later(const Label& label) const;
  Convex driving_beyond_limits(const Label& label) const;

  // labels_standstills.cpp
  void halt_for_own_break(Label label, Stretch stretch, Window window);
  void pause_on_road(Label label, Stretch stretch);
  bool stand(Label& label, const Stretch& stretch, Ticks left);
  void set_off(Label label, const Stretch& stretch);
  bool top_up(Label& label, Ticks left);

  // Drops the starts from which `time` is too far away.
  bool within_duty(Label& label, Ticks time) const {
    label.first = std::max(label.first, time - longest_);
    return !label.empty();
  }
  // Drops the starts that break a rule.
  bool within_rules(Label& label) const {
    if (!label.regulated) return !label.empty();
    return narrow(label, label.driven, rules_.max_driving) && narrow(label, label.worked, rules_.max_working);
  }
  bool splits() const { return rules_.splits(); }
  Ticks rest_length(const Label& label) const { return rules_.rest_due(label.first_part_taken); }
  // Whether the two parts of a split break together are shorter than the rest that is due.
  bool prefers_parts(const Label& label) const {
    return !label.first_part_taken && rules_.first_part + rules_.second_part < rules_.rest;
  }
  bool may_top_up(const Label& label) const {
    return rules_.stops_count && label.regulated && leg_->drive > 0;
  }
  bool has_break_left(const Label& label) const { return label.breaks_taken < std::ssize(type_->breaks); }
  void record(Label& label, Event event) {
    if (!log_) return;
    event.previous = std::exchange(label.event, static_cast<int>(log_->size()));
    log_->push_back(event);
  }

  const VehicleType* type_ = nullptr;
  DrivingRules rules_{};
  // A driver who has this much time to spare can rest in it, so an earlier timing is then always as good.
  Ticks time_to_rest_ = 0;
  bool breaks_can_wait_ = false;  // whether an own break that is not yet open may always follow the stop
  std::vector<Event>* log_ = nullptr;
  Ticks longest_ = 0, first_stint_ = 0;
  const Leg* leg_ = nullptr;
  Ticks latest_begin_ = 0;  // at the leg's stop
  Ticks moving_on_ =
      0;  // the time to move on from there: 0 without a split break, kNoLimit with no road ahead
  bool last_leg_ = false;
  std::int64_t work_ = 0, work_limit_ = 0;
  LookAhead ahead_;
  LabelDominance dominance_;
  std::vector<Label> labels_;
  std::vector<Label> branching_;                     // those that have a choice on this leg
  std::vector<std::pair<Label, Stretch>> expanded_;  // on this leg
};

}  // namespace dockvrp
