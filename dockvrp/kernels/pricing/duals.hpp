// The master's duals, and what they charge a route for its tasks and for its time at a door.
#pragma once

#include <array>
#include <bit>
#include <limits>
#include <map>
#include <tuple>

#include "../timing/duration_segment.hpp"
#include "../timing/evaluator.hpp"

namespace dockvrp::pricing {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Duals {
  std::vector<double> tasks, types;
  std::vector<int> open;  // the tasks that new routes may serve
  Seconds interval = 1;
  // (calendar, begin, price): what one door or crew costs for the whole interval from `begin`.
  std::vector<std::tuple<int, Seconds, double>> periods;
  // Subset-row cuts: a route pays the penalty if it serves at least two of the three tasks.
  std::vector<std::pair<std::array<int, 3>, double>> cuts;
  Seconds use_interval = 1;
  // (type, begin, price): what one vehicle in use costs for the whole `use_interval` from `begin`.
  std::vector<std::tuple<int, Seconds, double>> in_use;
  // Capacity cuts: a route earns the price each time that it enters the set of tasks.
  std::vector<std::pair<std::vector<int>, double>> sets;
  // A dimension, and what a relaxed route pays for each unit of it that it loads beyond its capacity.
  std::pair<std::size_t, double> overload;
  // Of the last solution, sorted. Most new routes lie along them, so a search over few arcs keeps them.
  std::vector<std::pair<int, int>> legs;
};

// A loading, and what it adds to the route's base cost: the money of its curve plus the dock's charge.
struct PricedStart {
  Seconds start = 0;
  int dock = kNone;
  double cost = kInfinity;
};

// The price of each second of a resource: a dock group with its crew, or a type's vehicles. A loading pays
// for its changeover too, and so keeps the crew for longer than it does in a plan.
class TimePrices {
 public:
  // `rates` holds the price of a second, from each time at which it changes.
  TimePrices(const ProblemData& data, std::map<Seconds, double> rates, int group = kNone, int crew = kNone);

  // Infinite if the group or the crew is off duty at some time in [begin, end).
  double charge(Seconds begin, Seconds end) const {
    return charge(piece_at(begin), begin, piece_at(end), end);
  }
  // The nearest time to `start` in the direction `step` (1 or -1) at which a loading may fit.
  Seconds skip_closed(Seconds start, Seconds loading, int step) const;
  // Lowers `best` to the piece's cheapest start. Among equals it takes the nearest to the piece's best one.
  void find_cheaper(const CurvePiece& piece, Seconds loading, const TimePrices& vehicles,
                    PricedStart& best) const;
  // The least charge for `length` seconds that begin in [first, last].
  double least_charge(Seconds first, Seconds last, Seconds length) const;
  double highest_rate() const { return std::ranges::max(pieces_, {}, &Piece::rate).rate; }
  // The periods within `times` in which the rate stays the same, with that rate.
  std::vector<std::pair<Window, double>> periods(Window times) const;

  int dock;

 private:
  struct Piece {
    Seconds begin, closed_before;
    double paid_before, rate;
    bool closed;
  };
  const Piece* piece_at(Seconds time) const;
  static double charge(const Piece* head, Seconds begin, const Piece* tail, Seconds end);

  std::vector<Piece> pieces_;
};

// What the tasks load beyond the type's capacity.
Load overload(const ProblemData& data, int type, Sequence tasks, std::size_t dimension);

// Duals arranged for look-up.
class Prices {
 public:
  Prices(const ProblemData& data, const Duals& given);

  const std::vector<TimePrices>& docks(int type) const { return docks_.at(data_.types[type].group); }
  const TimePrices& vehicles(int type) const { return vehicles_[type]; }
  // The cheapest loading to the second. Its cost is infinite if no dock is open at a feasible start.
  PricedStart cheapest(int type, const CostCurve& starts, GroupKinds goods) const;
  // What the capacity cuts pay for the leg between two tasks. `from` is kNone on a route's first leg.
  double entry_reward(int from, int to) const {
    double sum = 0;
    for (std::size_t word = 0; word < words_; ++word)
      for (auto bits = sets_of(to, word) & ~sets_of(from, word); bits; bits &= bits - 1)
        sum += duals.sets[64 * word + std::countr_zero(bits)].second;
    return sum;
  }
  // The duals of the route's tasks, legs and vehicle.
  double dual_sum(int type, Sequence tasks) const;
  // What subset-row cuts and an overload add to its reduced cost.
  double penalty(int type, Sequence tasks) const;

  const Duals& duals;
  std::vector<std::vector<int>> cuts_of;  // by task

 private:
  std::uint64_t sets_of(int task, std::size_t word) const {
    return task == kNone ? 0 : set_bits_[task * words_ + word];
  }

  const ProblemData& data_;
  std::size_t words_;                             // for each task
  std::vector<std::uint64_t> set_bits_;           // a bit for each set that holds the task
  std::map<int, std::vector<TimePrices>> docks_;  // by group of types
  std::vector<TimePrices> vehicles_;              // by type
  TimePrices free_;
  mutable std::vector<int> members_met_;  // by cut; zero between calls
};

}  // namespace dockvrp::pricing
