#include "overload.hpp"

#include <array>

namespace dockvrp {
namespace {

constexpr std::size_t kCells = 512;     // of time, each with a weight; later times use them again
constexpr int kCellsPerOperation = 24;  // the mean operation lasts this many cells
constexpr double kWeightRise = 0.3;    // the mean share by which an overloaded cell's weight rises in a round
constexpr double kWeightKept = 0.99;   // the share of its weight that any cell keeps from round to round
constexpr double kProgress = 0.95;     // a round makes progress if the overload falls to this share
constexpr std::size_t kAttempts = 20;  // the search gives up after this many attempts without progress
constexpr int kHeavyOverload = 5;      // in mean operations: with more left, the search gives up early
// The overloads that a route's operations are offered in turn, as shares of the present one.
constexpr std::array kAllowances{0.0, 0.02, 0.1, 0.3, 0.6, 0.95};
// The shares of its overload that a single operation is then asked to do with.
constexpr std::array kLoweredAllowances{0.0, 0.3, 0.7};
constexpr std::int64_t kWorkPerEvent = 14, kWorkPerCell = 3;

// A piecewise-linear function of time, by its breakpoints.
struct Polyline {
  std::vector<std::pair<Seconds, double>> points;

  // `next` is the first point at or after the time, which must lie in the function's range.
  double at(Seconds time, std::size_t next) const {
    const auto [last, high] = points[next];
    if (last == time) return high;
    const auto [first, low] = points[next - 1];
    return low + (high - low) * (time - first) / (last - first);
  }
  double at(Seconds time) const {
    return at(time, std::ranges::lower_bound(points, std::pair(time, -HUGE_VAL)) - points.begin());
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

// What a second of overload costs at one dock group or crew.
class Weights {
 public:
  explicit Weights(Seconds mean_length) : cell_(1 + mean_length / kCellsPerOperation) { decay(); }

  double between(Seconds first, Seconds end) const {
    const auto [from, to] = std::pair(first / cell_, end / cell_);
    return sums_[kCells] * (to / kCells - from / kCells) + (sums_[to % kCells] - sums_[from % kCells]) +
           weights_[to % kCells] * (end % cell_) - weights_[from % kCells] * (first % cell_);
  }
  void raise(Seconds first, Seconds end, double factor) {
    for (Seconds cell = first / cell_; cell <= std::min<Seconds>((end - 1) / cell_, first / cell_ + kCells);
         ++cell)
      weights_[cell % kCells] = std::min(weights_[cell % kCells] * factor, 1e6);  // sums stay exact enough
  }
  // It also brings `between` up to date.
  void decay() {
    for (std::size_t cell = 0; cell < kCells; ++cell) {
      weights_[cell] = std::max(1.0, weights_[cell] * kWeightKept);
      sums_[cell + 1] = sums_[cell] + weights_[cell] * cell_;
    }
  }

 private:
  Seconds cell_;
  std::array<double, kCells> weights_{};  // `decay` raises each to 1
  std::array<double, kCells + 1> sums_{};
};

class OverloadSearch {
 public:
  OverloadSearch(DockScheduler& scheduler, Random& random);
  void run(WorkLimit& limit);

 private:
  // A change of free capacity. Unlike in a profile, the end of one operation and the start of the next both
  // count, since they are where another can take its place.
  struct Change {
    Seconds time;
    int calendar;
    std::int64_t free;
    auto operator<=>(const Change&) const = default;
  };

  // Reads the sums of `accumulate` at an offset from a rising start.
  struct Cursor {
    const Polyline* sums;
    Seconds offset;
    int sign;
    std::size_t point = 0;
  };

  std::vector<int> restart();
  void occupy(int vehicle, bool taken);
  Seconds find_overloaded(std::vector<int>& vehicles);
  void accumulate(int calendar, Seconds first, Seconds end, Polyline& sums);
  void price_at(const DockOperation& operation, int dock, Interval starts, Polyline& overload);
  double choose_dock(const Demand& demand, std::size_t operation, Slot& slot) const;
  void move(int vehicle);
  void move_loading(const Demand& demand, std::vector<Slot>& slots);
  void move_chain(const Demand& demand, std::vector<Slot>& slots);
  bool try_chain(const Demand& demand, std::vector<double>& allowances, std::vector<Slot>& slots);
  void adopt(const std::vector<std::vector<Slot>>& slots);

  DockScheduler* scheduler_;
  Random* random_;
  std::vector<std::vector<Slot>> slots_;  // by vehicle
  std::vector<Change> changes_;           // in order
  std::vector<Weights> weights_;          // by calendar
  Seconds mean_length_;
  Polyline at_door_, with_crew_;                  // see `accumulate`
  std::vector<std::vector<Polyline>> overloads_;  // of the route in hand, by operation, dock group and start
  std::vector<std::vector<Window>> windows_;      // by operation
};

OverloadSearch::OverloadSearch(DockScheduler& scheduler, Random& random)
    : scheduler_(&scheduler), random_(&random), slots_(scheduler.data().type_of.size()) {
  const auto& calendars = scheduler.data().calendars;
  for (int calendar = 0; calendar < std::ssize(calendars); ++calendar)
    for (auto level = calendars[calendar].begin() + 1; level + 1 != calendars[calendar].end(); ++level)
      changes_.push_back({level->time, calendar, level->free - level[-1].free});
  std::ranges::sort(changes_);
  Seconds total = 0, count = 0;
  for (const int vehicle : scheduler.vehicles()) {
    slots_[vehicle] = scheduler.booking(vehicle).slots;
    occupy(vehicle, true);
    for (const DockOperation& operation : scheduler.demand(vehicle).operations)
      total += operation.length, count += operation.length > 0;
  }
  mean_length_ = total / std::max<Seconds>(count, 1);
  weights_.assign(calendars.size(), Weights(mean_length_));
}

// A round moves each route that is in an overload. An attempt has a round for each pair of routes.
void OverloadSearch::run(WorkLimit& limit) {
  const std::size_t routes = scheduler_->vehicles().size(), attempt = routes * routes;
  for (const int vehicle : scheduler_->unbooked())
    if (scheduler_->goes_on(limit)) move(vehicle);
  auto best = slots_;
  std::vector<int> overloaded;
  Seconds least = kNever, to_beat = kNever;
  for (std::size_t idle = 0; least > 0 && scheduler_->goes_on(limit); ++idle) {
    const Seconds overload = find_overloaded(overloaded);
    if (overload < least) least = overload, best = slots_;
    if (overload < to_beat) to_beat = static_cast<Seconds>(overload * kProgress), idle = 0;
    if (idle > (least > kHeavyOverload * mean_length_ ? routes : kAttempts * attempt)) break;
    if (overload > 0 && idle > 0 && idle % attempt == 0) overloaded = restart();
    random_->shuffle(overloaded);
    for (const int vehicle : overloaded)
      if (scheduler_->goes_on(limit)) move(vehicle);
  }
  adopt(best);
}

// Forgets the weights and the slots. Returns the routes that had any.
std::vector<int> OverloadSearch::restart() {
  std::ranges::fill(weights_, Weights(mean_length_));
  std::vector<int> placed = scheduler_->vehicles();
  std::erase_if(placed, [&](int vehicle) { return slots_[vehicle].empty(); });
  for (const int vehicle : placed) {
    occupy(vehicle, false);
    slots_[vehicle].clear();
  }
  return placed;
}

void OverloadSearch::occupy(int vehicle, bool taken) {
  const Demand& demand = scheduler_->demand(vehicle);
  for (std::size_t index = 0; index < slots_[vehicle].size(); ++index) {
    for_each_hold(demand.operations[index], slots_[vehicle][index],
                  [&](int calendar, Seconds start, Seconds end) {
                    for (const Change change : {Change{start, calendar, -1}, Change{end, calendar, 1}}) {
                      const auto position = std::ranges::lower_bound(changes_, change);
                      taken ? changes_.insert(position, change) : changes_.erase(position);
                    }
                  });
  }
}

// Raises the weights where there is overload, and returns its seconds.
Seconds OverloadSearch::find_overloaded(std::vector<int>& vehicles) {
  std::vector<Level> levels(weights_.size(), {0, 0});
  std::vector<std::vector<Interval>> periods(weights_.size());
  Seconds total = 0;
  for (const auto& [time, calendar, free] : changes_) {
    Level& level = levels[calendar];
    if (level.free < 0 && level.time < time) {
      periods[calendar].push_back({level.time, time - 1});
      weights_[calendar].raise(level.time, time, 1 + kWeightRise * 2 * random_->uniform());
      total -= level.free * (time - level.time);
    }
    level = {time, level.free + free};
  }
  for (Weights& weights : weights_) weights.decay();
  scheduler_->charge(kWorkPerEvent * std::ssize(changes_) + kWorkPerCell * kCells * weights_.size());
  vehicles = scheduler_->vehicles();
  std::erase_if(vehicles, [&](int vehicle) {
    const Demand& demand = scheduler_->demand(vehicle);
    bool is_clear = true;
    for (std::size_t index = 0; index < slots_[vehicle].size(); ++index) {
      for_each_hold(
          demand.operations[index], slots_[vehicle][index], [&](int calendar, Seconds start, Seconds end) {
            const auto period = std::ranges::lower_bound(periods[calendar], start, {}, &Interval::last);
            is_clear &= period == periods[calendar].end() || period->first >= end;
          });
    }
    return is_clear;
  });
  return total;
}

// The weighted time for which the calendar has no room, from `first` up to each time until `end`.
void OverloadSearch::accumulate(int calendar, Seconds first, Seconds end, Polyline& sums) {
  sums.points.assign(1, {first, 0.0});
  std::int64_t free = calendar == kNone;
  const auto advance = [&](Seconds time) {
    if (const auto [since, sum] = sums.points.back(); time > since)
      sums.points.emplace_back(time, sum + (free > 0 ? 0 : weights_[calendar].between(since, time)));
  };
  for (const Change& change : changes_) {
    if (calendar == kNone || change.time >= end) break;
    if (change.calendar != calendar) continue;
    advance(change.time);
    free += change.free;
  }
  advance(end);
}

// The weighted overload that each start would add. It bends where either end of a hold meets a change.
void OverloadSearch::price_at(const DockOperation& operation, int dock, Interval starts, Polyline& overload) {
  accumulate(dock, starts.first, starts.last + operation.door_time, at_door_);
  accumulate(operation.crew, starts.first, starts.last + operation.crew_time, with_crew_);
  std::array<Cursor, 4> edges{{{&at_door_, 0, -1},
                               {&at_door_, operation.door_time, 1},
                               {&with_crew_, 0, -1},
                               {&with_crew_, operation.crew_time, 1}}};
  overload.points.clear();
  for (Seconds start = starts.first; start <= starts.last;) {
    double sum = 0;
    Seconds next = kNever;
    for (auto& [sums, offset, sign, point] : edges) {
      while (sums->points[point].first < start + offset) ++point;
      sum += sign * sums->at(start + offset, point);
      point += sums->points[point].first == start + offset;
      if (point < sums->points.size()) next = std::min(next, sums->points[point].first - offset);
    }
    overload.points.emplace_back(start, sum);
    start = next;
  }
  scheduler_->charge(kWorkPerEvent * (2 * std::ssize(overload.points) + std::ssize(changes_) / 4));
}

// Returns the overload there.
double OverloadSearch::choose_dock(const Demand& demand, std::size_t operation, Slot& slot) const {
  const std::span<const int> docks = demand.operations[operation].docks;
  double least = HUGE_VAL;
  for (std::size_t option = 0; option < docks.size(); ++option)
    if (const double overload = overloads_[operation][option].at(slot.start); overload < least)
      least = overload, slot.dock = docks[option];
  return least;
}

void OverloadSearch::move(int vehicle) {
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
void OverloadSearch::move_loading(const Demand& demand, std::vector<Slot>& slots) {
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
void OverloadSearch::move_chain(const Demand& demand, std::vector<Slot>& slots) {
  const auto total = [&](std::vector<Slot>& some) {
    double sum = some.empty() ? HUGE_VAL : 0;
    for (std::size_t index = 0; index < some.size(); ++index) sum += choose_dock(demand, index, some[index]);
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
    for (const double share : kLoweredAllowances) {
      if (allowances[index] == 0) break;
      std::vector<double> lower = allowances;
      lower[index] *= share;
      if (try_chain(demand, lower, found)) allowances = lower;
    }
  }
  if (total(found) <= before) slots = found;
}

// On success, the allowances become the overloads at the slots found.
bool OverloadSearch::try_chain(const Demand& demand, std::vector<double>& allowances,
                               std::vector<Slot>& slots) {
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

void OverloadSearch::adopt(const std::vector<std::vector<Slot>>& slots) {
  const std::size_t before = scheduler_->unbooked().size();
  scheduler_->keep();
  for (const int vehicle : scheduler_->vehicles()) scheduler_->release(vehicle);
  for (const int vehicle : scheduler_->vehicles()) scheduler_->book_at(vehicle, slots[vehicle]);
  for (const int vehicle : scheduler_->unbooked()) scheduler_->book(vehicle, TieBreak::late);
  scheduler_->unbooked().size() < before ? scheduler_->keep() : scheduler_->undo();
}

}  // namespace

bool remove_overload(DockScheduler& scheduler, WorkLimit& limit, Random& random) {
  if (!scheduler.unbooked().empty()) OverloadSearch(scheduler, random).run(limit);
  return scheduler.unbooked().empty();
}

}  // namespace dockvrp
