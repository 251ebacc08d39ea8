// The units and marks that all kernels share.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace dockvrp {

using Seconds = std::int64_t;
using Ticks = std::int64_t;  // hundredths of a second: VROOM's clock under a speed factor
using Load = std::int64_t;
using Amount = std::vector<Load>;
using Sequence = std::span<const int>;  // tasks in the order of their visits, with kReload between trips

constexpr Ticks kSecond = 100;
constexpr double kHour = 3600.0 * kSecond;
constexpr std::int64_t kNever = std::int64_t{1} << 60;  // beyond any time or limit, yet safe to add to
constexpr int kNone = -1;                               // no place, vehicle, dock or partner
constexpr int kReload = -2;  // among the stops of a route: the return to the depot for another trip

}  // namespace dockvrp
