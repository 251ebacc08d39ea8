// One vehicle's stops during the search, with what it takes to price an insertion in constant time.
#pragma once

#include "path.hpp"
#include "yard.hpp"

namespace dockvrp {

// A leg into which a task may go, reduced to what rules most of them out.
struct Gap {
  Ticks ready, due;  // the earliest departure from `from`, and the latest arrival at `to`
  int from, to;
  Ticks drive;
  double cost;
};

struct Route {
  const VehicleType* type = nullptr;
  int vehicle = kNone;
  std::vector<int> tasks;

  // One entry for each leg: the path up to its start, and the path from its end.
  std::vector<Gap> gaps;
  std::vector<Path> heads, tails;
  std::vector<Load> loads;  // by leg and dimension; only the first leg if nothing is ever picked up

  double cost = 0;  // at its best start, docks aside; 0 if empty
  Ticks idle = 0;
  Ticks ceiling = kNever;
  double value = 0;  // the cost under the ceiling
  Slot slot;
  Starts starts;  // only valid once `appraised`
  bool appraised = false;

  int size() const { return static_cast<int>(tasks.size()); }
  bool empty() const { return tasks.empty(); }

  // Brings everything but the slot in line with `tasks`. False if they break a rule.
  bool update(const Instance& instance, Timer& timer);
  bool appraise(Timer& timer);
  // Completes a head with the stops from leg `gap` on.
  bool close(const Instance& instance, Path& head, int gap) const;

 private:
  bool weigh(const Instance& instance);
  bool trace(const Instance& instance, Ticks loading);
};

// Whether the quote is the route's true cost, so that the timing kernel need not be asked.
inline bool is_exact(const Instance& instance, const VehicleType& type, const Quote& quote) {
  return !quote.needs_breaks && !instance.has_several_windows && type.pace == kSecond;
}

}  // namespace dockvrp
