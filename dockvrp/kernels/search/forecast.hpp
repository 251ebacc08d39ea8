// What lateness and traffic add to the cost bound of a route in the search, and to that of an insertion.
//
// It follows the route without breaks. The earliest times give the lateness that no start avoids, and the
// latest punctual times the waiting that it takes to avoid more. Under traffic both are exact, and the legs
// are priced at one start, so the result is an estimate and no bound.
#pragma once

#include "segment.hpp"

namespace dockvrp {

class SearchRoute;

class Forecast {
 public:
  static bool is_needed(Features features) {
    return features.has(Feature::lateness) || features.has(Feature::traffic);
  }

  // Raises the bound of a route with stops, whose least times make up `day`. False if it misses a window.
  bool trace(const ProblemData& data, SearchRoute& route, const DurationSegment& day);
  // The route with a job on this leg. `day` and `totals` are by its least times. Empty if it misses a window.
  std::optional<CostBound> with_job(const ProblemData& data, const SearchRoute& route, int job, int leg,
                                    DurationSegment day, Totals totals) const;

  // At the start that is priced.
  Ticks departure(int leg) const { return legs_[leg].departure; }
  Ticks drive(int leg) const { return legs_[leg].drive; }

  // From now on the legs are priced near this start, which exact timing has found best. If it is the latest
  // one, it stays so as the route changes.
  void prefer(Ticks start) { preferred_ = start + kSecond > start_.time ? kNever : start; }

  double surcharge = 0;  // that `trace` has added

 private:
  // The latest time that makes nothing later, and what each tick beyond it costs.
  struct Deadline {
    Ticks time;
    double rate = HUGE_VAL;

    Deadline sooner(const Deadline& other) const;
  };
  struct LegTimes {
    DurationSegment stop;    // at the leg's end
    Ticks ready, arrival;    // at the earliest
    Deadline deadline;       // for the arrival
    Ticks waiting;           // from the arrival on, at the earliest times
    Ticks departure, drive;  // at the start that is priced
    Ticks busy_before;
    // Of the driving before and after the leg: its change for each tick by which the leg's ends move.
    double slope_before, slope_after;
  };

  static Deadline serve(const Task& task, Ticks arrival, const DurationSegment& stop, double& late_cost);
  static CostBound priced(const VehicleType& type, DurationSegment day, Totals totals, Ticks delay,
                          Deadline start);
  bool trace_earliest(const ProblemData& data, const SearchRoute& route, Ticks ready);
  void trace_drives(const SearchRoute& route, const DurationSegment& loading);

  std::vector<LegTimes> legs_;
  Deadline start_{0};
  Ticks preferred_ = 0;
  Ticks end_ = 0;    // at the earliest
  Ticks delay_ = 0;  // the driving beyond the least times
  double late_cost_ = 0;
};

}  // namespace dockvrp
