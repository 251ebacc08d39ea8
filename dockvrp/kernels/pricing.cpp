#include "pricing.hpp"

namespace dockvrp::pricing {
namespace {

constexpr std::size_t kMostPaths = 2'000'000;    // bounds memory; a run that needs more is not finished
constexpr std::int64_t kCandidatesPerPlace = 3;  // in a beam; the spare ones replace those that are dominated

// A route from the end of service at its first task onwards.
struct Path {
  int node, rest;              // `rest` is the path after the first task, or kNone
  int count, unmatched, room;  // tasks; deliveries whose pickup is still to come; what is left of the room
  Span span;
  Ticks driving;
  std::int64_t distance;
  std::uint64_t signature;  // equal for equal sets of tasks
  double cost;              // reduced, without route time
  double estimate;          // of the reduced cost of its best completion
  double surcharge = 0;     // what breaks and several windows add if the route begins here
};

struct Candidate {
  double estimate;
  int rest;
  auto operator<=>(const Candidate&) const = default;
};

class Programme {
 public:
  Programme(ColumnPool& pool, int type, const Prices& prices, const Beam& beam, double threshold, Meter& meter)
      : pool_(pool),
        instance_(pool.instance()),
        type_(instance_.types[type]),
        type_index_(type),
        prices_(prices),
        beam_(beam),
        threshold_(threshold),
        meter_(meter),
        network_(instance_, type, prices, meter),
        per_tick_(type_.per_route_second / kSecond),
        timer_(instance_),
        candidates_(network_.nodes.size()),
        kept_(network_.nodes.size()),
        cutoffs_(network_.nodes.size(), threshold),
        visited_(instance_.tasks.size()),
        members_met_(prices.duals.cuts.size()),
        load_(2 * instance_.dimensions) {}

  // Returns the least reduced cost found.
  double run(const Selection& selection) {
    if (beam_.guided && meter_.running()) network_.bound_completions(meter_);
    if (!meter_.running()) return threshold_;
    if (beam_.expansions < std::ssize(network_.nodes)) network_.sort_arcs();
    for (int node = 0; node < std::ssize(network_.nodes); ++node) propose(node, kNone);
    for (int first = 0; select_stage() && meter_.running();) {
      for (; first < std::ssize(paths_) && meter_.running(); ++first) expand(first);
    }
    std::ranges::sort(routes_);
    deliver(selection);
    return routes_.empty() ? threshold_ : routes_.front().estimate;
  }

 private:
  int task_of(const Path& path) const { return network_.nodes[path.node].task; }
  const Path* rest_of(const Path& path) const { return path.rest == kNone ? nullptr : &paths_[path.rest]; }
  // By dimension: on board on the way to the first task, then the most on board from there on.
  const Load* load_of(int path) const { return loads_.data() + path * load_.size(); }

  // Rests and own breaks multiply the labels of exact timing.
  std::int64_t timing_steps(std::int64_t tasks) const {
    return 15 * tasks * (type_.rules ? 3 : 1) * (1 + 3 * std::ssize(type_.breaks));
  }

  const std::vector<int>& tasks_of(const Path& path) {
    sequence_.clear();
    for (const Path* link = &path; link; link = rest_of(*link)) sequence_.push_back(task_of(*link));
    return sequence_;
  }

  // Notes (1) or forgets (-1) a path's tasks in `visited_` and `members_met_`.
  void mark(int path, int change) {
    for (; path != kNone; path = paths_[path].rest) mark_task(task_of(paths_[path]), change);
  }
  void mark_task(int task, int change) {
    visited_[task] += change;
    for (const int cut : prices_.cuts_of[task]) members_met_[cut] += change;
  }

  // The path from the departure at `place`, and the cost of that leg and of the first task's time.
  std::pair<Span, double> approach(int place, const Path& path) const {
    const Task& task = instance_.tasks[task_of(path)];
    const Ticks stay = type_.stay(task_of(path), place != task.place);
    const Span stop = Span::visit(task.hull, stay);
    if (!stop.reaches(0, path.span)) return {{0, 0, -kNever}, 0};
    return {Span{}.then(type_.drive(place, task.place), stop.then(0, path.span)),
            type_.leg_cost(place, task.place) + type_.per_task_tick * stay};
  }

