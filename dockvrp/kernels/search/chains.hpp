// Inserts several requests at once, one after the other.
//
// Travel times need not obey the triangle inequality. A task that is out of reach directly may then be in
// reach by way of others, which no single insertion finds.
#pragma once

#include "move_context.hpp"

namespace dockvrp {

class Chains : MoveContext {
 public:
  explicit Chains(const MoveContext& context) : MoveContext(context) {}

  // Tries to give an idle vehicle a chain of any unserved requests.
  bool open_route(int vehicle);
  // Tries a chain of the unserved requests near this one, on a leg that is chosen at random.
  void insert_near(int request, std::int64_t fleet_limit);

 private:
  bool insert(const SearchRoute& route, int leg, double blink);
  std::vector<int>::iterator next_stop(const VehicleType& type, const Segment& head, Load spare,
                                       double blink);

  std::vector<int> open_;  // the tasks that may come next
  std::vector<int> chain_, stops_;
  std::vector<int> lengths_;  // at which the chain may end
};

}  // namespace dockvrp
