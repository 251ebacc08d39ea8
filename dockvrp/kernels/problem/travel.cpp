#include "travel.hpp"

#include <cmath>

namespace dockvrp {

double Travel::share(int from, int to, double begin, double end) const {
  double covered = 0;
  for (const Period* period = period_at(begin); begin < end; begin = (++period)->begins)
    covered += (std::min<double>(end, period[1].begins) - begin) / period->time(from, to);
  return covered;
}

Ticks Travel::latest_departure(int from, int to, Ticks arrival) const {
  double clock = arrival, share = 1;
  for (const Period* period = period_at(clock);; clock = (period--)->begins) {
    const double time = period->time(from, to);
    if (clock - share * time >= period->begins) return static_cast<Ticks>(std::ceil(clock - share * time));
    share -= (clock - period->begins) / time;
  }
}

}  // namespace dockvrp