  bool within_limits(const Path& path, int from, int to) const {
    return path.driving + type_.drive(from, to) <= type_.max_travel &&
           (type_.max_distance == kNever || path.distance + type_.distance(from, to) <= type_.max_distance);
  }

  // Leaves the loads of the longer path in `load_`.
  bool carry(const Task& task, int rest) {
    for (std::size_t d = 0; d < instance_.dimensions; ++d) {
      const Load entering = rest == kNone ? 0 : load_of(rest)[2 * d],
                 peak = rest == kNone ? 0 : load_of(rest)[2 * d + 1];
      const Load kept_to_end = task.kind == TaskKind::job ? task.pickup[d] : 0;
      load_[2 * d] = entering + task.delivery[d] - (task.pickup[d] - kept_to_end);
      load_[2 * d + 1] = std::max(peak + kept_to_end, load_[2 * d]);
      if (load_[2 * d + 1] > type_.capacity[d]) return false;
    }
    return true;
  }

  // Puts the node before the marked path `rest`.
  std::optional<Path> extend(int node, int rest) {
    const int index = network_.nodes[node].task;
    const Task& task = instance_.tasks[index];
    if (visited_[index] || (task.kind == TaskKind::pickup && !visited_[task.partner])) return std::nullopt;
    Path path = rest == kNone ? Path{0, 0, 0, 0, network_.room, {}, 0, 0, 0, 0, 0} : paths_[rest];
    const int next = rest == kNone ? type_.end : instance_.tasks[task_of(path)].place;
    const auto [onward, leg_cost] =
        rest == kNone ? std::pair(Span{}.then(type_.drive(task.place, next), Span::visit(type_.shift, 0)),
                                  type_.leg_cost(task.place, next))
                      : approach(task.place, path);
    const Ticks service = type_.stay(index, false), ready = task.hull.opens + service;
    path.room -= network_.nodes[node].size;
    path.unmatched += (task.kind == TaskKind::delivery) - (task.kind == TaskKind::pickup);
    if (ready > onward.latest_start || path.room < 0 || ++path.count + path.unmatched > type_.max_tasks)
      return std::nullopt;
    if (!within_limits(path, task.place, next) || !carry(task, rest)) return std::nullopt;
    path.span = {onward.busy, onward.end(ready),
                 std::min(onward.latest_start, task.hull.closes + type_.stay(index, true))};
    if (path.span.shortest() / kSecond > type_.max_route_time) return std::nullopt;
    path.node = node;
    path.rest = rest;
    path.driving += type_.drive(task.place, next);
    if (type_.max_distance != kNever) path.distance += type_.distance(task.place, next);
    path.signature += static_cast<std::uint64_t>(index + 1) * (index + 7919) * 0x9E3779B97F4A7C15 >> 7;
    path.cost += leg_cost - prices_.duals.tasks[index];
    for (const int cut : prices_.cuts_of[index])
      if (members_met_[cut] == 1) path.cost += prices_.duals.cuts[cut].second;
    path.surcharge = 0;
    path.estimate = onward_cost(path) + network_.completion(node, path.room);
    return path;
  }

  // The least reduced cost from the start of the first service.
  double onward_cost(const Path& path) const {
    const Ticks service = type_.stay(task_of(path), false);
    return path.cost + type_.per_task_tick * service + per_tick_ * (service + path.span.shortest());
  }

  bool promising(int node, double estimate) const { return !beam_.guided || estimate < cutoffs_[node]; }

  bool propose(int node, int rest) {
    const auto path = extend(node, rest);
    meter_.spend(12);
    if (!path || !promising(node, path->estimate)) return false;
    std::vector<Candidate>& rivals = candidates_[node];
    rivals.push_back({path->estimate, rest});
    if (const auto enough = kCandidatesPerPlace * beam_.per_task; std::ssize(rivals) >= 2 * enough) {
      std::ranges::nth_element(rivals, rivals.begin() + enough);
      cutoffs_[node] = rivals[enough].estimate;
      rivals.resize(enough);
      proposed_ -= enough;
    }
    if (++proposed_ > kMostPaths) meter_.stop();
    return true;
  }

