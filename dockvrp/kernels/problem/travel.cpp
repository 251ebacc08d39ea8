#include "travel.hpp"

#include <cmath>

namespace dockvrp {

// Both round towards the vehicle's side, so that filters stay relaxations.

Ticks Travel::arrival_in_traffic(int from, int to, Ticks departure) const {
  const Period* period = period_at(departure);
  double clock = departure, left = 1;
  for (; clock + left * period->time(from, to) > period[1].begins; clock = (++period)->begins)
    left -= (period[1].begins - clock) / period->time(from, to);
  return static_cast<Ticks>(clock + left * period->time(from, to));
}

Ticks Travel::latest_departure(int from, int to, Ticks arrival) const {
  const Period* period = period_at(arrival);
  double clock = arrival, left = 1;
  for (; clock - left * period->time(from, to) < period->begins; clock = (period--)->begins)
    left -= (clock - period->begins) / period->time(from, to);
  return static_cast<Ticks>(std::ceil(clock - left * period->time(from, to)));
}

}  // namespace dockvrp
