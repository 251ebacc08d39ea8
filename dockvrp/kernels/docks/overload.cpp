#include "overload.hpp"

#include <array>
#include <map>

#include "improvement.hpp"

namespace dockvrp {
namespace {

constexpr int kCellsPerOperation = 24;  // the mean operation lasts this many cells, each with a weight
constexpr double kWeightRise = 0.3;   // the mean share by which an overloaded cell's weight rises in a round
constexpr double kWeightKept = 0.99;  // the share of its weight that any cell keeps from round to round
constexpr double kProgress = 0.95;    // a round makes progress if the overload falls to this share
constexpr int kHeavyOverload = 5;     // in mean operations: with more left, the search gives up early
// The overloads that a route's operations, and then each alone, are offered in turn, as shares of the last.
constexpr std::array kAllowances{0.0, 0.02, 0.1, 0.3, 0.6, 0.95};
constexpr std::int64_t kWorkPerEvent = 14;

// A piecewise-linear function of time, by its breakpoints.
struct Polyline {
  std::vector<std::pair<Seconds, double>> points;

  // The time must lie in the function's range.
  double at(Seconds time) const {
    const auto next = std::ranges::lower_bound(points, std::pair(time, -HUGE_VAL));
    const auto [last, high] = *next;
    if (last == time) return high;
    const auto [first, low] = next[-1];
    return low + (high - low) * (time - first) / (last - first);
  }
  // Appends the times at which it is at most `limit`.
  void below(double limit, std::vector<Window>& windows) const {
    for (std::size_t index = 0; index < points.size(); ++index) {
      const auto [time, value] = points[index];
      if (value > limit) continue;
      const auto reach = [&](std::size_t neighbour) {
        if (neighbour >= points.size()) return time;
        const auto [other, there] = points[neighbour];
        return there <= limit
                   ? other
                   : time + static_cast<Seconds>((other - time) * (limit - value) / (there - value));
      };
      windows.push_back(ticks_of(reach(index - 1), reach(index + 1)));
    }
  }
};

// One dock group or crew. Unlike in a profile, the end of one operation and the start of the next are both
// changes, since they are where another can take its place.
struct Pressure {
  std::vector<std::pair<Seconds, std::int64_t>> changes;  // of the free capacity, in order
  std::map<Seconds, double> weights;  // by cell: what a second of overload costs there, where that is over 1
  std::vector<Interval> overloaded;
};

class OverloadSearch {
 public:
  OverloadSearch(DockScheduler& scheduler, Random& random)
      : scheduler_(&scheduler), random_(&random), slots_(scheduler.data().type_of.size()) {
    for (const std::vector<Level>& levels : scheduler.data().calendars) {
      Pressure& pressure = pressures_.emplace_back();
      for (auto level = levels.begin() + 1; level != levels.end(); ++level)
        pressure.changes.emplace_back(level->time, level->free - level[-1].free);
    }
    Seconds total = 0, count = 0;
    for (const int vehicle : scheduler.vehicles()) {
      slots_[vehicle] = scheduler.booking(vehicle).slots;
      occupy(vehicle, true);
      for (const DockOperation& operation : scheduler.demand(vehicle).operations)
        total += operation.length, count += operation.length > 0;
    }
    mean_length_ = total / std::max<Seconds>(count, 1);
    cell_ = 1 + mean_length_ / kCellsPerOperation;
  }

  // A round moves each route that is in an overload.
  void run(WorkLimit& limit) {
    const std::size_t routes = scheduler_->vehicles().size();
    for (const int vehicle : scheduler_->unbooked())
      if (scheduler_->goes_on(limit)) move(vehicle);
    auto best = slots_;
    std::vector<int> overloaded;
    Seconds least = kNever, to_beat = kNever;
    for (std::size_t idle = 0; least > 0 && scheduler_->goes_on(limit); ++idle) {
      const Seconds overload = find_overloaded(overloaded);
      if (overload < least) least = overload, best = slots_;
      if (overload < to_beat) to_beat = static_cast<Seconds>(overload * kProgress), idle = 0;
      if (idle > (least > kHeavyOverload * mean_length_ ? routes : kFailedTries * routes * routes)) break;
      random_->shuffle(overloaded);
      for (const int vehicle : overloaded)
        if (scheduler_->goes_on(limit)) move(vehicle);
    }
    adopt(best);
  }

 private:
  void for_each_hold_of(int vehicle, auto visit) {
    for_each_hold(scheduler_->data(), scheduler_->demand(vehicle).operations, slots_[vehicle], visit);
  }