  void expand(int index) {
    const Path& path = paths_[index];
    const double onward = onward_cost(path) + path.surcharge;
    const std::vector<Arc>& arcs = network_.nodes[path.node].arcs;
    int expansions = beam_.expansions;
    mark(index, 1);
    for (const Arc& arc : arcs) {
      const int room = path.room - network_.nodes[arc.from].size;
      if (room < 0 || !promising(arc.from, onward + arc.least + network_.completion(arc.from, room))) continue;
      if (propose(arc.from, index) && --expansions == 0) break;
    }
    mark(index, -1);
    meter_.spend(std::ssize(arcs));
  }

  // Turns the best candidates into the next stage's paths. False if there are none.
  bool select_stage() {
    const std::size_t before = paths_.size();
    std::vector<std::pair<Candidate, int>> ranked;
    for (int node = 0; node < std::ssize(candidates_); ++node) {
      for (const Candidate& candidate : candidates_[node]) ranked.emplace_back(candidate, node);
      candidates_[node].clear();
      cutoffs_[node] = threshold_;
      if (beam_.dominance == Dominance::same_set) kept_[node].clear();
    }
    proposed_ = 0;
    if (!meter_.spend(20 * std::ssize(ranked))) return false;
    std::ranges::sort(ranked);
    std::vector<int> places_left(candidates_.size(), beam_.per_task);
    for (const auto& [candidate, node] : ranked) {
      if (paths_.size() - before >= static_cast<std::size_t>(beam_.states) || !meter_.running()) break;
      if (places_left[node] > 0) places_left[node] -= admit(node, candidate.rest);
    }
    return paths_.size() > before;
  }

  bool admit(int node, int rest) {
    mark(rest, 1);
    Path path = *extend(node, rest);
    mark_task(task_of(path), 1);
    const bool beaten = is_beaten(path);
    mark_task(task_of(path), -1);
    mark(rest, -1);
    if (beaten || !survives_exact_timing(path)) return false;
    const int index = static_cast<int>(paths_.size());
    kept_[node].push_back(index);
    paths_.push_back(path);
    loads_.insert(loads_.end(), load_.begin(), load_.end());
    if (const double cost = close(path); cost < threshold_) routes_.push_back({cost, index});
    if (!meter_.spend(60) || paths_.size() > kMostPaths) meter_.stop();
    return true;
  }

  bool is_beaten(const Path& path) {
    if (beam_.dominance == Dominance::none) return false;
    meter_.spend(20 + 2 * std::ssize(kept_[path.node]));
    return std::ranges::any_of(kept_[path.node], [&](int kept) { return beats(kept, path); });
  }

  // Whether every completion of the marked path, whose loads are in `load_`, does as well on `kept`.
  bool beats(int kept, const Path& other) const {
    const Path& one = paths_[kept];
    if (beam_.dominance == Dominance::same_set && one.signature != other.signature) return false;
    const Ticks latest = other.span.latest_start;
    if (one.span.latest_start < latest || one.unmatched != other.unmatched) return false;
    // The difference between the two ends is monotone in the start, so its extremes lie at the two limits.
    const Ticks delay =
        std::max(one.span.earliest_end - other.span.earliest_end, one.span.end(latest) - other.span.end(latest));
    const double margin = other.cost - one.cost - one.surcharge - per_tick_ * delay;
    if (margin < 0 || (delay > 0 && type_.max_route_time != kNever)) return false;
    if ((type_.max_travel != kNever && one.driving > other.driving) || one.distance > other.distance) return false;
    if (!std::equal(load_.begin(), load_.end(), load_of(kept), std::greater_equal{})) return false;
    return (beam_.dominance == Dominance::any && one.unmatched == 0) || leaves_same_choices(one, other, margin);
  }

