// The least that driving rules add to a day, from its totals alone.
#pragma once

#include "../problem/problem_data.hpp"

namespace dockvrp {

struct RestBound {
  std::int64_t count = 0;
  Ticks time = 0;  // beyond the vehicle's own breaks, which may serve as rests or as parts of one

  RestBound() = default;
  // For a day that lasts at least `shortest`, in which the driver is `busy` with work and own breaks.
  RestBound(const VehicleType& type, Ticks shortest, Ticks busy, Ticks driving) {
    const DrivingRules& rules = *type.rules;
    const Ticks rest = std::min(rules.rest, rules.first_part + rules.second_part);
    Ticks covered = type.driver().first_part_taken ? rules.first_part : 0;
    for (const Break& own : type.breaks) {
      if (own.service >= std::min(rules.rest, rules.second_part)) busy -= own.service;  // it may be no work
      if (own.service >= std::min({rules.rest, rules.first_part, rules.second_part}))
        covered += std::min(own.service, rest);
    }
    const Ticks driven = type.driver().driven, worked = type.driver().worked;
    count = std::max({rules.stops_count ? 0 : interruptions(driven + driving, rules.max_driving),
                      interruptions(worked + busy, rules.max_working),
                      std::int64_t{worked + shortest > rules.max_working}});
    time = std::max<Ticks>(0, std::min(count, DrivingRules::kMostRests) * rest - covered);
  }

 private:
  // The interruptions that cut `total` into parts of at most `longest`.
  static std::int64_t interruptions(Ticks total, Ticks longest) {
    return total <= longest ? 0 : total <= 2 * longest ? 1 : (total - 1) / std::max(longest, kSecond);
  }
};

}  // namespace dockvrp
