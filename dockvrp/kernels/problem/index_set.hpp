// A set of small numbers, which enter and leave in constant time.
#pragma once

#include "problem_data.hpp"

namespace dockvrp {

// Several disjoint sets over the numbers below `size`.
class IndexSets {
 public:
  explicit IndexSets(std::size_t size, std::size_t sets = 1) : items_(sets), positions_(size, kNone) {}

  bool contains(int item) const { return positions_[item] != kNone; }
  const std::vector<int>& items(int set = 0) const { return items_[set]; }

  void set(int item, bool present, int set = 0) {
    if (present == contains(item)) return;
    std::vector<int>& items = items_[set];
    if (present) {
      positions_[item] = static_cast<int>(items.size());
      items.push_back(item);
      return;
    }
    items[positions_[item]] = items.back();
    positions_[items.back()] = positions_[item];
    positions_[item] = kNone;
    items.pop_back();
  }

  void clear(int set = 0) {
    for (const int item : items_[set]) positions_[item] = kNone;
    items_[set].clear();
  }

 private:
  std::vector<std::vector<int>> items_;
  std::vector<int> positions_;
};

}  // namespace dockvrp
