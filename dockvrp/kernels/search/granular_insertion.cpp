#include "granular_insertion.hpp"

#include <bit>

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerInsertion = 50, kWorkPerNeighbour = 2, kWorkPerLeg = 5, kWorkPerOffer = 20;

Sequence take_front(Sequence& tasks, std::size_t most) {
  const Sequence front = tasks.first(std::min(most, tasks.size()));
  tasks = tasks.subspan(front.size());
  return front;
}

}  // namespace

// Offers the legs at which the job may be in time and cheapest. It holds copies, which stay in registers.
template <bool kHasWindows>
class GranularInserter::Scan {
 public:
  explicit Scan(GranularInserter& inserter)
      : inserter_(inserter),
        routes_(*inserter.routes_),
        job_(routes_.stop(inserter.job_)),
        detours_(routes_.travel(), job_.place) {}
  ~Scan() { inserter_.solution_->charge(work_); }

  // Up to 64 tasks. Those in routes with room are picked without branches, which would be guessed wrong.
  [[gnu::always_inline]] void beside(Sequence tasks) {
    std::uint64_t picked = 0;
    for (auto index = tasks.size(); index-- > 0;)
      picked = 2 * picked + has_room(routes_.leg(tasks[index]).vehicle);
    work_ += kWorkPerNeighbour * tasks.size();
    for (; picked; picked &= picked - 1) {
      const int task = tasks[std::countr_zero(picked)];
      work_ += 2 * kWorkPerLeg;
      const LinkedRoutes::Ring& ring = routes_.ring(routes_.leg(task).vehicle);
      at(ring, task);
      at(ring, routes_.leg(task).previous);
    }
  }

  [[gnu::always_inline]] void at_ends(int vehicle) {
    const LinkedRoutes::Ring& ring = routes_.ring(vehicle);
    if (!(has_room(vehicle) & (ring.size > 0))) return;
    work_ += 2 * kWorkPerLeg;
    at(ring, routes_.start_of(vehicle));
    at(ring, routes_.leg(routes_.start_of(vehicle)).previous);
  }

  [[gnu::always_inline]] void along(int vehicle) {
    work_ += kWorkPerNeighbour;
    if (!has_room(vehicle)) return;
    const LinkedRoutes::Ring& ring = routes_.ring(vehicle);
    work_ += kWorkPerOffer + kWorkPerLeg * ring.size;
    int node = routes_.start_of(vehicle);
    if constexpr (kHasWindows)
      while (routes_.leg(node).due < job_.window.opens + job_.service)
        if (!routes_.is_task(node = routes_.leg(node).next)) return;
    do {
      if (kHasWindows && routes_.leg(node).ready > job_.window.closes) return;
      at(ring, node);
    } while (routes_.is_task(node = routes_.leg(node).next));
  }

 private:
  bool has_room(int vehicle) const { return routes_.ring(vehicle).spare[0] >= job_.amount[0]; }

  [[gnu::always_inline]] void at(const LinkedRoutes::Ring& ring, int node) {
    const LinkedRoutes::Leg& leg = routes_.leg(node);
    const Ticks in = detours_.least_time_from(leg.from), out = detours_.least_time_to(leg.to);
    const double cost = ring.costs.travel({in + out, detours_.toll(leg.from, leg.to)}) - leg.cost;
    double at_least = cost;
    bool in_time = true;
    if constexpr (kHasWindows) {
      const Ticks begin = std::max(leg.ready + in, job_.window.opens);
      in_time = (begin <= job_.window.closes) & (begin + job_.service + out <= leg.due);
      at_least += ring.costs.route_time(std::max<Ticks>(0, in + job_.service + out - leg.drive - ring.idle));
    }
    if (in_time & (at_least < inserter_.best_cost_)) [[unlikely]]
      inserter_.offer(node, in, out, cost);
  }

  GranularInserter& inserter_;
  const LinkedRoutes& routes_;
  const LinkedRoutes::Stop job_;
  const Detours detours_;
  std::int64_t work_ = kWorkPerInsertion;
};

GranularInserter::GranularInserter(Solution& solution, LinkedRoutes& routes, Neighbours& neighbours,
                                   Random& random, const MoveParams& params)
    : solution_(&solution),
      routes_(&routes),
      neighbours_(&neighbours),
      random_(&random),
      params_(&params),
      radii_(solution.data().tasks.size()) {}

void GranularInserter::begin(Scope scope, std::int64_t fleet_limit) {
  scope_ = scope;
  fleet_limit_ = fleet_limit;
  scans_all_ =
      random_->chance(std::min(params_->most_full_scan_chance, params_->fully_scanned_tasks / radii_.size()));
}

bool GranularInserter::insert(int job, double limit) {
  reset(job, limit);
  routes_->has_windows() ? find_position<true>() : find_position<false>();
  return commit();
}

