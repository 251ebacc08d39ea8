#include "savings.hpp"

#include <ranges>

namespace dockvrp {
namespace {

class Savings : MoveContext {
 public:
  // Each request begins as a trip of its own.
  Savings(const MoveContext& context, WorkLimit& limit)
      : MoveContext(context), limit_(&limit), trip_of_(data_->tasks.size(), kNone) {
    for (int request = 0; request < std::ssize(trip_of_); ++request) {
      if (!solution_->is_unserved_request(request)) continue;
      PartialTrip trip{{request}};
      if (const int partner = data_->tasks[request].partner; partner != kNone) trip.stops.push_back(partner);
      if (!limit.running() || !choose_vehicle(trip)) continue;
      trips_.push_back(std::move(trip));
      note_ends(static_cast<int>(trips_.size()) - 1);
    }
  }

  void join_all() {
    std::vector<std::tuple<double, int, int>> pairs;
    for (const PartialTrip& trip : trips_) {
      if (!limit_->running()) return;
      const int last = trip.stops.back();
      for (const int next : neighbours_->of(last, Nearness::space_and_time) | std::views::take(kMostCompared))
        if (const double saved = saving(last, next); saved > 0) pairs.emplace_back(-saved, last, next);
    }
    std::ranges::sort(pairs);
    for (const auto& [rank, last, next] : pairs)
      if (limit_->running() && saving(last, next) > 0) join(last, next);
  }

  std::vector<std::vector<int>> joined_trips() {
    std::erase_if(trips_, [](const PartialTrip& trip) { return trip.requests < 2; });
    std::ranges::stable_sort(trips_, std::greater{}, [this](const PartialTrip& trip) {
      double priority = 0;
      for (const int stop : trip.stops) priority += solution_->data().tasks[stop].weight;
      return std::pair(priority, trip.stops.size());
    });
    std::vector<std::vector<int>> stops;
    for (PartialTrip& trip : trips_) stops.push_back(std::move(trip.stops));
    return stops;
  }

 private:
  // Its vehicle only stands for a type: many trips may name the same one.
  struct PartialTrip {
    std::vector<int> stops;
    int requests = 1, vehicle = kNone;
    double cost = HUGE_VAL;
  };

  void try_vehicle(PartialTrip& trip, int vehicle) {
    limit_->spend(2 * effort::kChange * std::ssize(trip.stops));
    if (const double cost = solution_->estimate(vehicle, trip.stops); cost < trip.cost)
      std::tie(trip.vehicle, trip.cost) = std::pair(vehicle, cost);
  }

  bool choose_vehicle(PartialTrip& trip) {
    const std::size_t groups = solution_->data().groups.size(), first = random_->below(groups);
    for (std::size_t step = 0; step < std::min(groups, kMostCompared); ++step)
      if (const auto& idle = solution_->idle((first + step) % groups); !idle.empty())
        try_vehicle(trip, random_->pick(idle));
    return trip.vehicle != kNone;
  }

  // Builds the trip in which `next` follows `last`, if they are ends of two trips. Either may be turned
  // round.
  double saving(int last, int next) {
    if (trip_of_[last] == kNone || trip_of_[next] == kNone || trip_of_[last] == trip_of_[next]) return 0;
    const PartialTrip &head = trips_[trip_of_[last]], &tail = trips_[trip_of_[next]];
    joined_.stops.clear();
    if (!append(head, head.stops.back() != last) || !append(tail, tail.stops.front() != next)) return 0;
    joined_.requests = head.requests + tail.requests;
    joined_.cost = HUGE_VAL;
    try_vehicle(joined_, head.vehicle);
    if (joined_.cost == HUGE_VAL && data_->type_of[head.vehicle] != data_->type_of[tail.vehicle])
      try_vehicle(joined_, tail.vehicle);
    if (joined_.cost == HUGE_VAL && joined_.requests > 2 && data_->types.size() > 1) choose_vehicle(joined_);
    return head.cost + tail.cost - joined_.cost;
  }

  bool append(const PartialTrip& trip, bool reversed) {
    const auto first = joined_.stops.insert(joined_.stops.end(), trip.stops.begin(), trip.stops.end());
    if (reversed) std::reverse(first, joined_.stops.end());
    return !reversed || trip.requests == std::ssize(trip.stops);  // a shipment has one order only
  }

  void join(int last, int next) {
    const int head = std::exchange(trip_of_[last], kNone), tail = std::exchange(trip_of_[next], kNone);
    trips_[tail] = {.stops = {}, .requests = 0};
    trips_[head] = joined_;
    note_ends(head);
  }

  void note_ends(int trip) {
    trip_of_[trips_[trip].stops.front()] = trip_of_[trips_[trip].stops.back()] = trip;
  }

  WorkLimit* limit_;
  std::vector<PartialTrip> trips_;
  std::vector<int> trip_of_;  // by task, for the first and last of each trip
  PartialTrip joined_;
};

}  // namespace

std::vector<std::vector<int>> trips_by_savings(const MoveContext& context, WorkLimit& limit) {
  Savings savings(context, limit);
  savings.join_all();
  return savings.joined_trips();
}

}  // namespace dockvrp
