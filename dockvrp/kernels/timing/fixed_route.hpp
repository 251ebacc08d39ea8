// A route whose stops must be kept whatever rules they break, and its best timing for each start.
//
// The route evaluator finds the timings that keep all windows. Where there is none, miss_table.hpp finds the
// least miss, and the evaluator adds driving breaks to that timing, under windows widened to hold it.
#pragma once

#include "evaluator.hpp"
#include "miss_table.hpp"

namespace dockvrp {

constexpr Seconds kLastSecond = 0xFFFFFFFF;

// One of a vehicle's `steps` in plan mode. `forced` bounds its begin, or on the start the departure.
struct ListedStep {
  enum class Kind { start, task, own_break, unload, reload, end } kind;
  int own_break;
  Window forced;
};

struct Timing {
  std::vector<Visit> visits;
  Ticks miss = 0;  // of all windows together
  TimingCost cost = {};
  bool skips_rests = false, too_long = false, too_early = false;

  // Driving rules weigh more than `max_route_time`, and that more than `max_avoidable_wait`.
  int broken_rules() const { return 4 * skips_rests + 2 * too_long + too_early; }
};

class FixedRoute {
 public:
  // With `steps`, only the listed breaks are taken, each in its place, and anything may begin before its
  // window. Without, all breaks are placed freely and nothing is early. No trip may be empty.
  FixedRoute(const ProblemData& data, const VehicleType& type, Sequence stops,
             const std::optional<std::vector<ListedStep>>& steps);
  FixedRoute(const FixedRoute&) = delete;

  // Lets an operation after the first begin only in these windows, as far as its forced times allow, and only
  // after this pause.
  void restrict(std::size_t operation, std::span<const Window> windows, Seconds pause = 0);
  // The starts that keep every window and rule of timing. `evaluator` then holds the route.
  bool valid_starts(CostCurve& starts);
  RouteEvaluator& evaluator() { return evaluator_; }
  std::optional<Timing> valid_timing(Seconds start);
  // Valid or not. Empty if the forced times rule the start out.
  std::optional<Timing> timing(Seconds start);
  // In order, the first and last possible start and those between at which the timing is known to change.
  std::vector<Seconds> breakpoints();
  // For the start and each visit, the seconds by which it is late, or early if negative.
  std::vector<Seconds> misses(Seconds start, std::span<const Visit> visits) const;

  const std::vector<DockOperation>& operations() const { return operations_; }
  const VehicleType& type() const { return type_; }
  // The positions among the vehicle's breaks of those that it takes.
  const std::vector<int>& own_breaks() const { return own_breaks_; }
  std::int64_t work() const { return evaluator_.work() + table_.work() + work_; }

 private:
  enum class Widening { none, to_unrested, never_closing };

  void list_stops();
  void place_breaks_freely();
  void follow(const std::vector<ListedStep>& steps);
  Activity& add_break(int index);
  void find_earliest_start(const ProblemData& data, const VehicleType& type, Sequence stops);

  bool prepare(Widening widening, std::span<const Visit> unrested = {});
  std::optional<Timing> keeping_rules(Seconds start, Widening widening, std::span<const Visit> unrested = {});
  std::optional<Timing> resting_late(Seconds start, std::span<const Visit> unrested);
  std::optional<Timing> late_in_traffic(Seconds start, std::span<const Visit> unrested);
  bool set_windows(std::vector<Window>& windows, const Activity& activity, Widening widening, Ticks begin);
  std::optional<Timing> assess(Seconds start, std::vector<Visit> visits, bool keeps_rules) const;
  void match(std::span<const Visit> visits, auto action) const;
  MissTable& table();

  VehicleType type_;  // without limits on loads. `prepare` changes its shift and breaks.
  RouteEvaluator evaluator_;
  std::vector<DockOperation> operations_;
  Activities activities_;
  std::vector<int> own_breaks_;
  std::vector<Window> forced_;  // by leg
  Interval starts_;             // that the forced times allow
  Seconds earliest_ = 0;        // that `max_avoidable_wait` allows

  MissTable table_;
  bool table_is_stale_ = true;
  std::vector<std::vector<Window>> windows_;  // by leg
  std::vector<Window> widened_;
  std::size_t undelayed_ = 0;  // the first stops, which no rest may make later
  std::vector<char> barred_;   // by leg and break
  std::int64_t work_ = 0;
};

}  // namespace dockvrp
