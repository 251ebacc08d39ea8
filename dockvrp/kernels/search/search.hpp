// Ruin and recreate under simulated annealing, judged on the true cost with breaks and docks.
//
// Most trials insert by cost bounds, as if breaks fitted anywhere and the docks were free. Only a trial that
// then looks acceptable gets an estimate of its breaks, then exact timing, and then slots. The other trials
// follow each change more closely: see `Precision`. The current plan is valid after every trial. A Search
// belongs to one thread at a time.
#pragma once

#include "../docks/list_scheduling.hpp"
#include "overbooking.hpp"
#include "pool.hpp"
#include "recreate.hpp"
#include "ruin.hpp"
#include "tour_moves.hpp"
#include "trip_moves.hpp"

namespace dockvrp {

enum class Phase {
  minimise_cost,     // never gives up a task to save cost
  allow_unassigned,  // tasks may stay out for a while: see recreate.hpp
  minimise_fleet,    // the same, with one vehicle fewer whenever all are back in; that plan is then the best
  intensify,         // as `minimise_cost`, but building on the present timetable
};

// How trials are judged for a while.
struct Acceptance {
  double temperature;
  Phase phase;
  double surcharge = 0, rising_surcharge = 0;  // see `Surcharge`
  double prize_factor = 1;                     // for the prizes of unserved requests
  double door_price = 0;                       // for each second that overbooked doors lack
};

class Search {
 public:
  Search(const ProblemData& data, Neighbours& neighbours, std::uint64_t seed, const MoveParams& params);
  Search(const Search&) = delete;

  // Starts again from these tours, as in initial.hpp.
  void restart(const std::vector<Tour>& tours);
  // Inserts the unserved tasks, roughly once time has `expired`. The result becomes the best plan.
  void complete(const std::function<bool()>& expired);
  // For a new search: starts from these tours and what they lack. It may overbook the doors from then on.
  const Overbooking& overbook(const std::vector<Tour>& tours);
  // Whether the task is out and fits anywhere, below any carrier's price, while all other routes keep their
  // stops and slots. With `keep`, it then stays at the cheapest position. Unless `exhaustive`, only a few in
  // each route are timed.
  bool insert(int task, bool keep, bool exhaustive);
  void penalise_moves(const std::vector<Tour>& tours, double penalty) {
    solution_.penalise_moves(tours, penalty);
  }
  // Until the next restart, ruins begin only at these tasks.
  void focus(const std::vector<int>& tasks) { focus_ = tasks; }
  // The trips of accepted plans go into the pool, if there is one.
  void run(std::int64_t work, const Acceptance& acceptance, RoutePool* pool);
  // Improves the timetable of the current plan, which becomes the best.
  void improve_timetable(std::int64_t rounds);

  Solution& solution() { return solution_; }
  const Solution& solution() const { return solution_; }
  std::vector<Tour> current();
  // Since the last restart.
  const Objective& best_objective() const { return best_objective_; }
  std::vector<Tour> best();
  std::int64_t iterations() const { return iterations_; }
  // What the current plan costs for each task, fixed costs and service aside.
  double cost_per_task() const;

 private:
  bool insert_all(Precision precision, const std::function<bool()>& expired);
  void remove_vehicle();
  Precision choose_precision(Phase phase);
  bool trial(const Acceptance& acceptance);
  int next_seed();
  bool change_routes(double threshold, bool allow_unassigned);
  void ruin(int seed, bool allow_unassigned);
  bool changed() const;
  bool settle_trial(double allowed);
  bool book_changed(double allowed);
  bool list_schedule(double allowed);
  void keep(RoutePool* pool);
  void save_best();
  void save_all_as_best();
  Tour timed(int vehicle, const std::vector<int>& stops, const std::vector<Slot>& slots);

  const ProblemData* data_;
  const MoveParams params_;
  Random random_;
  Solution solution_;
  const MoveContext context_;
  Inserter inserter_{context_};
  Ruin ruin_{context_};
  Recreate recreate_{context_, inserter_};
  TripMoves trip_moves_{context_, inserter_};
  TourMoves tour_moves_{context_};
  ListScheduler list_scheduler_{solution_.scheduler()};
  std::optional<Overbooking> overbooking_;

  std::vector<int> focus_;
  int area_ = 0;                                     // the task near which ruins begin for now
  bool list_schedules_ = false;                      // whether this trial may make a whole new timetable
  double list_failures_ = 0, booking_failures_ = 0;  // their recent shares
  std::int64_t iterations_ = 0;

  Objective best_objective_;
  std::vector<Tour> best_;  // by vehicle
  // The vehicles that have changed since, so that saving does not copy the whole plan.
  IndexSets unlike_best_;
  bool timetable_replaced_ = false;
};

}  // namespace dockvrp
