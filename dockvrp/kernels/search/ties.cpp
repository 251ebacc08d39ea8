#include "ties.hpp"

namespace dockvrp {
namespace {

constexpr std::int64_t kMostWork = 100'000'000;  // for all handovers together

// Seeks an augmenting path, as in a matching: each vehicle in `chain_` takes the route of the next.
class Handover {
 public:
  Handover(Solution& solution, int idle, const std::vector<char>& is_kept, std::int64_t last_work)
      : solution_(solution), last_work_(last_work), chain_{idle}, seen_(is_kept) {}

  bool extend() {
    const int taker = chain_.back();
    for (int giver = std::ssize(seen_) - 1; giver >= 0 && solution_.work() < last_work_; --giver) {
      solution_.charge(effort::kLeg);
      if (seen_[giver] || !can_take(taker, solution_.route(giver))) continue;
      seen_[giver] = true;
      chain_.push_back(giver);
      if (giver > chain_.front() ? hand_on() : extend()) return true;
      chain_.pop_back();
    }
    return false;
  }

 private:
  // The docks aside. Among vehicles of one type, only a later one than the idle vehicle is of any use.
  bool can_take(int taker, const SearchRoute& route) {
    const SearchRoute& own = solution_.route(taker);
    if (route.stops.empty() || route.type->is_committed()) return false;
    if (route.type == own.type) return route.vehicle > chain_.front();
    solution_.begin(Precision::exact);
    return own.price.cost + solution_.price(taker, route.stops) <= route.price.cost + kCostNoise;
  }

  bool hand_on() {
    const double allowed = solution_.cost() + kCostNoise;
    solution_.begin(Precision::booked, TieBreak::early);
    bool fits = true;
    for (std::size_t link = 1; link < chain_.size() && fits; ++link) {
      const std::vector<int> stops = solution_.route(chain_[link]).stops;
      fits = solution_.assign(chain_[link], {}) && solution_.assign(chain_[link - 1], stops);
    }
    fits = fits && solution_.cost() <= allowed;
    fits ? solution_.keep() : solution_.undo();
    return fits;
  }

  Solution& solution_;
  const std::int64_t last_work_;
  std::vector<int> chain_;
  std::vector<char> seen_;  // by vehicle
};

}  // namespace

void use_earlier_vehicles(Solution& solution, const std::vector<int>& kept) {
  const ProblemData& data = solution.data();
  const std::int64_t last_work = solution.work() + kMostWork;
  std::vector<char> is_kept(data.type_of.size()), has_failed(data.types.size());
  for (const int vehicle : kept) is_kept.at(vehicle) = true;
  for (int idle = 0; !solution.used().empty() && idle < std::ranges::max(solution.used()); ++idle)
    if (char& failed = has_failed[data.type_of[idle]]; !failed && !solution.route(idle).is_used())
      failed = !Handover(solution, idle, is_kept, last_work).extend();
}

}  // namespace dockvrp
