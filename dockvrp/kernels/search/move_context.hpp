// What every kind of move works with.
#pragma once

#include "../problem/neighbours.hpp"
#include "../problem/random.hpp"
#include "solution.hpp"

namespace dockvrp {

struct MoveContext {
  Solution* solution_;
  const ProblemData* data_;
  Neighbours* neighbours_;
  Random* random_;
  const MoveParams* params_;
};

}  // namespace dockvrp
