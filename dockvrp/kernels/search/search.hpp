// Ruin and recreate under simulated annealing, judged on the true cost with docks.
//
// Most trials insert as if the docks were free and then dispatch a whole new timetable. Where that tends to
// fail, because docks or waiting limits are tight, more and more trials book each change as they make it.
// The current plan is valid after every trial. A Search belongs to one thread at a time.
#pragma once

#include "dispatch.hpp"
#include "insertion.hpp"
#include "pool.hpp"
#include "ruin.hpp"

namespace dockvrp {

enum class Aim {
  cost,    // never give up a task to save cost
  serve,   // while tasks are left out, trade them for those that have been out less often
  squeeze,  // as `serve`, but give up a route whenever all tasks are back in
  polish,  // as `cost`, but build on the present timetable
};

class Search {
 public:
  Search(const Instance& instance, std::uint64_t seed);
  Search(const Search&) = delete;

  // Starts again from these tours, less what breaks a rule. They keep their loading times where those fit.
  // With `complete`, the other tasks are then inserted.
  void restart(const std::vector<Tour>& tours, bool complete);
  void anchor(const std::vector<Tour>& tours, double penalty) { solution_.anchor(tours, penalty); }
  void run(std::int64_t work, double temperature, Aim aim);
  // Improves the loading times of the current plan, which becomes the best.
  void settle(std::int64_t rounds);

  const Instance& instance() const { return *instance_; }
  Score score() const { return solution_.score(); }
  void write(std::vector<Tour>& tours) const;
  // Since the last restart.
  const Score& best_score() const { return best_score_; }
  const std::vector<Tour>& best() const { return best_; }
  std::vector<Tour> harvest(std::size_t count) { return pool_.take(count); }
  std::int64_t iterations() const { return iterations_; }
  // What the current plan costs for each task, without the part that no route can avoid.
  double cost_per_task() const;

  bool pooling = false;

 private:
  // What a trial has to beat.
  struct Bar {
    Score score;
    double cost, absence;
    Aim aim;
  };

  void place(const std::vector<Tour>& tours);
  void keep_what_fits(const Tour& tour);
  bool insert_all(bool booked);
  void iterate(double temperature, Aim aim);
  void dissolve_route();
  void add_unserved(int seed);
  void order_requests();
  bool recreate(const Bar& bar);
  double allowed_cost(const Bar& bar) const;
  bool schedule(double allowed);
  bool changed(const Bar& bar) const;
  double absence() const;
  void keep();
  void note_best();

  const Instance* instance_;
  Random random_;
  Solution solution_;
  Neighbours neighbours_;
  Ruin ruin_;
  Inserter inserter_;
  Dispatcher dispatcher_;
  RoutePool pool_;

  bool has_docks_;
  std::vector<int> requests_;        // to be inserted in this trial
  std::vector<double> absences_;     // by request: trials that ended without it
  double dispatch_failures_ = 0;     // their recent share
  double scale_ = 1;
  double relief_ = 0;                // the most that a recent trial took off the delay of routes it left alone
  std::int64_t iterations_ = 0;
  Score best_score_;
  std::vector<Tour> best_;
};

}  // namespace dockvrp