  void occupy(int vehicle, bool taken) {
    for_each_hold_of(vehicle, [&](int calendar, Seconds start, Seconds end) {
      auto& changes = pressures_[calendar].changes;
      for (const auto& change : {std::pair{start, std::int64_t{-1}}, {end, 1}}) {
        const auto position = std::ranges::lower_bound(changes, change);
        taken ? changes.insert(position, change) : changes.erase(position);
      }
    });
  }

  // Raises the weights where there is overload, and returns its seconds.
  Seconds find_overloaded(std::vector<int>& vehicles) {
    Seconds total = 0;
    for (auto& [changes, weights, overloaded] : pressures_) {
      overloaded.clear();
      for (Level level{}; const auto& [time, free] : changes) {
        if (level.free < 0 && level.time < time) {
          overloaded.push_back({level.time, time - 1});
          const double rise = 1 + kWeightRise * 2 * random_->uniform();
          for (Seconds cell = level.time / cell_; cell * cell_ < time; ++cell)
            weights[cell] = std::clamp(weights[cell] * rise, rise, 1e6);  // sums stay exact
          total -= level.free * (time - level.time);
        }
        level = {time, level.free + free};
      }
      for (auto& [cell, weight] : weights) weight *= kWeightKept;
      std::erase_if(weights, [](const auto& entry) { return entry.second <= 1; });
      scheduler_->charge(kWorkPerEvent * (changes.size() + weights.size()));
    }
    vehicles = scheduler_->vehicles();
    std::erase_if(vehicles, [&](int vehicle) {
      bool is_clear = true;
      for_each_hold_of(vehicle, [&](int calendar, Seconds start, Seconds end) {
        const std::vector<Interval>& periods = pressures_[calendar].overloaded;
        const auto period = std::ranges::lower_bound(periods, start, {}, &Interval::last);
        is_clear &= period == periods.end() || period->first >= end;
      });
      return is_clear;
    });
    return total;
  }

  // The overload of a hold bends where either of its ends meets a change.
  void add_bends(const Pressure& pressure, Seconds held, Interval starts) {
    Level level{starts.first, 0};
    for (double before = 0; const auto& [time, free] : pressure.changes) {
      if (const Seconds end = std::min(time, starts.last + held); level.time < end) {
        double raised = 0;
        auto cell =
            level.free > 0 ? pressure.weights.end() : pressure.weights.lower_bound(level.time / cell_);
        for (; cell != pressure.weights.end() && cell->first * cell_ < end; ++cell)
          raised += (cell->second - 1) *
                    (std::min(end, (cell->first + 1) * cell_) - std::max(level.time, cell->first * cell_));
        // A long closure must not dilute its weights. Few digits keep the sums exact.
        const double weight =
            level.free > 0 ? 0 : static_cast<float>(1 + raised / std::min(end - level.time, held));
        bends_.insert(bends_.end(), {{level.time - held, weight - before}, {level.time, before - weight}});
        before = weight;
        level.time = end;
      }
      level.free += free;
    }
  }

  // The weighted overload that each start would add.
  void price_at(const DockOperation& operation, int dock, Interval starts, Polyline& overload) {
    bends_ = {{starts.first, 0}, {starts.last, 0}};
    for_each_hold(scheduler_->data(), operation, {0, dock}, [&](int calendar, Seconds, Seconds held) {
      add_bends(pressures_[calendar], held, starts);
    });
    std::ranges::sort(bends_, {}, &std::pair<Seconds, double>::first);
    overload.points.clear();
    double sum = 0, slope = 0;
    for (Seconds since = -kNever; const auto& [start, bend] : bends_) {
      sum += slope * (start - since);
      if (start > since && starts.first <= start && start <= starts.last)
        overload.points.emplace_back(start, sum);
      slope += bend;
      since = start;
    }
    scheduler_->charge(4 * kWorkPerEvent * std::ssize(bends_));
  }

  // Returns the overload there.
  double choose_dock(const Demand& demand, std::size_t operation, Slot& slot) const {
    const std::span<const int> docks = demand.operations[operation].docks;
    double least = HUGE_VAL;
    for (std::size_t option = 0; option < docks.size(); ++option)
      if (const double overload = overloads_[operation][option].at(slot.start); overload < least)
        least = overload, slot.dock = docks[option];
    return least;
  }

  void move(int vehicle) {
    const Demand& demand = scheduler_->demand(vehicle);
    occupy(vehicle, false);
    overloads_.resize(std::max(overloads_.size(), demand.operations.size()));
    for (std::size_t index = 0; index < demand.operations.size(); ++index) {
      const DockOperation& operation = demand.operations[index];
      overloads_[index].resize(operation.docks.size());
      for (std::size_t option = 0; option < operation.docks.size(); ++option)
        price_at(operation, operation.docks[option], demand.starts_of(index), overloads_[index][option]);
    }
    demand.chain.empty() ? move_loading(demand, slots_[vehicle]) : move_chain(demand, slots_[vehicle]);
    occupy(vehicle, true);
  }

