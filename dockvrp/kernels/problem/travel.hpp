// The one look-up of a vehicle's legs. Filters and pricing ask for a leg's least time, and so stay
// relaxations.
#pragma once

#include <algorithm>
#include <cmath>

#include "matrix.hpp"
#include "units.hpp"

namespace dockvrp {

// A leg, or the sum of several. `toll` counts what is paid for apart from time: metres, or a cost matrix's
// cells.
struct Way {
  Ticks time;
  std::int64_t toll;
};

// A period of traffic, which lasts until the next one begins. In each moment of driving, a vehicle covers the
// share of its leg that the period's time implies (Ichoua, Gendreau and Potvin, 2003).
struct Period {
  Ticks begins;
  const Matrix* durations;
  double pace;  // ticks for one second of `durations`

  // Never quite 0, so that every moment covers a finite share.
  double time(int from, int to) const { return std::max((*durations)(from, to) * pace, 1e-4); }
};

struct Travel {
  const Matrix *durations, *distances, *tolls;  // a missing matrix is null
  Ticks pace;                                   // for one second of `durations`
  // Null without traffic. With it, `durations` and `pace` give the least times. The first period has always
  // begun, and the last one never does.
  const std::vector<Period>* periods = nullptr;

  Ticks least_time(int from, int to) const { return (*durations)(from, to) * pace; }
  std::int64_t distance(int from, int to) const { return distances ? (*distances)(from, to) : 0; }
  Way least_way(int from, int to) const { return {least_time(from, to), tolls ? (*tolls)(from, to) : 0}; }

  bool has_traffic() const { return periods; }
  // Rounded down, so that filters stay relaxations.
  Ticks arrival(int from, int to, Ticks departure) const {
    return periods ? static_cast<Ticks>(reach(from, to, departure, 1)) : departure + least_time(from, to);
  }

  // These need traffic. `reach` is the time by which a vehicle that drives from `clock` covers a share of the
  // leg, and `share` its inverse. Where that time changes otherwise than the clock, `slope` is set to the
  // ratio.
  double reach(int from, int to, double clock, double share, double* slope = nullptr) const {
    const Period* period = period_at(clock);
    const double first_time = period->time(from, to);
    double time = first_time;
    for (; clock + share * time > period[1].begins; time = period->time(from, to)) {
      share -= (period[1].begins - clock) / time;
      clock = (++period)->begins;
    }
    if (slope && time != first_time) *slope = time / first_time;
    return clock + share * time;
  }
  double share(int from, int to, double begin, double end) const {
    double covered = 0;
    for (const Period* period = period_at(begin); begin < end; begin = (++period)->begins)
      covered += (std::min<double>(end, period[1].begins) - begin) / period->time(from, to);
    return covered;
  }
  Ticks latest_departure(int from, int to, Ticks arrival, double share = 1) const {
    double clock = arrival;
    for (const Period* period = period_at(clock);; clock = (period--)->begins) {
      const double time = period->time(from, to);
      if (clock - share * time >= period->begins) return static_cast<Ticks>(std::ceil(clock - share * time));
      share -= (clock - period->begins) / time;
    }
  }
  const Period* period_at(double time) const {
    const Period* period = periods->data();  // by halving, without branches that would be guessed wrong
    for (std::size_t count = periods->size(); count > 1; count -= count / 2)
      period += period[count / 2].begins <= static_cast<Ticks>(time) ? count / 2 : 0;
    return period;
  }

  bool operator==(const Travel&) const = default;
};

// The legs to and from one place, for loops that try it between many others.
class Detours {
 public:
  Detours(const Travel& travel, int place)
      : times_(*travel.durations, place),
        tolls_(travel.tolls ? *travel.tolls : *travel.durations, place),
        pace_(travel.pace),
        has_tolls_(travel.tolls) {}

  Ticks least_time_from(int other) const { return times_.from(other) * pace_; }
  Ticks least_time_to(int other) const { return times_.to(other) * pace_; }
  std::int64_t toll(int from, int to) const { return has_tolls_ ? tolls_.from(from) + tolls_.to(to) : 0; }

 private:
  MatrixLines times_, tolls_;
  Ticks pace_;
  bool has_tolls_;
};

}  // namespace dockvrp
