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
  // False if no position adds less than `limit`.
  bool insert(int job, double limit, Scope scope, std::int64_t fleet_limit);
  // Serves the job with an idle vehicle of the group.
  bool open_route(int job, int group, std::int64_t fleet_limit);

 private:
  template <bool kHasWindows>
  class Scan;
  // What a position must cost for farther ones to be worth a look, after the nearest tasks and after the
  // next.
  struct Radii {
    double inner = -1, outer = 0, direct = 0;
  };

  template <bool kHasWindows>
  void find_position(Scope scope, std::int64_t fleet_limit);
  const Radii& radii();
  int idle_vehicle(int group);
  void reset(int job, double limit, double blink);
  void offer(int node, Ticks in, Ticks out, double legs_cost);
  bool commit();

  Solution* solution_;
  LinkedRoutes* routes_;
  Neighbours* neighbours_;
  Random* random_;
  const MoveParams* params_;

  std::vector<Radii> radii_;  // by job
  int job_ = kNone, best_node_ = kNone, blinked_node_ = kNone;
  double best_cost_ = 0, blink_ = 0;
};

}  // namespace dockvrp
