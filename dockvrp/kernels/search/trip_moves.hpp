// Moves of whole trips between vehicles. They change who drives when, and leave each trip's stops alone.
#pragma once

#include "insertion.hpp"

namespace dockvrp {

class TripMoves : MoveContext {
 public:
  TripMoves(const MoveContext& context, Inserter& inserter) : MoveContext(context), inserter_(&inserter) {}

  // Makes one move with the trip that serves the task. Trips that find no vehicle are left unserved.
  void apply(int task);

 private:
  void empty(int vehicle);
  void relocate(const SearchRoute& route, std::size_t first, std::size_t count, int others);
  void take_trips(const SearchRoute& route, std::size_t first, std::size_t count);
  void insert_taken(int except);
  void exchange_days(const SearchRoute& route, std::size_t boundary);

  Inserter* inserter_;
  std::vector<int> taken_, stops_, other_stops_;
  std::vector<Sequence> trips_;
};

}  // namespace dockvrp
