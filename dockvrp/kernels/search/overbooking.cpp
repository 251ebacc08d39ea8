#include "overbooking.hpp"

namespace dockvrp {

// The changed routes first queue without breaks, which then go where they wait for their doors. A trial that
// changes no stops places its routes' breaks anew.
bool Overbooking::admit(double allowance) {
  const std::int64_t work = queue_.work + evaluator_.work();
  std::vector<int> changed;
  for (std::size_t index = 0; const int vehicle : solution_->touched())
    if (solution_->before(index++).stops != solution_->route(vehicle).stops) changed.push_back(vehicle);
  if (changed.empty() || best.empty()) changed = best.empty() ? solution_->used() : solution_->touched();
  std::vector<std::vector<Call>> saved;
  for (const int vehicle : changed) saved.push_back(std::exchange(calls_[vehicle], {}));
  Seconds found = 0;
  const auto passes = [&](bool with_breaks) {
    return std::ranges::all_of(changed, [&](int vehicle) { return describe(vehicle, with_breaks); }) &&
           (found = queue_.shortage(*data_, calls_, allowance / price)) <= allowance / price;
  };
  const bool fits = passes(false) && passes(true);
  solution_->charge(queue_.work + evaluator_.work() - work);
  if (!fits) {
    for (std::size_t index = 0; const int vehicle : changed) calls_[vehicle] = std::move(saved[index++]);
    return false;
  }
  shortage = found;
  note_plan();
  return true;
}

// False if the route breaks a rule.
bool Overbooking::describe(int vehicle, bool with_breaks) {
  const SearchRoute& route = solution_->route(vehicle);
  std::vector<Call>& calls = calls_[vehicle];
  if (!route.is_used()) return true;
  if (!evaluator_.take(*route.type, route.stops)) return false;
  if (!with_breaks) return list_calls(evaluator_.route(), 0, {}, calls), true;
  if (!evaluator_.evaluate(curve_)) return false;
  const std::size_t waits = random_->chance(kSometimes) ? random_->below(calls.size()) : calls.size();
  for (std::size_t index = 1; index < waits; ++index)
    evaluator_.route().restrict(index, std::array{Window{calls[index].slot.start * kSecond, kNever}});
  Seconds start = std::max(calls[0].slot.start, curve_.hull().first);
  std::vector<Visit> visits = evaluator_.schedule(start);
  evaluator_.take(*route.type, route.stops);
  if (visits.empty()) visits = evaluator_.schedule(start = curve_.best_piece().best_start());
  evaluator_.route().operations[0].window.opens = curve_.hull().first * kSecond;
  list_calls(evaluator_.route(), start, visits, calls);
  return true;
}

void Overbooking::note_plan() {
  const Objective objective = solution_->objective();
  const bool is_best =
      shortage == least_.first ? objective.is_better_than(least_.second) : shortage < least_.first;
  if (is_best) least_ = {shortage, objective}, best.clear();
  seeds.clear();
  for (const int vehicle : solution_->used()) {
    const std::vector<int>& stops = solution_->route(vehicle).stops;
    const bool is_urgent = std::ranges::any_of(calls_[vehicle], &Call::is_urgent);
    for (const int stop : stops)
      if (stop != kReload && (is_urgent || solution_->original_vehicle(stop) != vehicle))
        seeds.push_back(stop);
    if (!is_best) continue;
    best.push_back({vehicle, stops, {}});
    for (const Call& call : calls_[vehicle]) best.back().slots.push_back(call.slot);
  }
}

}  // namespace dockvrp
