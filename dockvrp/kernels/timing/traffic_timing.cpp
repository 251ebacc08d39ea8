#include "traffic_timing.hpp"

#include <ranges>

namespace dockvrp {
namespace {

using enum Move::Kind;

constexpr Seconds kPlanLife = 3600;  // breaks that still suit a start so much earlier are chosen anew
constexpr Seconds kStride = 900;     // over starts without a timing, at the first attempt
constexpr std::int64_t kWorkPerSkip = 10'000;  // for so much effort, the next choice is one more second away
constexpr std::size_t kDriversPerRoute = 60;   // that go on from its stops, which share them evenly
constexpr std::size_t kLeastDrivers = 4;       // that may go on from any stop
constexpr double kLeastChange = 0.02;          // of a leg's time, for a break to seek that edge of a period
constexpr Ticks kStint = 300 * kSecond;        // of driving, to make the next break a first part

// The last time up to this one that lies in a window, if any has opened by then.
Ticks last_by(std::span<const Window> windows, Ticks time) {
  const auto next = std::ranges::upper_bound(windows, time, {}, &Window::opens);
  return next == windows.begin() ? time : std::min(time, next[-1].closes);
}

}  // namespace

Interval TrafficTiming::take(const RouteLegs& route, Window window, bool keeps_caps) {
  route_ = &route;
  type_ = route.type;
  width_ = std::max(kLeastDrivers, kDriversPerRoute / route.legs.size());
  const Interval starts = walk_.take(route, window, keeps_caps);
  if (starts.empty() || !type_->rules) return starts;
  const Ticks longest = std::ranges::max(route.legs, {}, &Leg::drive).drive;
  if (longest / std::min(rules().max_driving, rules().max_working) < DrivingRules::kMostRests) return starts;
  refuse_endless_rests(*type_, longest);
  return kNoStarts;
}

void TrafficTiming::trace(const RouteLegs& route, Window window, bool keeps_caps, CostCurve& curve) {
  const Interval starts = take(route, window, keeps_caps);
  sweep(starts, kStride, curve);
  if (curve.pieces.empty() && may_break()) sweep(starts, 0, curve);
  std::ranges::reverse(curve.pieces);
}

// From the latest start down, since what suits a late start mostly suits the earlier ones. Breaks that are
// found only further down are also tried for the starts that were skipped on the way. Without a stride, it
// skips to the next start at which anything changes.
void TrafficTiming::sweep(Interval starts, Seconds stride, CostCurve& curve) {
  const std::int64_t work_before = work();
  const auto least_skip = [&] { return 1 + (work() - work_before) / kWorkPerSkip; };
  Moves moves;
  for (Seconds start = starts.last, chosen = kNever, next = start; start >= starts.first;) {
    if (may_break() && start <= next) {
      for (chosen = start; !choose_breaks(chosen);) {
        if (chosen == starts.first) return;
        const Seconds skip = stride ? stride : std::min(walk_.relief(), walk_.horizon() + 1);
        chosen = std::max(starts.first, chosen - std::max(skip, least_skip()));
      }
      moves = plans_.emplace_back(moves_to(best_));
      next = chosen - kPlanLife;
    }
    Driver driver = walk_.depart(start);
    const bool is_valid = walk_.finish(driver, moves);
    const Seconds first = std::max(starts.first, start - walk_.horizon());
    if (is_valid) curve.pieces.push_back(walk_.piece(driver, first));
    if (is_valid || !may_break())
      start = first - 1;
    else if (start > chosen)
      start = std::max(chosen, start - walk_.relief());
    else
      start = next = std::min(start, chosen - least_skip());
  }
}

std::vector<Visit> TrafficTiming::schedule(const RouteLegs& route, Seconds start, bool keeps_caps) {
  if (take(route, {start * kSecond, start * kSecond}, keeps_caps).empty()) return {};
  Moves best = choose_breaks(start) ? moves_to(best_) : Moves{};
  const auto consider = [&](const Moves& moves) {
    if (Driver end = walk_.depart(start); walk_.finish(end, moves) && rank(end) <= best_rank_)
      best = moves, best_rank_ = rank(end);
  };
  std::ranges::for_each(plans_, consider);
  for (std::size_t index = 0; index < best.size(); ++index)  // a rest stays extended only where that pays
    if (Moves sooner = best; sooner[index].kind == rest && std::exchange(sooner[index].release, 0) > 0)
      consider(sooner);
  return walk_.visits(start, best);
}

TrafficTiming::Rank TrafficTiming::rank(const Driver& end) const {
  const Seconds route_time = static_cast<Ticks>(end.clock.value + kRoundoff) / kSecond - start_;
  const double driving = type_->costs.travel({static_cast<Ticks>(end.driving.value + kRoundoff), 0});
  return {timing_cost(type_->costs, route_time).money + end.late_cost.value + driving * kMoneyScale,
          route_time};
}

// False if there is no timing.
bool TrafficTiming::choose_breaks(Seconds start) {
  start_ = start;
  best_ = kNone;
  best_rank_ = {HUGE_VAL, 0};
  nodes_.assign(1, {walk_.depart(start), {}, kNone});
  at_stop_.clear();
  leg_ = kNone;
  if (walk_.keeps_rules(nodes_[0])) keep(0);
  // The time that a driver has taken, with what its counts have used up of a rest.
  const auto burden = [&](int index) {
    const Driver& driver = nodes_[index];
    const double used =
        std::max(driver.driven.value / rules().max_driving, driver.worked.value / rules().max_working);
    return driver.clock.value + used * rules().rest -
           driver.taken * type_->break_time / std::max<double>(type_->breaks.size(), 1);
  };
  for (leg_ = 0; !at_stop_.empty(); ++leg_) {
    if (at_stop_.size() > width_) std::ranges::stable_sort(at_stop_, {}, burden);
    on_leg_.assign(at_stop_.begin(), at_stop_.begin() + std::min(at_stop_.size(), width_));
    at_stop_.clear();
    for (std::size_t position = 0; position < on_leg_.size(); ++position) advance(on_leg_[position]);
  }
  return best_ != kNone;
}

// Tries each next move that can help.
void TrafficTiming::advance(int index) {
  const int arrived = add(index, {});
  if (arrived == kNone) return;
  offer(arrived);
  if (!hinders(nodes_[index], nodes_[arrived])) return;
  const Driver driver = nodes_[index], served = nodes_[arrived];
  if (driver.taken < std::ssize(type_->breaks)) {
    const bool may_follow = !route_->legs[leg_].barred && served.leg < std::ssize(route_->legs);
    for (const Window window : type_->breaks[driver.taken].windows) {
      if (window.closes + 1 < driver.clock.value) continue;
      const bool opens_later = walk_.at_most(served.clock, window.opens);
      if (!opens_later || !may_follow) branch(index, served, {own_break, window.closes, window.opens});
      if (opens_later) break;
    }
  }
  if (!type_->rules) return;
  branch(index, served, {rest});
  if (on_leg_.size() >= 4 * width_) return;  // on a leg with many breaks, their kinds would multiply
  if (rules().splits() && !driver.first_part_taken) branch(index, served, {first_part});
  if (rules().stops_count && walk_.driven_on_leaving(driver).value > 0 &&
      driver.halted.value < driver.clock.value)
    offer(add(index, {top_up, 0}));
}

// Whether some break before the next stop may be better than just after it.
bool TrafficTiming::hinders(const Driver& driver, const Driver& served) {
  const bool has_own = driver.taken < std::ssize(type_->breaks);
  const Ticks own = has_own ? walk_.length_of(driver, own_break) : 0, pause = rules().rest;
  const Ticks part = rules().splits() ? rules().first_part : 0;
  if (served.has_waited || rules().stops_count || !walk_.keeps_rules(served) ||
      !walk_.at_most(served.worked + (part + own), rules().max_working) ||
      (has_own && route_->legs[leg_].barred))
    return true;
  Linear begin = served.clock + (part ? part + pause : 0);
  for (const Break& later : std::span(type_->breaks).subspan(driver.taken)) {
    const auto window = std::ranges::lower_bound(later.windows, driver.clock.value, {}, &Window::closes);
    if (window == later.windows.end() || !walk_.at_most(begin, window->closes)) return true;
    begin = begin + (later.service + pause);
  }
  return list_edges(driver, served, std::max(own, pause));
}

// Lists the times at which a break of this length begins as the leg gets slower, or ends as it gets quicker.
// Returns whether it does get quicker.
bool TrafficTiming::list_edges(const Driver& driver, const Driver& served, Ticks length) {
  const int from = walk_.origin(leg_), to = route_->legs[leg_].place;
  bool eases = false;
  places_.clear();
  for (const Period* period = type_->travel.period_at(driver.clock.value);
       period[1].begins < served.arrival + length; ++period) {
    const double change = period[1].time(from, to) - period->time(from, to);
    if (std::abs(change) <= kLeastChange * period->time(from, to)) continue;
    const Ticks begin = period[1].begins - (change < 0 ? length : 0);
    if (driver.clock.value < begin && begin < served.arrival) places_.push_back(begin);
    eases |= change < 0;
  }
  return eases;
}

// Offers the break in each place that can help. The plainest place comes first, as it wins a tie. On a
// leg that is crowded with drivers it is the only one.
void TrafficTiming::branch(int index, const Driver& served, Move move) {
  const Driver driver = nodes_[index];
  const Ticks length = walk_.length_of(driver, move.kind), latest = move.until;
  const bool rests = type_->rules && length >= walk_.length_of(driver, rest), is_own = move.kind == own_break;
  const bool eases = list_edges(driver, served, length), has_parts = rules().splits() || rules().stops_count;
  if (!eases) places_.clear();
  places_.insert(places_.begin(), rests || !is_own ? latest : move.release);
  if (eases || (has_parts && !rests)) places_.push_back(rests || !is_own ? move.release : latest);
  if (rules().splits() && rests) places_.push_back(served.arrival - kStint);
  if (rules().splits() && !rests && driver.driven.value < kSecond)
    places_.push_back(driver.clock.value + kStint);
  // Later own breaks may need this one to be over sooner.
  Ticks before = length;
  for (const Break& later : std::span(type_->breaks).subspan(driver.taken + is_own)) {
    const auto window =
        std::ranges::lower_bound(later.windows, driver.clock.value + before, {}, &Window::closes);
    if (window != later.windows.end() && window->closes - before < served.arrival)
      places_.push_back(window->closes - before);
    before += later.service;
  }
  for (const Ticks until : places_ | std::views::take(on_leg_.size() < 2 * width_ ? places_.size() : 1)) {
    const int next = add(index, {move.kind, until, move.release});
    // Two added rests need driving between them, and so does a first part.
    if (next == kNone || (move.kind == first_part && !nodes_[next].first_part_taken)) continue;
    if (move.kind == rest && nodes_[index].move.kind == rest && nodes_[next].arrival < driver.clock.value + 1)
      continue;
    offer(next);
  }
}

// The node after the move, or kNone.
int TrafficTiming::add(int previous, const Move& move) {
  if (previous == kNone) return kNone;
  Node& node = nodes_.emplace_back(nodes_[previous]);
  node.move = move;
  node.previous = previous;
  if (walk_.step(node, move)) return std::ssize(nodes_) - 1;
  nodes_.pop_back();
  return kNone;
}

void TrafficTiming::offer(int index) {
  if (index == kNone) return;
  if (walk_.keeps_rules(nodes_[index])) keep(index);
  const Node& node = nodes_[index];
  if (rules().max_working == kNoLimit || node.begin <= node.arrival + kRoundoff) return;
  if (const int extended = with_rest_extended(index); extended != kNone) keep(extended);
}

// The same moves, but the last rest before this one ends as late as the windows since then allow, and takes
// up the waiting. kNone if that gains nothing.
int TrafficTiming::with_rest_extended(int index) {
  Moves moves{nodes_[index].move};
  const Node* node = &nodes_[index];
  Ticks latest = node->begin + kRoundoff;
  do {
    if (node->previous == 0) return kNone;
    const Node& before = nodes_[node->previous];
    const double share = before.left.value - (node->move.kind == stop ? 0 : node->left.value);
    latest = type_->travel.latest_departure(walk_.origin(before.leg), route_->legs[before.leg].place, latest,
                                            share);
    latest -= std::llround(before.clock.value - before.begin);
    if (before.move.kind == stop) latest = last_by(route_->legs[before.leg - 1].windows, latest);
    if (before.move.kind == own_break) latest = last_by(type_->breaks[before.taken - 1].windows, latest);
    if (latest < before.begin + 2) return kNone;
    moves.push_back((node = &before)->move);
  } while (!node->has_rested);
  moves.back().release = latest;
  index = node->previous;
  for (const Move& move : moves | std::views::reverse)
    if ((index = add(index, move)) == kNone || !walk_.keeps_rules(nodes_[index])) return kNone;
  return index;
}

// A driver who can finish without a further break does so.
void TrafficTiming::keep(int index) {
  const Node& node = nodes_[index];
  const bool at_stop = node.leg > leg_;
  std::vector<int>& rivals = at_stop ? at_stop_ : on_leg_;
  work_ += 8 * std::ssize(rivals);
  for (const int rival : rivals | std::views::reverse | std::views::take(4 * width_))
    if (dominates(nodes_[rival], node, at_stop)) return;
  const bool is_new = index == 0 || node.move.kind != stop || nodes_[node.previous].move.release > 0;
  if (node.leg == std::ssize(route_->legs) || (is_new && node.taken == std::ssize(type_->breaks))) {
    if (Driver end = node; walk_.finish(end)) {
      if (rank(end) < best_rank_) best_ = index, best_rank_ = rank(end);
      return;
    }
  }
  if (at_stop) std::erase_if(rivals, [&](int rival) { return dominates(node, nodes_[rival], true); });
  rivals.push_back(index);
}

// With `may_rest`, also if `one` has the time to rest on the spot first.
bool TrafficTiming::dominates(const Driver& one, const Driver& other, bool may_rest) {
  const auto at_most = [](Linear value, Linear limit) { return value.value <= limit.value + kRoundoff; };
  if (!at_most(one.clock, other.clock) || one.taken < other.taken || one.left.value > other.left.value ||
      !at_most(one.driving, other.driving) || !at_most(one.late_cost, other.late_cost))
    return false;
  const bool may_split = rules().splits() && other.driven.value >= kSecond;
  if (may_rest &&
      at_most(one.clock + rules().rest + (may_split ? kStint + rules().first_part : 0), other.clock))
    return true;
  return one.first_part_taken == other.first_part_taken && (!may_split || one.driven.value >= kSecond) &&
         at_most(walk_.driven_on_leaving(one), walk_.driven_on_leaving(other)) &&
         (rules().max_working == kNoLimit || at_most(other.rested, one.rested)) &&
         (!rules().stops_count || at_most(one.halted, other.halted));
}

Moves TrafficTiming::moves_to(int index) const {
  Moves moves;
  for (; index > 0; index = nodes_[index].previous) moves.push_back(nodes_[index].move);
  std::ranges::reverse(moves);
  return moves;
}

}  // namespace dockvrp