template <bool kHasWindows>
void GranularInserter::find_position() {
  Scan<kHasWindows> scan(*this);
  const Radii& radius = radii();
  if (!scans_all_) {
    Sequence near = Sequence(neighbours_->of(job_, Nearness::space_and_time)).subspan(1);
    scan.beside(take_front(near, params_->inner_tasks));
    if (best_cost_ <= radius.inner) return;
    for (const int vehicle : routes_->touched()) scan.at_ends(vehicle);
    scan.beside(take_front(near, params_->outer_tasks - params_->inner_tasks));
    if (best_cost_ <= radius.outer) return;
    if (!scope_.nearby) {
      for (const int vehicle : solution_->used()) scan.at_ends(vehicle);
      scan.beside(take_front(near, params_->farther_tasks));
    }
  }
  if (scans_all_ || (best_cost_ == HUGE_VAL && !scope_.nearby))  // an unserved job may fit only far away
    for (const int vehicle : solution_->used())
      if (!routes_->is_touched(vehicle)) scan.along(vehicle);
  for (const int vehicle : routes_->touched())
    if (routes_->ring(vehicle).size > 0) scan.along(vehicle);
  if (best_cost_ <= radius.direct || routes_->used() >= fleet_limit_) return;
  for (const int vehicle : routes_->touched())
    if (routes_->ring(vehicle).size == 0) scan.along(vehicle);
  for (int group = 0; group < std::ssize(solution_->data().groups); ++group)
    if (const int vehicle = idle_vehicle(group); vehicle != kNone) scan.along(vehicle);
}

const GranularInserter::Radii& GranularInserter::radii() {
  Radii& radii = radii_[job_];
  if (radii.inner >= 0) return radii;
  const ProblemData& data = solution_->data();
  const LinkedRoutes::Stop& job = routes_->stop(job_);
  const std::vector<int>& near = neighbours_->of(job_, Nearness::space);
  radii = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
  for (const std::vector<int>& group : data.groups) {
    const VehicleType& type = data.types[group.front()];
    const double service = type.costs.staying(job.service);
    const auto way = [&](int from, int to) { return type.costs.driving(type.travel.least_way(from, to)); };
    const auto way_to = [&](std::size_t rank) {
      return way(job.place, routes_->stop(near[std::min(rank, near.size() - 1)]).place);
    };
    radii.inner = std::min(radii.inner, service + params_->inner_share * way_to(params_->inner_tasks));
    radii.outer = std::min(radii.outer, service + params_->outer_share * way_to(params_->outer_tasks));
    radii.direct = std::min(
        radii.direct, service + type.costs.use() + way(type.start, job.place) + way(job.place, type.end));
  }
  radii.outer = std::min(radii.outer, radii.direct);
  radii.inner = std::min(radii.inner, radii.outer);
  return radii;
}

bool GranularInserter::open_route(int job, int group) {
  reset(job, HUGE_VAL);
  const int vehicle = routes_->used() < fleet_limit_ ? idle_vehicle(group) : kNone;
  if (vehicle != kNone)
    routes_->has_windows() ? Scan<true>(*this).along(vehicle) : Scan<false>(*this).along(vehicle);
  return commit();
}

// The one freed last, or where hours differ a random one.
int GranularInserter::idle_vehicle(int group) {
  const std::vector<int>& idle = solution_->idle(group);
  const bool hours_differ = solution_->data().groups[group].size() > 1;
  std::size_t end = hours_differ && !idle.empty() ? 1 + random_->below(idle.size()) : idle.size();
  while (end > 0 && routes_->ring(idle[end - 1]).size > 0) --end;
  return end > 0 ? idle[end - 1] : kNone;
}

void GranularInserter::reset(int job, double limit) {
  job_ = job;
  best_node_ = blinked_node_ = kNone;
  best_cost_ = limit;
}

void GranularInserter::offer(int node, Ticks in, Ticks out, double legs_cost) {
  const LinkedRoutes::Leg& leg = routes_->leg(node);
  const LinkedRoutes::Ring& ring = routes_->ring(leg.vehicle);
  const LinkedRoutes::Stop& job = routes_->stop(job_);
  const VehicleType& type = *ring.type;
  solution_->charge(kWorkPerOffer);
  if (node == best_node_ || !type.skilled[job_] || ring.size == type.max_tasks ||
      !std::ranges::equal(job.amount, ring.spare, std::less_equal{}))
    return;
  if (node == blinked_node_ || random_->chance(scope_.blink)) {
    blinked_node_ = node;
    return;
  }
  double cost = legs_cost + type.costs.work(job.service);
  if (routes_->has_route_time()) {
    // The route's own latest start and earliest end stand in for those of its head and tail.
    const auto load = [&](std::size_t d) { return type.capacity[d] - ring.spare[d] + job.amount[d]; };
    const Ticks longer = type.loading(load) * kSecond - ring.loading, busy = leg.busy + longer;
    DurationSegment day{busy, std::max(leg.ready, type.shift.opens + busy), ring.day.latest_start - longer};
    const DurationSegment tail{std::max<Ticks>(0, ring.day.busy - leg.busy - leg.drive),
                               ring.day.earliest_end, leg.due};
    if (!day.extend(in, DurationSegment::visit(job.window, job.service)) || !day.extend(out, tail) ||
        day.latest_start < type.shift.opens)
      return;
    const Totals totals{ring.totals.driving + in + out - leg.drive, 0, ring.totals.cost + cost};
    cost = CostBound(type, day, totals).cost - ring.cost;
  }
  if (cost >= best_cost_) return;
  best_cost_ = cost;
  best_node_ = node;
}

bool GranularInserter::commit() {
  if (best_node_ != kNone) routes_->insert(job_, best_node_);
  return best_node_ != kNone;
}

}  // namespace dockvrp
