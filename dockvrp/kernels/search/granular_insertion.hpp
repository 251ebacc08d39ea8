// Puts one job into the linked routes. It looks at the legs next to the job's nearest neighbours, after Toth
// and Vigo (2003), and at whole routes only if none of those is cheap.
#pragma once

#include "insertion.hpp"
#include "linked_routes.hpp"

namespace dockvrp {

class GranularInserter {
 public:
  GranularInserter(Solution& solution, LinkedRoutes& routes, Neighbours& neighbours, Random& random,
                   const MoveParams& params);

  const LinkedRoutes& routes() const { return *routes_; }
  // Starts a trial, in which no vehicle is put to use beyond `fleet_limit`.
  void begin(Scope scope, std::int64_t fleet_limit);
  // False if no position that it looks at adds less than `limit`.
  bool insert(int job, double limit);
  // Serves the job with an idle vehicle of the group.
  bool open_route(int job, int group);

 private:
  template <bool kHasWindows>
  class Scan;
  // A position that costs no more than these ends the search for one.
  struct Radii {
    double inner = -1, outer = 0;  // after the nearest tasks, and after the next
    double direct = 0;             // before idle vehicles
  };

  template <bool kHasWindows>
  void find_position();
  const Radii& radii();
  int idle_vehicle(int group);
  void reset(int job, double limit);
  void offer(int node, Ticks in, Ticks out, double legs_cost);
  bool commit();

  Solution* solution_;
  LinkedRoutes* routes_;
  Neighbours* neighbours_;
  Random* random_;
  const MoveParams* params_;

  std::vector<Radii> radii_;  // by job
  Scope scope_;
  std::int64_t fleet_limit_ = kNever;
  bool scans_all_ = false;  // whether this trial looks at every leg
  int job_ = kNone, best_node_ = kNone, blinked_node_ = kNone;
  double best_cost_ = 0;
};

}  // namespace dockvrp