  // The least overload is at a breakpoint, or at the end of a piece of the curve. Ties fall at random.
  void move_loading(const Demand& demand, std::vector<Slot>& slots) {
    const std::span<const int> docks = demand.operations[0].docks;
    double least = HUGE_VAL;
    for (std::size_t option = 0; option < docks.size(); ++option) {
      const auto offer = [&](Seconds start, double overload) {
        if (overload >= least || (overload += random_->uniform()) >= least || !demand.curve.at(start)) return;
        least = overload;
        slots.assign(1, {start, docks[option]});
      };
      const Polyline& overload = overloads_[0][option];
      for (const CurvePiece& piece : demand.curve.pieces)
        for (const Seconds start : {piece.first, piece.last}) offer(start, overload.at(start));
      for (const auto& [start, value] : overload.points) offer(start, value);
    }
  }

  // The route's timing decides which starts go together, so each operation is offered the starts up to some
  // overload. That allowance is raised until a timing exists, and then lowered for one operation at a time.
  void move_chain(const Demand& demand, std::vector<Slot>& slots) {
    const auto total = [&](std::vector<Slot>& some) {
      double sum = some.empty() ? HUGE_VAL : 0;
      for (std::size_t index = 0; index < some.size(); ++index)
        sum += choose_dock(demand, index, some[index]);
      return sum;
    };
    const double before = total(slots);
    if (before == 0) return;
    std::vector<double> allowances;
    std::vector<Slot> found;
    for (const double share : kAllowances) {
      allowances.assign(demand.operations.size(), share > 0 ? share * before : 0);
      if (try_chain(demand, allowances, found)) break;
    }
    if (found.empty()) return;
    const std::size_t first = random_->below(found.size());
    for (std::size_t turn = 0; turn < found.size(); ++turn) {
      const std::size_t index = (first + turn) % found.size();
      for (const double share : kAllowances) {
        if (allowances[index] == 0) break;
        std::vector<double> lower = allowances;
        lower[index] *= share;
        if (try_chain(demand, lower, found)) allowances = lower;
      }
    }
    if (total(found) <= before) slots = found;
  }

  // On success, the allowances become the overloads at the slots found.
  bool try_chain(const Demand& demand, std::vector<double>& allowances, std::vector<Slot>& slots) {
    windows_.resize(std::max(windows_.size(), allowances.size()));
    for (std::size_t index = 0; index < allowances.size(); ++index) {
      windows_[index].clear();
      for (const Polyline& overload : overloads_[index])
        overload.below(allowances[index] + 1e-6, windows_[index]);
      if (windows_[index].empty()) return false;
      merge_overlaps(windows_[index]);
    }
    if (!scheduler_->time_within(demand, windows_, random_->chance(0.5) ? TieBreak::early : TieBreak::late,
                                 slots))
      return false;
    for (std::size_t index = 0; index < slots.size(); ++index)
      allowances[index] = choose_dock(demand, index, slots[index]);
    return true;
  }

  void adopt(const std::vector<std::vector<Slot>>& slots) {
    const std::size_t before = scheduler_->unbooked().size();
    scheduler_->keep();
    for (const int vehicle : scheduler_->vehicles()) scheduler_->release(vehicle);
    for (const int vehicle : scheduler_->vehicles()) scheduler_->book_at(vehicle, slots[vehicle]);
    for (const int vehicle : scheduler_->unbooked()) scheduler_->book(vehicle, TieBreak::late);
    scheduler_->unbooked().size() < before ? scheduler_->keep() : scheduler_->undo();
  }

  DockScheduler* scheduler_;
  Random* random_;
  std::vector<std::vector<Slot>> slots_;  // by vehicle
  std::vector<Pressure> pressures_;       // by calendar
  Seconds mean_length_, cell_;
  std::vector<std::pair<Seconds, double>> bends_;  // a start, and how the overload's slope changes there
  std::vector<std::vector<Polyline>> overloads_;   // of the route in hand, by operation, dock group and start
  std::vector<std::vector<Window>> windows_;       // by operation
};

}  // namespace

bool remove_overload(DockScheduler& scheduler, WorkLimit& limit, Random& random) {
  if (!scheduler.unbooked().empty()) OverloadSearch(scheduler, random).run(limit);
  return scheduler.unbooked().empty();
}

}  // namespace dockvrp
