// The one look-up of a vehicle's legs. Filters and pricing ask for a leg's least time, and so stay
// relaxations.
#pragma once

#include <algorithm>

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

  double time(int from, int to) const { return (*durations)(from, to) * pace; }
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
  Ticks arrival(int from, int to, Ticks departure) const {
    return periods ? arrival_in_traffic(from, to, departure) : departure + least_time(from, to);
  }
  // Only with traffic.
  Ticks latest_departure(int from, int to, Ticks arrival) const;
  const Period* period_at(Ticks time) const {
    return &*std::ranges::upper_bound(*periods, time, {}, &Period::begins) - 1;
  }

  bool operator==(const Travel&) const = default;

 private:
  Ticks arrival_in_traffic(int from, int to, Ticks departure) const;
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