  // No task that the marked path can still take is used up by `one`, and cuts cannot eat up the margin.
  bool leaves_same_choices(const Path& one, const Path& other, double margin) const {
    for (const Path* link = &one; link; link = rest_of(*link)) {
      const int index = task_of(*link);
      const Task& task = instance_.tasks[index];
      if (!visited_[index]) {
        const bool out_of_reach = task.hull.opens + type_.stay(index, false) > other.span.latest_start ||
                                  network_.nodes[link->node].size > other.room;
        if (beam_.dominance == Dominance::same_set || task.kind != TaskKind::job || !out_of_reach) return false;
      }
      if (task.kind == TaskKind::delivery && visited_[task.partner] && !visits(one, task.partner)) return false;
      if (beam_.dominance == Dominance::same_set) continue;
      for (const int cut : prices_.cuts_of[index])
        if (members_met_[cut] != 1 && (margin -= prices_.duals.cuts[cut].second) < 0) return false;
    }
    return beam_.dominance != Dominance::same_set || one.count == other.count;
  }

  bool visits(const Path& path, int task) const {
    for (const Path* link = &path; link; link = rest_of(*link))
      if (task_of(*link) == task) return true;
    return false;
  }

  // Keeps paths that only look good as spans from crowding a beam. It is a heuristic, since a longer
  // path may fare better.
  bool survives_exact_timing(Path& path) {
    const bool differs = type_.rules || !type_.breaks.empty() || instance_.has_several_windows;
    if (!differs || pool_.relaxed() || beam_.dominance == Dominance::none || path.unmatched > 0) return true;
    meter_.spend(timing_steps(path.count));
    if (!timer_.appraise(type_, tasks_of(path), starts_)) return false;
    const Seconds shortest = starts_.shortest;
    if (relaxed_starts(type_, starts_.loading, approach(type_.start, path).first, starts_))
      path.surcharge = type_.per_route_second * (shortest - starts_.shortest);
    return true;
  }

  // The reduced cost of the route that begins with the path, whose loads are in `load_`.
  double close(const Path& path) {
    if (path.unmatched > 0 || !within_limits(path, type_.start, instance_.tasks[task_of(path)].place)) return kInfinity;
    const auto [span, leg_cost] = approach(type_.start, path);
    if (!relaxed_starts(type_, type_.loading([this](std::size_t d) { return load_[2 * d]; }), span, starts_))
      return kInfinity;
    starts_.base_cost = standing_cost(type_) - prices_.duals.types[type_index_] + leg_cost + path.cost + path.surcharge;
    if (starts_.least_cost() >= threshold_) return kInfinity;
    StartRange& range = starts_.ranges.front();
    if (beam_.dominance == Dominance::any && !pool_.relaxed())
      range.first = std::max(range.first, starts_.compact - instance_.max_avoidable_wait);
    return starts_.base_cost + prices_.cheapest(type_index_, starts_).cost;
  }

  void deliver(const Selection& selection) {
    Quota quota(instance_.tasks.size(), selection.per_task);
    const int first = pool_.size();
    for (const Candidate& route : routes_) {
      const std::vector<int>& tasks = tasks_of(paths_[route.rest]);
      if (pool_.size() - first >= selection.routes) break;
      if (!quota.allows(tasks)) continue;
      const int fresh = pool_.size();
      if (pool_.add(type_index_, tasks) == fresh) quota.take(tasks);
      if (!meter_.spend(150 + timing_steps(std::ssize(tasks)))) break;
    }
  }

  ColumnPool& pool_;
  const Instance& instance_;
  const VehicleType& type_;
  const int type_index_;
  const Prices& prices_;
  const Beam& beam_;
  const double threshold_;
  Meter& meter_;
  Network network_;
  const double per_tick_;
  Timer timer_;

  std::vector<Path> paths_;
  std::vector<Load> loads_;
  std::vector<std::vector<Candidate>> candidates_;  // by node
  std::vector<std::vector<int>> kept_;              // by node
  std::vector<double> cutoffs_;                     // by node: a candidate's estimate must be lower
  std::vector<Candidate> routes_;
  std::size_t proposed_ = 0;

  std::vector<int> visited_, members_met_, sequence_;
  std::vector<Load> load_;
  Starts starts_;
};

}  // namespace

Priced generate_routes(ColumnPool& pool, const Prices& prices, const Beam& beam, const Selection& selection,
                       Meter& meter) {
  std::vector<double> least;
  for (int type = 0; type < std::ssize(pool.instance().types); ++type)
    least.push_back(Programme(pool, type, prices, beam, selection.threshold, meter).run(selection));
  return {least, meter.running()};
}

}  // namespace dockvrp::pricing
