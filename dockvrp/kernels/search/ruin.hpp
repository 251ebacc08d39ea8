// Takes strings of stops out of neighbouring trips, after Christiaens and Vanden Berghe (2020).
// Now and then it also trades two routes' tails or vehicles, or adds or removes a reload, which removal and
// insertion alone rarely reach.
#pragma once

#include "../problem/neighbours.hpp"
#include "../problem/random.hpp"
#include "linked_routes.hpp"

namespace dockvrp {

class Ruin {
 public:
  Ruin(Solution& solution, Neighbours& neighbours, Random& random, const MoveParams& params)
      : solution_(&solution),
        neighbours_(&neighbours),
        random_(&random),
        params_(&params),
        ruined_in_(solution.data().tasks.size()) {}

  // Works around the task `seed`: in the linked routes if they are given, and else in the solution.
  void apply(int seed, LinkedRoutes* linked);

 private:
  struct Cut {
    int vehicle, leg;
  };

  void remove_strings(int seed, LinkedRoutes* linked);
  void reshape();
  void remove_string(int task, int longest, LinkedRoutes* linked);
  Cut on_route(Cut cut) const {
    return {cut.vehicle, std::min(cut.leg, solution_->route(cut.vehicle).size())};
  }
  int matching_leg(const Route& route, int cut, const Route& other) const;
  bool splice(const Route& head, int end, const Route& tail, int begin, bool whole_day,
              std::vector<int>& stops);
  void swap_tails(Cut cut, int partner);
  void toggle_reload(Cut cut);
  int other_vehicle(const Route& route);
  void change_vehicle(int vehicle);
  bool is_closed(Sequence stops) const;

  // In linked_ruin.cpp
  void reshape(LinkedRoutes& routes);
  void swap_tails(LinkedRoutes& routes, Cut cut, int partner, bool reverses_partner);
  bool splice(const LinkedRoutes& routes, int vehicle, Sequence head, Sequence tail, std::vector<int>& stops);
  void reverse(LinkedRoutes& routes, Cut cut);
  void change_vehicle(LinkedRoutes& routes, int vehicle);

  Solution* solution_;
  Neighbours* neighbours_;
  Random* random_;
  const MoveParams* params_;
  std::vector<Cut> cuts_;
  std::vector<int> kept_, other_kept_, spliced_[2];
  std::vector<std::int64_t> ruined_in_;  // by task: the last ruin that took a string out of its trip
  std::int64_t ruins_ = 0;
  LoadProfile loads_;
};

// Gives two vehicles these stops. What one of them cannot serve is left unserved.
void exchange(Solution& solution, int vehicle, Sequence stops, int other, Sequence other_stops);

}  // namespace dockvrp
