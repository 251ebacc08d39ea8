// Takes strings of stops out of neighbouring trips, after Christiaens and Vanden Berghe (2020).
// Now and then it also trades two routes' tails or vehicles, or reverses stops, which removal and insertion
// alone rarely reach.
#pragma once

#include "move_context.hpp"

namespace dockvrp {

class Ruin : MoveContext {
 public:
  explicit Ruin(const MoveContext& context);

  // Works around the task `seed`.
  void apply(int seed);

 private:
  struct Cut {
    int vehicle, leg;
  };

  void remove_strings(int seed);
  void remove_string(int task, int longest);
  bool remove(const SearchRoute& route, Edit later, Edit earlier);
  Cut on_route(Cut cut) const {
    return {cut.vehicle, std::min(cut.leg, solution_->route(cut.vehicle).size())};
  }
  void reverse(Cut cut, bool before, bool after);
  int matching_leg(const SearchRoute& route, int cut, const SearchRoute& other) const;
  bool splice(const SearchRoute& head, int end, const SearchRoute& tail, int begin, bool whole_day,
              std::vector<int>& stops);
  void swap_tails(Cut cut, int partner);
  int other_vehicle(const SearchRoute& route);
  void change_vehicle(int vehicle);

  bool order_is_free_;  // whether no shipment and no difference in windows suggests an order of the stops
  std::vector<Cut> cuts_;
  std::vector<int> kept_, other_kept_;
  std::vector<std::int64_t>
      ruined_in_;  // by task: the last ruin that took a string out of its trip; kNever if locked
  std::int64_t ruins_ = 0;
  LoadProfile loads_;
};

// Gives two vehicles these stops. What one of them cannot serve is left unserved, and erased from its list.
void exchange(Solution& solution, int vehicle, std::vector<int>& stops, int other,
              std::vector<int>& other_stops);

}  // namespace dockvrp
